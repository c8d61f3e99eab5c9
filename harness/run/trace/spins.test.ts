import { describe, expect, it } from "vitest";
import { THOROUGH } from "../../effort.testing.ts";
import { defineAlgorithm } from "../../index.ts";
import { randomFor } from "../../model/basics/random.ts";
import { Instance } from "../instance.ts";
import { finish } from "../task.ts";
import { traceOf } from "./trace.ts";

/** p0 runs `waiter`. The others toggle x, toggle y, and read y. */
const around = (waiter) =>
  defineAlgorithm({
    name: "spinner",
    params: { procs: { default: 4 } },
    memory: (shared) => ({ x: shared.atomic(0), y: shared.register(0) }),
    *process(memory, me) {
      if (me.id === 0) return yield* waiter(memory, me);
      for (let i = 1; ; i++) yield* me.id === 3 ? memory.y.read() : memory[me.id === 1 ? "x" : "y"].write(i % 2);
    },
    claims: [],
  });

const traced = (algorithm, schedule, loop?) => finish(traceOf(new Instance(algorithm), { schedule, loop, claim: "" }));
const foldedSteps = (algorithm, schedule, loop?) => {
  const { spins, entries } = traced(algorithm, schedule, loop);
  return spins.map(({ period, repeats }) => [period, repeats.map((at) => entries[at].step)]);
};

describe("a spin", () => {
  const reader = around(function* ({ x }) {
    while ((yield* x.read()) !== 2);
  });

  it("is every whole lap after the first, whatever others do elsewhere", () => {
    expect(foldedSteps(reader, "p0 p2 p0 p2 p0")).toEqual([[1, [3, 5]]]);
    const two = around(function* ({ x, y }) {
      while ((yield* x.read()) + (yield* y.read()) === 0);
    });
    expect(foldedSteps(two, "p0*7")).toEqual([[2, [3, 4, 5, 6]]]);
  });

  it("ends where something that it read changes, even if that changes back", () => {
    expect(foldedSteps(reader, "p0*2 p1*2 p0*2")).toEqual([
      [1, [2]],
      [1, [6]],
    ]);
  });

  it("is no loop that counts, flips coins or tells the oracles, however alike its steps look", () => {
    const lookalikes = [
      function* ({ x }) {
        for (let tries = 0; tries < 1000; tries++) yield* x.read();
      },
      function* (_, me) {
        while ((yield* me.coin()) === 0);
      },
      function* ({ x }, me) {
        while ((yield* x.read()) === 0) me.emit("again");
      },
      function* ({ x }) {
        for (;;) yield* x.fetchAndAdd(1);
      },
    ];
    expect(lookalikes.map((waiter) => foldedSteps(around(waiter), "p0*50"))).toEqual([[], [], [], []]);
  });

  it("may write and undo, unless another process looks meanwhile", () => {
    const backsOff = around(function* ({ y }) {
      for (;;) {
        yield* y.write(1);
        yield* y.write(0);
      }
    });
    expect(foldedSteps(backsOff, "p0*6")).toEqual([[2, [3, 4, 5, 6]]]);
    expect(foldedSteps(backsOff, "p0*3 p3 p0*2")).toEqual([]);
  });

  it("does not reach into a cycle", () => {
    expect(foldedSteps(reader, "p0*3", "p0")).toEqual([[1, [2, 3]]]);
  });

  it("is not guessed where local state is not captured, and what the twins changed outside is put back", () => {
    const outside = { reads: 0 };
    const counting = around(function* ({ x }) {
      while ((yield* x.read()) === 0) outside.reads++;
    });
    expect(foldedSteps(counting, "p0*10")).toEqual([]);
    expect(outside.reads).toBe(10);
  });

  it.runIf(THOROUGH)("can be cut from a random schedule, and no other step changes", () => {
    const lock = defineAlgorithm({
      name: "backoff",
      params: { procs: { default: 3 } },
      memory: (shared) => ({ flags: shared.registers(false), turn: shared.atomic(0) }),
      *process({ flags, turn }, me) {
        for (let round = 0; round < 3; round++) {
          for (;;) {
            yield* flags.at(me.id).write(true);
            if (!(yield* flags.at((me.id + 1) % 3).read())) break;
            yield* flags.at(me.id).write(false);
          }
          while (!(yield* turn.compareAndSwap(me.id, (me.id + 1) % 3)));
          yield* flags.at(me.id).write(false);
        }
      },
      claims: [],
    });
    const periods = new Set();
    for (let seed = 0; seed < 40; seed++) {
      const random = randomFor(seed, 0, 0);
      const schedule = Array.from({ length: 16 }, () => `p${random.int(3)}*${1 + random.int(9)}`).join(" ");
      const { entries, spins, pending } = traced(lock, schedule);
      const hidden = new Set(spins.flatMap(({ repeats }) => repeats));
      const kept = entries.filter((_, at) => !hidden.has(at));
      const without = traced(lock, kept.map(({ process }) => `p${process}`).join(" "));
      expect(without.entries.map(({ text }) => text)).toEqual(kept.map(({ text }) => text));
      expect(without.pending).toEqual(pending);
      for (const { period } of spins) periods.add(period);
    }
    expect([...periods].sort()).toEqual([1, 3]);
  });
});
