// Kuznetsov and Rieutord, "Affine Tasks for k-Test-and-Set", Theorem 9: k-test-and-set in the affine model. Algorithm 2
// calls Algorithm 3, whose set consensus is that of section 5 and whose memory is that of Algorithm 4.
// Both simulations share each iteration. One simulated memory serves all sets: a segment has a result for each.
// As in Appendix A, an undecided process begins a new update when its last one completes, and at no other time. While
// it waits for set consensus, that update repeats its segment; a result has to wait for the next one.
import { defineAlgorithm, type Steps, waitFree } from "../../harness/authoring.ts";
import { everyK, K_WINNERS, winners } from "./claims/winners.ts";
import { winIfChosen } from "./k-tas-from-consensus.ts";
import { contests, winAll } from "./k-tas-from-subsets.ts";
import { type EstimateList, Estimates, type EstimateView } from "./parts/estimates.ts";
import { iterationMonitor, LINGER, TERMINATED, type Terminated } from "./parts/iterated.ts";
import { access, kOrderedSnapshot, type Seen } from "./parts/objects.ts";
import { SimulatedMemory, type Vectors } from "./parts/simulated-memory.ts";

type Segment = Seen<number>;
type Message = (Vectors<Segment> & { readonly estimates: EstimateList }) | Terminated;

/** docs/papers/k-test-and-set.md derives it. */
const iterationBound = (procs: number, completed: number): number => (2 * procs + 1) * (completed + procs + 1);

export default defineAlgorithm({
  name: "affine-k-tas",
  about: "k-test-and-set from iterated k-ordered snapshots alone",
  source: "Kuznetsov and Rieutord, Theorem 9",
  params: {
    procs: { min: 2, max: 6, default: 3, sample: [2, 4] },
    k: { ...K_WINNERS, default: 2, sample: everyK },
    linger: LINGER,
  },
  variants: {
    paused: {
      about: "planted: against Appendix A, no update begins while a process waits for set consensus",
      violates: "progress",
    },
    "own-proposal": {
      about: "planted: on seeing a terminated member, set consensus returns its input and not the estimate",
      violates: "winners",
      params: { procs: 3, k: 1, linger: 3 },
    },
    "early-write": {
      about: "a result is written at once, without waiting for the update in progress",
      repair: true,
    },
  },
  memory: (shared, { procs, k }) => ({ M: shared.array(() => kOrderedSnapshot<Message>(shared, procs, k)) }),

  *process({ M }, me) {
    const { procs, k, linger, variant } = me.params;
    const sets = contests(procs, k);
    const estimates = new Estimates(me.id, sets, variant);
    const memory = new SimulatedMemory<Segment>(me.id, procs);
    let segment: Segment = sets.map(() => null);
    let iteration = 0;
    // `paused` has no update to wait for. `own-proposal` fails either way, and its saved schedules do not wait.
    const writesAtOnce = ["early-write", "paused", "own-proposal"].includes(variant);

    function* iterate(): Steps<EstimateView> {
      // Lines 3 and 15 of Algorithm 4.
      if (memory.sum === iteration && variant !== "paused") memory.beginUpdate(segment);
      const view = yield* access(M.at(++iteration), { estimates: estimates.list, ...memory.vectors });
      estimates.learn(view);
      for (const message of view) if (message !== null && message !== TERMINATED) memory.learn(message);
      return view;
    }

    function* propose(set: number, value: number): Steps<number> {
      estimates.propose(set, value);
      for (;;) {
        const decision = estimates.decision(set, value, yield* iterate());
        if (decision !== null) return decision;
      }
    }

    function* updateAndScan(set: number, result: number): Steps<Seen<number>> {
      if (!writesAtOnce) while (memory.sum !== iteration) yield* iterate();
      segment = segment.with(set, result);
      if (writesAtOnce) memory.beginUpdate(segment);
      do yield* iterate();
      while (memory.sum !== iteration);
      return memory.vectors.values.map((other) => other?.[set] ?? null);
    }

    const bit = yield* winAll(me.id, sets, (among) => {
      const set = sets.indexOf(among);
      return winIfChosen(
        me.id,
        (value) => me.operation({ propose: value, among }, propose(set, value)),
        (result) => me.operation({ updateAndScan: result, among }, updateAndScan(set, result)),
      );
    });
    for (let left = linger; left > 0; left--) yield* access(M.at(++iteration), TERMINATED);
    return bit;
  },

  claims: [
    winners("Theorem 9"),
    iterationMonitor(
      "progress",
      {
        source: "Theorem 9",
        says: "some undecided process makes progress: none is in an iteration past (2n + 1)(completed operations + n + 1)",
      },
      ({ process, iteration, completed }, judge) => {
        if (iteration <= iterationBound(judge.params.procs, completed)) return;
        judge.fail(`p${process} is undecided in iteration ${iteration}; operations completed by all: ${completed}`);
      },
    ),
    waitFree({ source: "Theorem 9" }),
  ],
  maxSteps({ procs, k, linger }) {
    const operations = 2 * (k + 1) * contests(procs, k).length;
    return 2 * procs * (iterationBound(procs, operations) + linger + 1);
  },
  exhaustive: { procs: 2, k: 1, linger: 2 },
});
