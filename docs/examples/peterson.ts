// Peterson's lock for two processes, and two ways to get it wrong.
//   fuzz --algo ./peterson.ts --variant turn-first
//   fuzz explore --algo ./peterson.ts --rounds 0
import { deadlockFree, defineAlgorithm, mutualExclusion, starvationFree } from "schedfuzz";

export default defineAlgorithm({
  name: "peterson",
  params: {
    procs: { min: 2, max: 2, default: 2 },
    rounds: { about: "entries of each process; 0 is for ever", default: 2, sample: [1, 3] },
    // No lock survives the crash of its holder.
    crashes: { default: 0 },
  },
  variants: {
    "turn-first": { about: "gives the turn away before raising the flag", violates: "mutual-exclusion" },
    "no-turn": { about: "waits for the other's flag alone", violates: "deadlock-free" },
  },
  memory: (shared) => ({
    flag: shared.registers(false, { singleWriter: true }),
    turn: shared.register(0),
    critical: shared.section(),
  }),
  *process({ flag, turn, critical }, me) {
    const { rounds, variant } = me.params;
    const other = 1 - me.id;
    // Counting down keeps the state finite where the process never stops.
    for (let left = rounds || Infinity; left > 0; left--) {
      if (variant === "turn-first") yield* turn.write(other);
      yield* flag.at(me.id).write(true);
      if (variant === "default") yield* turn.write(other);
      while ((yield* flag.at(other).read()) && (variant === "no-turn" || (yield* turn.read()) === other));
      yield* critical.enter();
      yield* critical.exit();
      yield* flag.at(me.id).write(false);
    }
  },
  claims: [mutualExclusion((memory) => memory.critical), deadlockFree(), starvationFree()],
});
