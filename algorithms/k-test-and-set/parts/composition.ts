// Kuznetsov and Rieutord, Theorem 9: Algorithm 2 calls Algorithm 3, whose set consensus is that of section 5 and whose
// memory is that of Algorithm 4. Both simulations share each iteration. One simulated memory serves all sets: a segment
// has a result for each.
// As in Appendix A, an undecided process begins a new update when its last one completes, and at no other time. While
// it waits for set consensus, that update repeats its segment; a result has to wait for the next one.
import type { BaseParams, Process, Steps } from "../../../harness/authoring.ts";
import { winIfChosen } from "../k-tas-from-consensus.ts";
import { contests, winAll } from "../k-tas-from-subsets.ts";
import { type EstimateList, Estimates, type EstimateView } from "./estimates.ts";
import { TERMINATED, type Terminated } from "./iterated.ts";
import type { Bit, Seen } from "./objects.ts";
import { SimulatedMemory, type Vectors } from "./simulated-memory.ts";

type Segment = Seen<number>;
export type Message = (Vectors<Segment> & { readonly estimates: EstimateList }) | Terminated;

/** No undecided process is past this iteration. docs/papers/k-test-and-set.md derives it. */
export const iterationBound = (procs: number, completed: number): number => (2 * procs + 1) * (completed + procs + 1);

/** Each member of each set does two operations. */
export const lastIteration = (procs: number, k: number): number =>
  iterationBound(procs, 2 * (k + 1) * contests(procs, k).length);

/** `exchange` takes the caller through one iteration of the affine task. */
export function* composedTestAndSet(
  me: Process<BaseParams & { readonly k: number }>,
  exchange: (message: Message) => Steps<Seen<Message>>,
): Steps<Bit> {
  const { procs, k, variant } = me.params;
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
    const view = yield* exchange({ estimates: estimates.list, ...memory.vectors });
    iteration++;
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
    const results = memory.vectors.values.map((other) => other?.[set] ?? null);
    return variant === "others-only" ? results.with(me.id, null) : results;
  }

  return yield* winAll(me.id, sets, (among) => {
    const set = sets.indexOf(among);
    return winIfChosen(
      me.id,
      (value) => me.operation({ propose: value, among }, propose(set, value)),
      (result) => me.operation({ updateAndScan: result, among }, updateAndScan(set, result)),
    );
  });
}
