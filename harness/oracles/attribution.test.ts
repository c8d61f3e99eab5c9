import { expect, test } from "vitest";
import { THOROUGH } from "../effort.testing.ts";
import {
  atEnd,
  bound,
  deadlockFree,
  defineAlgorithm,
  effectiveness,
  explore,
  linearizable,
  lockFree,
  stepsPerOperation,
  total,
} from "../index.ts";
import { judged } from "./oracles.testing.ts";

const toy = (process, claim) =>
  defineAlgorithm({
    name: "toy",
    params: { crashes: { default: 0 } },
    memory: (shared) => ({
      x: shared.atomic(0),
      y: shared.registers(0),
      view: shared.snapshot(0),
      table: shared.object(0, {
        put: (_, key, value = 0) => ({ state: key + value, response: 0 }),
        get: (state) => ({ state, response: state }),
      }),
    }),
    process,
    claims: [claim],
  });

function* reads(x, count) {
  for (let i = 0; i < count; i++) yield* x.read();
}
function* failing(body) {
  yield* body;
  throw new Error("failed");
}
function* caught(body) {
  try {
    yield* body;
  } catch {}
}

test.each([
  [
    "before the first operation",
    2,
    function* ({ x }, me) {
      yield* reads(x, 5);
      yield* me.operation(0, reads(x, 2));
    },
  ],
  [
    "after one that threw",
    2,
    function* ({ x }, me) {
      yield* caught(me.operation(0, failing(reads(x, 2))));
      yield* reads(x, 3);
      yield* me.operation(0, reads(x, 2));
    },
  ],
  [
    "around an inner one that threw",
    4,
    function* ({ x }, me) {
      yield* me.operation(
        0,
        (function* () {
          yield* caught(me.operation(1, failing(reads(x, 2))));
          yield* reads(x, 2);
        })(),
      );
    },
  ],
  [
    "of a process that has none",
    5,
    function* ({ x }, me) {
      yield* me.id === 0 ? reads(x, 5) : me.operation(0, x.read());
    },
  ],
  [
    "of a process that has none in some runs",
    5,
    function* ({ x }, me) {
      yield* (yield* me.coin()) ? reads(x, 4) : me.operation(0, x.read());
    },
  ],
])("stepsPerOperation counts rightly the steps %s", async (_, worst, process) => {
  const { claim } = await judged(toy(process, stepsPerOperation("steps", { atMost: () => 3 })));
  expect([claim.worst, claim.verdict]).toEqual(worst > 3 ? [worst, "violated"] : [worst, "pass"]);
});

const REGISTER = {
  initial: 0,
  apply: (state, input, output, pending) => (input === "write" ? [1] : pending || output === state ? [state] : []),
};

test.each([
  ["took effect", "pass", true, false],
  ["took none", "pass", false, false],
  ["takes effect after it has ended", "violated", false, true],
])("an operation that threw and %s: %s", async (_, verdict, isEarly, isLate) => {
  const process = function* ({ x }, me) {
    yield* caught(me.operation("write", failing(isEarly ? x.write(1) : x.read())));
    yield* me.operation("read", x.read());
    if (isLate) yield* x.write(1);
    yield* me.operation("read", x.read());
  };
  expect((await judged(toy(process, linearizable({ spec: () => REGISTER })), { procs: 1 })).claim.verdict).toBe(
    verdict,
  );
});

test.runIf(THOROUGH).each([
  [
    "operations that always throw",
    lockFree(),
    function* ({ x }, me) {
      for (;;) yield* caught(me.operation(0, failing(x.read())));
    },
  ],
  [
    "inner operations",
    lockFree(),
    function* ({ x }, me) {
      yield* me.operation(
        0,
        (function* () {
          for (;;) yield* me.operation(1, x.read());
        })(),
      );
    },
  ],
  [
    "spinning on each other's flags",
    deadlockFree(),
    function* ({ y }, me) {
      yield* y.at(me.id).write(1);
      while (yield* y.at(1 - me.id).read());
    },
  ],
])("%s are no progress", async (_, claim, process) => {
  expect((await explore(toy(process, claim), { shrinkSeconds: 0.01 })).claims[0]).toMatchObject({
    verdict: "violated",
    cause: "cycle",
  });
});

const FINE = atEnd("fine", () => true);

test.each([
  [
    "a long loop of reads",
    function* ({ x }) {
      yield* reads(x, 700);
    },
    "none",
  ],
  [
    "a spin loop with a checkpoint",
    function* ({ x }, me) {
      yield* x.fetchAndAdd(1);
      do me.checkpoint(() => 0);
      while ((yield* x.read()) < 2);
    },
    "verified",
  ],
])("explore completes %s", async (_, process, checkpoints) => {
  expect(await explore(toy(process, FINE))).toMatchObject({ verdict: "pass", checkpoints });
});

test("a checkpoint in a loop is refused for a variable that matters on one long path", async () => {
  const process = function* ({ x }, me) {
    for (let streak = 0; streak < 24; ) {
      me.checkpoint(() => 0);
      streak = (yield* me.choose([0, 1, 2, 3])) === streak % 4 ? streak + 1 : 0;
    }
    yield* x.write(1);
  };
  await expect(explore(toy(process, FINE), { params: { procs: 1 } })).rejects.toThrow("leaves out some local state");
});

test.each([
  [({ x }) => x.write(0, 1)],
  [({ x }) => x.swap(0, 1)],
  [({ x }) => x.compareAndSwap(1)],
  [({ x }) => x.compareAndExchange(0, 1, 2)],
  [({ y }) => y.at(0, 1).read()],
  [({ view }) => view.update(0, 1)],
  [({ table }) => table.put(1, 7)],
])("a wrong number of arguments is refused: %s", async (step) => {
  await expect(
    explore(
      toy(function* (memory) {
        yield* step(memory);
      }, FINE),
    ),
  ).rejects.toThrow(/attribution\.test\.ts:\d+.*argument/);
});

test("an argument whose loss changes nothing is not", async () => {
  const process = function* ({ table }, me) {
    yield* table.put(1, me.id);
    yield* table.get(1, 2);
  };
  expect((await explore(toy(process, FINE))).verdict).toBe("pass");
});

const once = function* ({ x }) {
  yield* x.read();
};

test.each([
  [bound("b", { value: () => 0, atLeast: () => Math.min() })],
  [total("t", { atMost: () => Math.log(0) })],
  [stepsPerOperation("s", { atMost: () => Math.max() })],
  [effectiveness({ atLeast: () => 1 / 0 })],
])("a bound that no value can keep is refused (%#)", async (claim) => {
  await expect(explore(toy(once, claim))).rejects.toThrow("no value can keep");
});
