// Partial order sampling (POS), after Yuan, Yang and Gu. Each pending operation has a random priority, and the
// highest runs. A priority is drawn again only when a step races with its operation, so an unlucky operation
// waits out any number of steps that do not concern it.
// Deviations: two reads of one object do not race, and half of the runs add crashes.
import { defineAdversary } from "../harness/authoring.ts";
import { highest, times, withCrashes, writes } from "./moves.ts";
import { pooled } from "./pos-pools.ts";

/** Past this many processes, going through them all at each step costs more than `pooled` does. */
const FEW = 24;

export default defineAdversary({
  name: "pos",
  about: "random priorities for operations, drawn again after each race",
  weight: 2,
  start(run, context) {
    const { random } = context;
    if (run.params.procs > FEW) return withCrashes(run, context, pooled(run, random));
    const priorities = times(run.params.procs, () => random.fraction());
    return withCrashes(run, context, {
      next: () => highest(run.enabled, priorities),
      observe({ process, operation }) {
        priorities[process] = random.fraction();
        for (const other of run.enabled) {
          const pending = run.pending(other);
          const races = pending?.object === operation.object && (writes(operation) || writes(pending));
          if (races) priorities[other] = random.fraction();
        }
      },
    });
  },
});
