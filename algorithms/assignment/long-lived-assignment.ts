// Long-lived assignment: Delporte-Gallet, Fauconnier, Gafni and Losa, "The Assignment Problem", Figure 3.
// n is `procs`, and each process invokes the task `rounds` times, each time under a fresh identifier.
// The code is as printed; the bound is not. Theorem 5.2 says that a stopped process blocks at most n items, and it can
// block n + 2: docs/papers/assignment.md derives that bound.
// Invariant: posted views form a chain, so two complete frames for one invocation join into a complete frame.
import { type BaseParams, defineAlgorithm, type Process, type Steps, waitFree } from "../../harness/authoring.ts";
import { singleUse } from "./assignment.ts";
import { assignmentClaims, blockedItems, twoItems } from "./claims/assignment.ts";
import type { Ids } from "./claims/immediate-snapshot.ts";
import { type Memory, memory, type Post, postsOf } from "./parts/board.ts";
import { invocationOf } from "./parts/invocations.ts";
import { itemStream } from "./parts/item-stream.ts";
import { type Announcement, assign, byRank, TIGHT } from "./parts/items.ts";
import { SUBROUTINES, takeName, takeView } from "./parts/subroutines.ts";
import { MAX_TASK_PROCS } from "./parts/tasks.ts";

/** MaxFrame(Complete): the widest pair of posted views around `self` between which all have posted an item. */
export function maxFrame(posts: ReadonlyMap<number, Post>, self: number): readonly [low: Ids, high: Ids] | undefined {
  const views = [...posts.values()].flatMap(({ view }) => (view ? [view] : []));
  const chain = [[], ...views].sort((a, b) => a.length - b.length);
  const silent = chain[chain.length - 1].filter((id) => posts.get(id)?.item === undefined);
  // In a chain, a frame is complete exactly when its two views have equally many silent members.
  const silentIn = (view: Ids): number => silent.filter((id) => view.includes(id)).length;
  const own = silentIn(posts.get(self)?.view as Ids);
  const level = chain.filter((view) => silentIn(view) === own);
  return level[0].includes(self) ? undefined : [level[0], level[level.length - 1]];
}

/** Figure 3. `posts` is the caller's segment of the board, with a post for each of its earlier invocations. */
function* framed(shared: Memory, me: Process<BaseParams>, posts: Post[]): Steps<Announcement> {
  const { procs, variant } = me.params;
  const round = posts.length;
  const self = invocationOf(me.id, round, procs);

  // l1
  const view = yield* takeView(shared, me.id, self, procs);
  // l1b
  posts[round] = { view };
  yield* shared.board.update([...posts]);
  // l2
  const name = yield* takeName(shared, me.id, view, procs);
  // l3
  const item = 2 * view.length - name;
  posts[round] = { view, item };
  yield* shared.board.update([...posts]);
  // l4
  let posted = postsOf(yield* shared.board.scan());
  while (variant === "waits" && !maxFrame(posted, self)) posted = postsOf(yield* shared.board.scan());
  const frame = maxFrame(posted, self);
  if (frame === undefined || variant === "own-item") return variant === "silent" ? {} : { [item]: self };
  const [low, high] = frame;
  const members = high.filter((id) => !low.includes(id));
  const posters = members.map((invocation) => ({ invocation, item: posted.get(invocation)?.item as number }));
  const ranked = variant === "biggest-first" ? byRank(posters).reverse() : byRank(posters);
  return assign(2 * low.length + 1, 2 * high.length - 1, ranked, () => (variant === "greedy" ? Infinity : 1));
}

export default defineAlgorithm({
  name: "long-lived-assignment",
  about: "assignment from an endless stream of items; a stopped process blocks at most n + 2 of them",
  source: "Delporte-Gallet, Fauconnier, Gafni and Losa, Figure 3",
  family: "assignment",
  params: {
    procs: { default: 3, max: MAX_TASK_PROCS, sample: [2, 4] },
    rounds: { about: "invocations by each process", min: 1, max: 100, default: 3, sample: [1, 4] },
    subroutines: SUBROUTINES,
  },
  variants: {
    printed: {
      about: "an error in Theorem 5.2: claims that a stopped process blocks at most n items",
      violates: "blocked-items",
      params: { procs: 2, rounds: 2 },
    },
    unframed: {
      about: "Figure 2 over a long-lived immediate snapshot, as at the start of section 5",
      violates: "blocked-items",
      params: { procs: 2, rounds: 4 },
    },
    silent: { about: "planted: announces nothing without a complete frame", violates: "fairness" },
    greedy: { about: "planted: rank 1 takes all the free items", violates: "two-items" },
    "biggest-first": { about: "planted: ranks the posters of a frame from the biggest item", violates: "consistency" },
    "own-item": { about: "planted: announces only the item that it posted", violates: "non-triviality" },
    waits: { about: "planted: scans until it has a complete frame", violates: "wait-free" },
  },
  memory,
  *process(shared, me) {
    const { rounds, variant } = me.params;
    const posts: Post[] = [];
    while (posts.length < rounds) {
      const invocation = variant === "unframed" ? singleUse(shared, me, posts, TIGHT) : framed(shared, me, posts);
      yield* me.operation("assign", invocation);
    }
  },
  claims: [
    ...assignmentClaims("Theorem 5.1", () => TIGHT),
    twoItems({ source: "section 5", says: "no invocation is assigned more than two items" }),
    blockedItems({
      source: "Theorem 5.2",
      says: "each stopped process blocks at most n + 2 items (as printed, n)",
      perStopped: ({ procs, variant }) => (variant === "printed" ? procs : procs + 2),
    }),
    waitFree({ source: "Theorem 5.1" }),
  ],
  maxSteps: ({ procs, rounds }) => 100_000 + rounds * procs ** 4 * (rounds + 3),
  exhaustive: { procs: 2, rounds: 2 },
  scoreboard: { explore: [{ procs: 3, rounds: 1 }] },
  picture: (scene) => itemStream(scene, TIGHT),
});
