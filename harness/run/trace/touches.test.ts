import { expect, it } from "vitest";
import { defineAlgorithm } from "../../index.ts";
import { Instance } from "../instance.ts";
import { finish } from "../task.ts";
import { traceOf } from "./trace.ts";

function traced(memory, process, schedule) {
  const algorithm = defineAlgorithm({ name: "objects", memory, process, claims: [] });
  const { entries, pending } = finish(traceOf(new Instance(algorithm), { schedule, claim: "" }));
  const lines = entries.map(({ text, touches }) =>
    [text, ...touches.map(({ object, after }) => `${object}: ${after}`)].join(" | "),
  );
  return { entries, pending, lines };
}

it("shows words as objects of their own, which race only with themselves", () => {
  const { lines, entries } = traced(
    (shared) => {
      const words = shared.words();
      return { words, a: words.word(0), b: words.word(0), c: words.word(0) };
    },
    function* ({ words, a, b, c }, me) {
      if (me.id === 1) return yield* words.doubleCompareAndSwap(a, b, 0, 0, 1, 2);
      yield* b.read();
      yield* c.read();
      yield* c.write(3);
      yield* a.compareAndSwap(1, 0);
    },
    "p0*2 p1 p0*2",
  );
  expect(lines).toEqual([
    "b.read() → 0 | b: 0",
    "c.read() → 0 | c: 0",
    "words.doubleCompareAndSwap(&a, &b, 0, 0, 1, 2) → true | a: 1 | b: 2",
    "c.write(3) | c: 3",
    "a.compareAndSwap(1, 0) → true | a: 0",
  ]);
  expect(entries.map(({ conflicts }) => conflicts)).toEqual([[3], undefined, [1], undefined, undefined]);
  expect(entries[4].saw).toBe(3);
});

it("takes a load-linked for a read, and shows who is linked", () => {
  const { lines, entries } = traced(
    (shared) => ({ top: shared.loadLinked(0) }),
    function* ({ top }) {
      yield* top.storeConditional(1 + (yield* top.loadLinked()));
    },
    "p0 p1*2 p0",
  );
  expect(lines).toEqual([
    "top.loadLinked() → 0 | top: 0 (p0 linked)",
    "top.loadLinked() → 0 | top: 0 (p0 and p1 linked)",
    "top.storeConditional(1) → true | top: 1",
    "top.storeConditional(1) → false | top: 1",
  ]);
  expect(entries.map(({ saw }) => saw)).toEqual([undefined, undefined, undefined, 3]);
});

it("tells the steps of a wait by the call that the user wrote", () => {
  const { lines, pending } = traced(
    (shared) => ({ m: shared.mutex(), cv: shared.condition(), f: shared.futex(0), ch: shared.channel(1) }),
    function* ({ m, cv, f, ch }, me) {
      if (me.id === 0) {
        yield* m.lock();
        yield* cv.wait(m);
      }
      yield* cv.notify();
      yield* cv.notifyAll();
      yield* ch.tryReceive();
      yield* f.wait(0);
    },
    "p0*3 p1*4 p0",
  );
  expect(lines).toEqual([
    "m.lock() | m: held by p0",
    "cv.wait(…) joins the waiters | cv: p0 waiting",
    "m.unlock() | m: free",
    "cv.notify() → 1 | cv: nobody waiting",
    "cv.notifyAll() → 0 | cv: nobody waiting",
    "ch.tryReceive() → undefined | ch: []",
    "f.wait(0) falls asleep | f: 0 (p1 asleep)",
    "cv.wait(…) is woken | cv: nobody waiting",
  ]);
  expect(pending).toEqual(["m.lock()", "f.wait(…)"]);
});
