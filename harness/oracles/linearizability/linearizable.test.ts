import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  type Algorithm,
  campaign,
  checkLinearizable,
  defineAlgorithm,
  explore,
  type HistoryOperation,
  linearizable,
  type Process,
  type Register,
  replay,
  type Spec,
  type Steps,
} from "../../index.ts";
import { Instance } from "../../run/instance.ts";
import { Run } from "../../run/run.ts";
import { finish } from "../../run/task.ts";
import { traceOf } from "../../run/trace/trace.ts";
import { specs } from "./linearizable.testing.ts";

const counter: Spec<number, string, number> = {
  initial: 0,
  apply: (count, input, output, pending) =>
    input === "add" ? [count + 1] : pending || output === count ? [count] : [],
};

type Body = (cells: readonly Register<number>[], me: Process<unknown>) => Steps<unknown>;

const counterWith = (process: Body, budget?: number): Algorithm =>
  defineAlgorithm({
    name: "counter",
    memory: (shared) => ({ a: shared.register(0), b: shared.register(0) }),
    process: ({ a, b }, me) => process([a, b], me),
    claims: [linearizable({ spec: () => counter, budget })],
  });

/** Its nested operations are unknown to the specification, which would take them for wrong reads. */
function* add(cell: Register<number>, me: Process<unknown>): Steps {
  const seen = yield* me.operation("load", cell.read());
  yield* me.operation("store", cell.write(seen + 1));
}

const racyBody: Body = function* ([cell], me) {
  yield* me.operation("add", add(cell, me));
  yield* me.operation("get", cell.read());
};
const racy = counterWith(racyBody);

const oneWriter: Body = function* ([cell], me) {
  for (let i = 0; i < 2; i++)
    yield* me.id === 0 ? me.operation("add", add(cell, me)) : me.operation("get", cell.read());
};

/** Takes two steps, so that its call and return are apart. */
function* answer(me: Process<unknown>, outputs: readonly number[]): Steps<number> {
  yield* me.choose([0]);
  return yield* me.choose(outputs);
}

/** The schedule picks every input and output. */
const chooser = (spec: Spec<number, number, number>): Algorithm =>
  defineAlgorithm({
    name: "chooser",
    memory: () => ({}),
    *process(_, me) {
      for (;;) yield* me.operation(yield* me.choose([0, 1, 2]), answer(me, [0, 1]));
    },
    claims: [linearizable({ spec: () => spec })],
  });

describe("the claim linearizable", () => {
  test("passes a right object, whatever is nested in its operations", async () => {
    const result = await explore(counterWith(oneWriter), { params: { procs: 3 } });
    expect(result).toMatchObject({ verdict: "pass", complete: true });
  });

  test("every search finds a lost update", async () => {
    for (const result of [await explore(racy), await campaign(racy, { seed: 1, runs: 100, shrinkSeconds: 0.01 })]) {
      expect(result.claims).toMatchObject([{ id: "linearizable", verdict: "violated" }]);
    }
  });

  test("names the operation that cannot follow, in the message and in the trace", async () => {
    const schedule = "p0 p1 p0 p1 p1 p0";
    expect((await replay(racy, { schedule })).claims[0].message).toBe(
      `not linearizable: p1's "get" → 1 cannot follow the longest legal order (p0's "add"; p1's "add"), which leaves the state 2`,
    );
    const trace = finish(traceOf(new Instance(racy, undefined, {}), { schedule, claim: "linearizable" }));
    expect(trace.violatedAt).toBe(5);
    expect(trace.operations.filter(({ unplaced }) => unplaced)).toMatchObject([
      { process: 1, input: '"get"', call: 5 },
    ]);
  });

  test("the operation of a crashed process may take effect, or not", async () => {
    const slow = counterWith(function* ([cell], me) {
      function* addAndLinger(): Steps {
        yield* add(cell, me);
        yield* cell.read();
      }
      yield* me.id === 0 ? me.operation("add", addAndLinger()) : me.operation("get", cell.read());
    });
    for (const schedule of ["p0 crash:p0 p1", "p0*2 crash:p0 p1"]) {
      expect((await replay(slow, { schedule })).verdict).toBe("pass");
    }
  });

  test("explore keeps apart runs that differ only in the order of their operations", async () => {
    const stale = counterWith(function* ([cell, other], me) {
      yield* me.id === 0 ? me.operation("get", other.read()) : me.operation("add", cell.write(1));
    });
    expect((await explore(stale)).claims).toMatchObject([{ id: "linearizable", verdict: "violated" }]);
  });

  test.each([0, 40])("judges a run that never ends, after %i right operations", async (right) => {
    const spinning = counterWith(function* ([cell, wrong], me) {
      for (let i = 0; i < right; i++) yield* me.operation("add", add(cell, me));
      if (yield* me.choose([false, true])) return;
      yield* wrong.write(-1);
      yield* me.operation("get", wrong.read());
      for (;;) {
        me.checkpoint(() => "spinning");
        yield* wrong.read();
      }
    });
    const { claims } = await explore(spinning, { params: { procs: 1 }, shrinkSeconds: 0.01 });
    expect(claims).toMatchObject([{ id: "linearizable", verdict: "violated" }]);
  });

  test("after every step of long runs, it agrees with checking the whole history", () => {
    let longest = 0;
    const moves = fc.array(fc.tuple(fc.nat(3), fc.nat(2), fc.nat(1)), { minLength: 90, maxLength: 90 });
    const agrees = fc.property(specs, moves, (spec, moves) => {
      const run = new Run(new Instance(chooser(spec), undefined, { procs: 4 }));
      const history: HistoryOperation<number, number>[] = [];
      const isLegal = (operations: typeof history): boolean =>
        checkLinearizable(spec, operations).verdict === "linearizable";
      for (const [time, [process, input, wanted]] of moves.entries()) {
        const open = history.findIndex((operation) => operation.process === process && operation.return === null);
        if (open < 0) {
          history.push({ process, call: time, return: null, input });
          run.step(process, input);
          run.step(process, 0);
          continue;
        }
        // Legal outputs at first, so that the violations come late.
        history[open] = { ...history[open], return: time, output: wanted };
        if (time < 70 && !isLegal(history)) history[open] = { ...history[open], output: 1 - wanted };
        run.step(process, history[open].output as number);
        expect(run.marks[0].violation === undefined).toBe(isLegal(history));
        if (run.marks[0].violation === undefined) continue;
        longest = Math.max(longest, history.length);
        return;
      }
    });
    fc.assert(agrees, { seed: 1, numRuns: 100 });
    expect(longest).toBeGreaterThan(30);
  });

  test("a return may reorder operations from long before", async () => {
    const queue: Spec<readonly number[], number | "pop", number> = {
      initial: [],
      apply: (items, input, output) =>
        input !== "pop" ? [[...items, input]] : output === items[0] ? [items.slice(1)] : [],
    };
    const popping = (popped: number): Algorithm =>
      defineAlgorithm({
        name: "queue",
        memory: () => ({}),
        *process(_, me) {
          yield* me.operation(me.id, answer(me, [0]));
          for (let item = 2; item < 30 && me.id === 0; item++) yield* me.operation(item, me.choose([0]));
          if (me.id === 0) yield* me.operation("pop", me.choose([popped]));
        },
        claims: [linearizable({ spec: () => queue })],
      });
    const schedule = "p0 p1 p0 p1 p0*29";
    const results = await Promise.all([0, 1, 2].map((popped) => replay(popping(popped), { schedule })));
    expect(results.map(({ verdict }) => verdict)).toEqual(["pass", "pass", "violated"]);
  });

  test("a spent budget is inconclusive", async () => {
    const { claims } = await explore(counterWith(racyBody, 1));
    expect(claims).toMatchObject([{ id: "linearizable", verdict: "inconclusive", cause: "budget" }]);
  });

  test("refuses a specification that is no function of the parameters", () => {
    expect(() => linearizable({ spec: counter as never })).toThrow(/needs `spec`, a function/);
  });
});
