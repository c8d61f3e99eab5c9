// Kuznetsov and Rieutord, "Affine Tasks for k-Test-and-Set", Algorithm 4, after Gafni and Rajsbaum: a snapshot memory
// simulated with iterated immediate snapshots. Line 5 shares both whole vectors; as printed it shares one entry of each.
// The simulated protocol updates and scans `rounds` times and decides its last snapshot. It writes distinct short
// values, where the paper's writes all that it knows.
import { defineAlgorithm, type Steps, waitFree } from "../../harness/authoring.ts";
import { counterSum, smallestViewProgress, someProgress } from "./claims/iis-snapshot.ts";
import { linearizableSnapshots } from "./claims/snapshot-history.ts";
import { type Iterated, LINGER, WAIT_FREE_IS_WEAK } from "./parts/iterated.ts";
import { access, kOrderedSnapshot, type Seen } from "./parts/objects.ts";
import { SimulatedMemory, type Vectors } from "./parts/simulated-memory.ts";

const entryOf = ({ values, counters }: Vectors<string>, i: number): Vectors<string> => ({
  values: values.map((value, j) => (j === i ? value : null)),
  counters: counters.map((counter, j) => (j === i ? counter : 0)),
});

interface Simulator extends Iterated<Vectors<string>> {
  readonly i: number;
  readonly variant: string;
  readonly memory: SimulatedMemory<string>;
  iteration: number;
}

function* iterate(own: Simulator): Steps {
  const { M, i, variant, memory } = own;
  const message = variant === "printed" ? entryOf(memory.vectors, i) : memory.vectors;
  for (const vectors of yield* access(M.at(++own.iteration), message)) if (vectors) memory.learn(vectors);
}

function* updateAndScan(own: Simulator, value: string): Steps<Seen<string>> {
  const { variant, memory } = own;
  memory.beginUpdate(value);
  do yield* iterate(own);
  while (variant !== "one-iteration" && memory.sum !== own.iteration - Number(variant === "off-by-one"));
  return memory.vectors.values;
}

export default defineAlgorithm({
  name: "iis-snapshot",
  about: "a snapshot memory simulated with iterated immediate snapshots",
  source: "Kuznetsov and Rieutord, Algorithm 4",
  params: {
    procs: { max: 8, default: 3, sample: [2, 4] },
    rounds: { about: "updates, each with a scan, before a process decides", min: 1, default: 2, sample: [1, 4] },
    linger: LINGER,
  },
  variants: {
    printed: {
      about: "a slip in line 5: shares only the process's own entry of each vector",
      violates: "linearizable",
    },
    "sum-at-most-round": {
      about: "a slip in Appendix A: claims that the counters add up to at most the iteration",
      violates: "counter-sum",
    },
    "smallest-view": {
      about: "an error in Appendix A: claims progress for a process that has the smallest view infinitely often",
      violates: "smallest-view-progress",
      params: { procs: 4, rounds: 30, linger: 0, crashes: 0 },
    },
    "one-iteration": {
      about: "planted: takes every update to be complete after one iteration",
      violates: "linearizable",
    },
    "off-by-one": {
      about: "planted: an update completes one iteration after its sum says",
      violates: "progress",
      alsoViolates: ["counter-sum"],
    },
  },
  memory: (shared, { procs }) => ({ M: shared.array(() => kOrderedSnapshot<Vectors<string>>(shared, procs, procs)) }),

  *process({ M }, me) {
    const { procs, rounds, linger, variant } = me.params;
    const memory = new SimulatedMemory<string>(me.id, procs);
    const own = { M, i: me.id, variant, memory, iteration: 0 };
    let snapshot: Seen<string> = [];
    for (let round = 1; round <= rounds; round++) {
      const value = `${"abcdefgh"[me.id]}${round}`;
      snapshot = yield* me.operation(value, updateAndScan(own, value));
    }
    memory.terminate();
    for (let left = linger; left > 0; left--) yield* iterate(own);
    return snapshot;
  },

  claims: [
    linearizableSnapshots(),
    someProgress(),
    counterSum(),
    smallestViewProgress(),
    waitFree({ source: "Appendix A" }),
  ],
  // No undecided process gets past iteration procs · rounds.
  maxSteps: (p) => 100 + 4 * p.procs * (p.procs * p.rounds + p.linger),
  exhaustive: { procs: 3, rounds: 1, linger: 0 },
  scoreboard: {
    explore: [{ procs: 2, rounds: 2, linger: 0 }],
    weak: { ...WAIT_FREE_IS_WEAK, linearizable: "`printed` needs 3 processes and 2 rounds, which only runs reach" },
  },
});
