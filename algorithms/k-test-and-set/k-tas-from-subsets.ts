// Kuznetsov and Rieutord, "Affine Tasks for k-Test-and-Set", Algorithm 2: a process wins if it wins the object of
// every set of k + 1 processes that it belongs to. The common order of the sets is lexicographic.
import { defineAlgorithm, type Steps, waitFree } from "../../harness/authoring.ts";
import { everyK, K_WINNERS, winners } from "./claims/winners.ts";
import { access, type Bit, kTestAndSet } from "./parts/objects.ts";
import { type Ids, idsBelow, subsetsOfSize } from "./parts/sets.ts";

export const contests = (procs: number, k: number): Ids[] => subsetsOfSize(idsBelow(procs), k + 1);

/** Algorithm 2. `apply` accesses the k-test-and-set of one of the `sets`. */
export function* winAll(i: number, sets: readonly Ids[], apply: (set: Ids) => Steps<Bit>): Steps<Bit> {
  for (const set of sets) if (set.includes(i) && (yield* apply(set)) === 0) return 0;
  return 1;
}

export default defineAlgorithm({
  name: "k-tas-from-subsets",
  about: "k-test-and-set for n processes from k-test-and-set objects for k + 1",
  source: "Kuznetsov and Rieutord, Algorithm 2",
  params: {
    procs: { min: 2, max: 12, default: 4, sample: [2, 6] },
    k: { ...K_WINNERS, default: 2, sample: everyK },
  },
  variants: {
    "own-order": { about: "processes with odd ids go through the sets backwards", violates: "winners" },
  },
  memory: (shared, { k }) => ({ kTestAndSet: shared.array(() => kTestAndSet(shared, k)) }),

  *process({ kTestAndSet }, me) {
    const { procs, k, variant } = me.params;
    const sets = contests(procs, k);
    const order = variant === "own-order" && me.id % 2 === 1 ? sets.toReversed() : sets;
    return yield* winAll(me.id, order, (set) => access(kTestAndSet.at(sets.indexOf(set)), undefined));
  },

  claims: [winners("Theorem 5"), waitFree({ source: "Theorem 5" })],
  exhaustive: { procs: 4, k: 2 },
  scoreboard: {
    explore: [
      { procs: 4, k: 1 },
      { procs: 5, k: 2 },
    ],
    weak: { "wait-free": "the code has no loop that depends on what it reads, so no plausible bug makes it wait" },
  },
});
