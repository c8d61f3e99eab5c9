// A ticket lock. The default takes its ticket with a read and a write, which is wrong; the repair uses fetch-and-add.
//   fuzz explore --algo ./ticket-lock.ts --variant fetch-and-add
import { defineAlgorithm, mutualExclusion, starvationFree } from "schedfuzz";

export default defineAlgorithm({
  name: "ticket-lock",
  params: { procs: { min: 2, default: 3 }, crashes: { default: 0 } },
  variants: { "fetch-and-add": { about: "takes a ticket in one step", repair: true } },
  memory: (shared) => ({ next: shared.atomic(0), serving: shared.register(0), critical: shared.section() }),
  *process({ next, serving, critical }, me) {
    const isAtomic = me.params.variant === "fetch-and-add";
    const ticket = yield* isAtomic ? next.fetchAndAdd(1) : next.read();
    if (!isAtomic) yield* next.write(ticket + 1);
    while ((yield* serving.read()) !== ticket);
    yield* critical.enter();
    yield* critical.exit();
    yield* serving.write(ticket + 1);
  },
  claims: [mutualExclusion((memory) => memory.critical), starvationFree()],
});
