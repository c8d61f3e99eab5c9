// Kuznetsov and Rieutord, "Affine Tasks for k-Test-and-Set", Theorem 9: k-test-and-set in the affine model, with each
// process at its own pace. The protocol is in composition.ts.
import { defineAlgorithm, waitFree } from "../../harness/authoring.ts";
import { everyK, K_WINNERS, winners } from "./claims/winners.ts";
import { composedTestAndSet, iterationBound, lastIteration, type Message } from "./parts/composition.ts";
import { iterationMonitor, LINGER, TERMINATED, WAIT_FREE_IS_WEAK } from "./parts/iterated.ts";
import { access, kOrderedSnapshot } from "./parts/objects.ts";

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
    unordered: { about: "planted: runs over plain immediate snapshots", violates: "winners" },
  },
  memory: (shared, { procs, k, variant }) => ({
    M: shared.array(() => kOrderedSnapshot<Message>(shared, procs, variant === "unordered" ? procs : k)),
  }),

  *process({ M }, me) {
    let iteration = 0;
    const bit = yield* composedTestAndSet(me, (message) => access(M.at(++iteration), message));
    for (let left = me.params.linger; left > 0; left--) yield* access(M.at(++iteration), TERMINATED);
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
    return 2 * procs * (lastIteration(procs, k) + linger + 1);
  },
  exhaustive: { procs: 2, k: 1, linger: 2 },
  scoreboard: { weak: WAIT_FREE_IS_WEAK },
});
