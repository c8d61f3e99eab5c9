// Kuznetsov and Rieutord, "Affine Tasks for k-Test-and-Set", Theorem 9, in the model as the paper states it: a run is a
// sequence of facets of the affine task, nobody crashes, and a terminated process shares ⊥ for ever. All processes go
// through an iteration together, so memory holds one iteration, and `explore` completes for three processes.
// A slow or crashed process is one that comes last in every iteration. The protocol is in composition.ts.
import { defineAlgorithm, monitor, type Shared } from "../../harness/authoring.ts";
import { everyK, K_WINNERS, winners } from "./claims/winners.ts";
import { composedTestAndSet, lastIteration, type Message } from "./parts/composition.ts";
import { TERMINATED } from "./parts/iterated.ts";
import type { Bit, Seen } from "./parts/objects.ts";
import { type Ids, idsBelow, showIds } from "./parts/sets.ts";
import { facetsOf } from "./parts/subdivision.ts";

interface Round {
  /** What has been shared for the next iteration. */
  readonly messages: Seen<Message>;
  /** The views of the last one that are not yet taken. */
  readonly views: readonly (Seen<Message> | null)[];
}

/** Once all have shared, the adversary picks a facet with blocks of at most k. */
function affineModel(shared: Shared, procs: number, k: number) {
  const facets = facetsOf(procs, k);
  const nobody = idsBelow(procs).map(() => null);
  return shared.object({ messages: nobody, views: nobody } as Round, {
    share(round: Round, message: Message, p: number) {
      const messages = round.messages.with(p, message);
      if (messages.includes(null)) return [{ state: { ...round, messages }, response: undefined }];
      const next = messages.map((one) => (one === TERMINATED ? one : null));
      return facets.map((facet) => {
        const views = facet.map((view, q) =>
          next[q] ? null : messages.map((one, r) => (view.includes(r) ? one : null)),
        );
        return { state: { messages: next, views }, response: undefined };
      });
    },
    take: (round: Round, _: undefined, p: number) => ({
      state: { ...round, views: round.views.with(p, null) },
      response: round.views[p] as Seen<Message>,
    }),
  });
}

export default defineAlgorithm({
  name: "affine-k-tas-rounds",
  about: "affine-k-tas with all processes in the same iteration, which is small enough to explore for three",
  source: "Kuznetsov and Rieutord, Theorem 9",
  params: {
    procs: { min: 2, max: 5, default: 3, sample: [2, 4] },
    k: { ...K_WINNERS, default: 2, sample: everyK },
    crashes: { max: 0, default: 0 },
  },
  variants: {
    paused: { about: "planted: the bug of that name in affine-k-tas", violates: "progress", params: { procs: 2 } },
    unordered: { about: "planted: runs over plain immediate snapshots", violates: "winners" },
    "others-only": { about: "planted: looks for its id only in the others' results", violates: "early-winner" },
    "own-proposal": {
      about: "planted: the bug of that name in affine-k-tas",
      violates: "winners",
      params: { procs: 3, k: 1 },
    },
  },
  memory: (shared, { procs, k, variant }) => ({ M: affineModel(shared, procs, variant === "unordered" ? procs : k) }),

  *process({ M }, me) {
    const bit = yield* composedTestAndSet(me, function* (message) {
      yield* M.share(message);
      // They take their views in the order of their ids, since any other order leads to the same state.
      yield* me.until(() => M.value.views[me.id] !== null && M.value.messages.indexOf(null) === me.id);
      return yield* M.take(undefined);
    });
    yield* M.share(TERMINATED);
    return bit;
  },

  output: 0 as Bit,
  claims: [
    winners("Theorem 9"),
    // Here all take steps, so this is what `winners` asks of a run in which only some participate.
    monitor("early-winner", {
      source: "Theorem 9",
      says: "if some processes all finish having seen only each other, one of them wins",
      ghost: (ghost) => ghost.table<Ids>([]),
      on: ["update"],
      onStep({ process, operation, response }, { ghost: seen, params }) {
        if (operation.name !== "take") return;
        const view = response as Seen<Message>;
        seen.set(
          process,
          idsBelow(params.procs).filter((q) => view[q] !== null || seen.get(process).includes(q)),
        );
      },
      onEnd(judge) {
        const { ghost: seen, finished, outputs } = judge;
        const isClosed = (group: Ids): boolean => group.every((p) => seen.get(p).every((q) => group.includes(q)));
        const losers = finished
          .map((p) => seen.get(p))
          .find((group) => isClosed(group) && group.every((p) => outputs[p] === 0));
        if (losers) judge.fail(`the processes ${showIds(losers)} see only each other, and all return 0`);
      },
    }),
    // The model makes processes wait for each other, so termination is counted in iterations.
    monitor("progress", {
      source: "Theorem 9",
      says: "every process decides, within (2n + 1)(operations + n + 1) iterations",
      direction: "at-most",
      ghost: (ghost, { procs, k }) => ({ taken: ghost.table(0), last: ghost.cell(lastIteration(procs, k)) }),
      on: ["update"],
      onStep({ process, operation }, judge) {
        if (operation.name !== "take") return;
        const { taken, last } = judge.ghost;
        taken.set(process, taken.get(process) + 1);
        judge.measure(taken.get(process), last.value, `iterations of p${process}`);
      },
    }),
  ],
  maxSteps: ({ procs, k }) => 3 * procs * (lastIteration(procs, k) + 2),
  exhaustive: { procs: 3, k: 2 },
  scoreboard: { explore: [{ procs: 2, k: 1 }] },
});
