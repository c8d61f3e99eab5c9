// Single-use assignment: Delporte-Gallet, Fauconnier, Gafni and Losa, "The Assignment Problem", Figure 2, and its
// extension to other f at the end of section 4. n is `procs`. With the default f(k) = 2k − 1 it is the figure exactly.
// The extension is repaired twice: the first item is one higher, and rank 1 takes f(1) − 1 more free items.
// Invariant: the processes whose view is IS_i post distinct items above f(|IS_(i−1)|) and up to f(|IS_i|).
import { type BaseParams, defineAlgorithm, type Process, type Steps, waitFree } from "../../harness/authoring.ts";
import { assignmentClaims, twoItems } from "./claims/assignment.ts";
import { assignmentLemmas } from "./claims/lemmas.ts";
import { type Memory, memory, type Post, postersOf, postsOf } from "./parts/board.ts";
import { invocationOf } from "./parts/invocations.ts";
import { itemStream } from "./parts/item-stream.ts";
import {
  type Announcement,
  assign,
  byRank,
  FIRST,
  type ItemCount,
  isTight,
  itemCount,
  SLOPE,
  type Supply,
  shareOf,
} from "./parts/items.ts";
import { SUBROUTINES, takeName, takeView } from "./parts/subroutines.ts";
import { MAX_TASK_PROCS } from "./parts/tasks.ts";

/** Figure 2. `posts` is the caller's segment of the board, with a post for each of its earlier invocations. */
export function* singleUse(
  shared: Memory,
  me: Process<{ readonly procs: number; readonly variant: string }>,
  posts: Post[],
  f: ItemCount,
): Steps<Announcement> {
  const { procs, variant } = me.params;
  const round = posts.length;
  const self = invocationOf(me.id, round, procs);

  // l1
  posts[round] = {};
  yield* shared.board.update([...posts]);
  const view = yield* takeView(shared, me.id, self, procs);
  // l2
  const name = variant === "no-renaming" ? 1 : yield* takeName(shared, me.id, view, procs);
  // l3
  const item = f(view.length) - name + (variant === "item-zero" ? 0 : 1);
  const early = variant === "early-scan" ? yield* shared.board.scan() : undefined;
  posts[round] = { item };
  yield* shared.board.update([...posts]);
  // l4
  let participants = postsOf(early?.with(me.id, posts) ?? (yield* shared.board.scan()));
  while (variant === "waits" && postersOf(participants).length < participants.size)
    participants = postsOf(yield* shared.board.scan());
  const posters = postersOf(participants);
  if (posters.length < participants.size && variant !== "hasty") return variant === "silent" ? {} : { [item]: self };
  // Only the prose for f(k) = 2k − 1 ranks from the biggest; the extension takes its ranks from the figure.
  const ranked = variant === "printed" && isTight(f) ? byRank(posters).reverse() : byRank(posters);
  const share = (j: number): number =>
    variant === "greedy" ? Infinity : variant === "short-shares" ? f(j + 1) - f(j) - 1 : shareOf(f, j);
  return assign(1, f(participants.size), ranked, share);
}

export default defineAlgorithm({
  name: "assignment",
  about: "k participants assign the first f(k) items, by default 2k − 1, wait-free from registers",
  source: "Delporte-Gallet, Fauconnier, Gafni and Losa, Figure 2",
  family: "assignment",
  params: {
    procs: { default: 4, max: MAX_TASK_PROCS, sample: [2, 5] },
    first: { ...FIRST, sample: [1, 5] },
    slope: { ...SLOPE, min: 2, default: 2, sample: [2, 4] },
    subroutines: SUBROUTINES,
  },
  variants: {
    printed: {
      about: "a slip in section 4's prose: the i-th free item goes to the poster of the i-th biggest item",
      violates: "consistency",
      alsoViolates: ["extension"],
      params: { procs: 3 },
    },
    "item-zero": {
      about: "a slip in the extension to other f: the first item is f(|IS|) − Name",
      violates: "non-triviality",
      params: { procs: 2 },
    },
    "short-shares": {
      about: "an error in the extension to other f: rank j takes f(j + 1) − f(j) − 1 free items",
      violates: "non-triviality",
      params: { procs: 2, first: 5 },
    },
    silent: { about: "planted: announces nothing while a participant has not posted", violates: "fairness" },
    greedy: { about: "planted: rank 1 takes all the free items", violates: "two-items" },
    waits: { about: "planted: scans until every participant has posted", violates: "wait-free" },
    "no-renaming": {
      about: "planted: every process takes the name 1",
      violates: "first-items",
      alsoViolates: ["posted-owner"],
    },
    hasty: { about: "planted: hands out the free items among those that have posted so far", violates: "full-view" },
    "early-scan": { about: "planted: scans before it posts its item", violates: "last-poster" },
  },
  memory,
  *process(shared, me) {
    return yield* me.operation("assign", singleUse(shared, me, [], itemCount(me.params)));
  },
  claims: [
    ...assignmentClaims<Memory, BaseParams & Supply, Announcement>("Theorem 4.7", itemCount),
    twoItems({ source: "section 4", when: (params) => isTight(itemCount(params)) }),
    waitFree({ source: "Theorem 4.7" }),
    ...assignmentLemmas<BaseParams & Supply>(),
  ],
  exhaustive: { procs: 3 },
  picture: (scene) => itemStream(scene, itemCount(scene.params)),
});
