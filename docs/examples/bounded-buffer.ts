// A buffer of one slot, guarded by a mutex and one condition. Process 0 produces, and each of the others consumes one
// item. With `notify`, a consumer can wake another consumer in place of the producer, and then all sleep.
//   fuzz explore --algo ./bounded-buffer.ts --variant notify-one
import { atEnd, deadlockFree, defineAlgorithm } from "schedfuzz";

export default defineAlgorithm({
  name: "bounded-buffer",
  params: { procs: { min: 2, default: 3 }, crashes: { default: 0 } },
  variants: {
    "notify-one": { about: "wakes one waiter, whichever it is", violates: "deadlock-free" },
    "no-recheck": { about: "waits with `if` in place of `while`", violates: "delivered" },
  },
  memory: (shared) => ({ mutex: shared.mutex(), changed: shared.condition(), slot: shared.register(0) }),
  *process({ mutex, changed, slot }, me) {
    const { procs, variant } = me.params;

    /** Puts an item into the empty slot or, given 0, empties the full one. Returns what was there. */
    function* exchange(item: number) {
      yield* mutex.lock();
      while (((yield* slot.read()) === 0) === (item === 0)) {
        yield* changed.wait(mutex);
        if (variant === "no-recheck") break;
      }
      const found = yield* slot.read();
      yield* slot.write(item);
      yield* variant === "notify-one" ? changed.notify() : changed.notifyAll();
      yield* mutex.unlock();
      return found;
    }

    if (me.id > 0) return yield* exchange(0);
    for (let item = 1; item < procs; item++) yield* exchange(item);
    return 0;
  },
  claims: [
    atEnd("delivered", ({ finished, outputs }) => new Set(finished.map((p) => outputs[p])).size === finished.length),
    deadlockFree(),
  ],
});
