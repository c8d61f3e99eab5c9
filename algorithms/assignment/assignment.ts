// Single-use assignment: Delporte-Gallet, Fauconnier, Gafni and Losa, "The Assignment Problem", Figure 2, and its
// extension to other f at the end of section 4. n is `procs`. With the default f(k) = 2k − 1 it is the figure exactly.
// The extension is repaired twice: the first item is one higher, and rank 1 takes f(1) − 1 more free items.
// Invariant: the processes whose view is IS_i post distinct items above f(|IS_(i−1)|) and up to f(|IS_i|).
import { type BaseParams, defineAlgorithm, type Process, type Steps, waitFree } from "../../harness/authoring.ts";
import { assignmentClaims, twoItems } from "./claims/assignment.ts";
import { type Memory, memory, type Post, postsOf } from "./parts/board.ts";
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
  const name = yield* takeName(shared, me.id, view, procs);
  // l3
  const item = f(view.length) - name + (variant === "item-zero" ? 0 : 1);
  posts[round] = { item };
  yield* shared.board.update([...posts]);
  // l4
  const participants = postsOf(yield* shared.board.scan());
  const posters = [...participants].flatMap(([invocation, { item }]) =>
    item === undefined ? [] : { invocation, item },
  );
  if (posters.length < participants.size) return { [item]: self };
  // Only the prose for f(k) = 2k − 1 ranks from the biggest; the extension takes its ranks from the figure.
  const ranked = variant === "printed" && isTight(f) ? byRank(posters).reverse() : byRank(posters);
  const share = (j: number): number => (variant === "short-shares" ? f(j + 1) - f(j) - 1 : shareOf(f, j));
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
  },
  memory,
  *process(shared, me) {
    return yield* me.operation("assign", singleUse(shared, me, [], itemCount(me.params)));
  },
  claims: [
    ...assignmentClaims<Memory, BaseParams & Supply, Announcement>("Theorem 4.7", itemCount),
    twoItems({ source: "section 4", when: (params) => isTight(itemCount(params)) }),
    waitFree({ source: "Theorem 4.7" }),
  ],
  exhaustive: { procs: 3 },
  picture: (scene) => itemStream(scene, itemCount(scene.params)),
});
