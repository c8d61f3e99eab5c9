// Kuznetsov and Rieutord, "Affine Tasks for k-Test-and-Set", Algorithm 3: processes agree on at most k ids, and one
// wins if it sees that somebody got its id. The paper has k + 1 processes, which is the default; its proof holds for more.
import { defineAlgorithm, type Steps, waitFree } from "../../harness/authoring.ts";
import { everyK, K_WINNERS, winners } from "./claims/winners.ts";
import { access, type Bit, kSetConsensus } from "./parts/objects.ts";

type Results = readonly (number | null)[];

/** Algorithm 3, over any set consensus and any snapshot memory. */
export function* winIfChosen(
  i: number,
  propose: (value: number) => Steps<number>,
  updateAndScan: (result: number) => Steps<Results>,
): Steps<Bit> {
  const res = yield* propose(i);
  const snap = yield* updateAndScan(res);
  return snap.includes(i) ? 1 : 0;
}

export default defineAlgorithm({
  name: "k-tas-from-consensus",
  about: "k-test-and-set from k-set consensus and a snapshot",
  source: "Kuznetsov and Rieutord, Algorithm 3",
  params: {
    procs: { min: 2, default: 3, sample: [2, 6] },
    k: { ...K_WINNERS, default: (p) => p.procs - 1, sample: everyK },
  },
  variants: {
    "no-snapshot": { about: "a process wins only if it gets its own id", violates: "winners" },
  },
  memory: (shared, { k }) => ({ consensus: kSetConsensus(shared, k), MEM: shared.snapshot<number | null>(null) }),

  *process({ consensus, MEM }, me) {
    function* updateAndScan(res: number): Steps<Results> {
      if (me.params.variant === "no-snapshot") return [res];
      yield* MEM.update(res);
      return yield* MEM.scan();
    }
    return yield* winIfChosen(me.id, (value) => access(consensus, value), updateAndScan);
  },

  claims: [winners("Theorem 6"), waitFree({ source: "Theorem 6" })],
  exhaustive: { procs: 4, k: 3 },
  scoreboard: {
    weak: { "wait-free": "the code has no loop that depends on what it reads, so no plausible bug makes it wait" },
  },
});
