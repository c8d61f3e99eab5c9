// Probabilistic concurrency testing (PCT), after Burckhardt, Kothari, Musuvathi and Nagarakatte. The enabled
// process of highest priority always runs. At depth − 1 random steps, the running process drops below all others.
// In a run of k steps by n processes, a bug that needs d orderings is hit with probability at least 1/(n·k^(d−1)).
// Deviations: k is the length of a typical run, not a known maximum, and half of the runs add crashes.
import { defineAdversary } from "../harness/authoring.ts";
import { times, withCrashes } from "./moves.ts";

export default defineAdversary({
  name: "pct",
  about: "random priorities that change at a few random steps",
  options: { depth: { about: "the number of orderings that a bug needs", min: 1, max: 1000, default: 3 } },
  start(run, context) {
    const { random, horizon, options } = context;
    const priorities = times(run.params.procs, () => 1 + random.fraction());
    const changes = times(options.depth - 1, () => ({
      at: 1 + random.int(horizon),
      to: random.fraction(),
    }));
    changes.sort((a, b) => b.at - a.at);
    // The lowest priority first, so that those who are gone come off the end.
    const order = times(run.params.procs, (p) => p);
    const byPriority = (a: number, b: number): number => priorities[a] - priorities[b];
    order.sort(byPriority);
    return withCrashes(run, context, {
      next() {
        while (changes.length > 0 && changes[changes.length - 1].at <= run.steps) {
          priorities[run.last?.process ?? 0] = changes.pop()?.to ?? 0;
          order.sort(byPriority);
        }
        while (run.pending(order[order.length - 1]) === undefined) order.pop();
        let at = order.length - 1;
        while (!run.isEnabled(order[at])) at--;
        return order[at];
      },
    });
  },
});
