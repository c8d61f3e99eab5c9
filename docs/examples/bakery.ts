// Lamport's bakery (1974), for a few rounds so that the tickets stay finite. Without the `choosing` flags, two
// processes with equal tickets can both enter.
//   fuzz explore --algo ./bakery.ts --variant no-choosing
import { defineAlgorithm, mutualExclusion, starvationFree } from "schedfuzz";

export default defineAlgorithm({
  name: "bakery",
  params: { procs: { min: 2, default: 2 }, rounds: { min: 1, default: 2 }, crashes: { default: 0 } },
  variants: {
    "no-choosing": { about: "does not wait for a ticket that is being drawn", violates: "mutual-exclusion" },
  },
  memory: (shared) => ({
    choosing: shared.registers(false, { singleWriter: true }),
    ticket: shared.registers(0, { singleWriter: true }),
    critical: shared.section(),
  }),
  *process({ choosing, ticket, critical }, me) {
    const { procs, rounds, variant } = me.params;
    const flags = variant !== "no-choosing";
    for (let round = 0; round < rounds; round++) {
      if (flags) yield* choosing.at(me.id).write(true);
      let mine = 1;
      for (let j = 0; j < procs; j++) mine = Math.max(mine, (yield* ticket.at(j).read()) + 1);
      yield* ticket.at(me.id).write(mine);
      if (flags) yield* choosing.at(me.id).write(false);
      for (let j = 0; j < procs; j++) {
        if (flags) while (yield* choosing.at(j).read());
        for (;;) {
          const theirs = yield* ticket.at(j).read();
          if (theirs === 0 || theirs > mine || (theirs === mine && j >= me.id)) break;
        }
      }
      yield* critical.enter();
      yield* critical.exit();
      yield* ticket.at(me.id).write(0);
    }
  },
  claims: [mutualExclusion((memory) => memory.critical), starvationFree()],
});
