import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { UsageError } from "../../model/basics/errors.ts";
import { checkLinearizable } from "./check-linearizable.ts";
import { register, specs } from "./linearizable.testing.ts";
import { type HistoryOperation, linearize, type Spec } from "./linearization.ts";

type Op = HistoryOperation<number, number>;

/** Tries every order, and gives the most completed operations that a legal one places. */
function mostPlaced(spec: Spec<number, number, number>, left: readonly Op[], state = spec.initial): number {
  let most = 0;
  for (const op of left) {
    if (left.some((other) => other.return !== null && other.return < op.call)) continue;
    const pending = op.return === null;
    const rest = left.filter((other) => other !== op);
    for (const next of spec.apply(state, op.input, pending ? undefined : op.output, pending)) {
      most = Math.max(most, (pending ? 0 : 1) + mostPlaced(spec, rest, next));
    }
  }
  return most;
}

const histories = fc.array(
  fc.tuple(fc.nat(8), fc.option(fc.nat(4), { freq: 4 }), fc.nat(2), fc.nat(1)).map(
    ([call, length, input, output]): Op => ({
      process: 0,
      call,
      return: length === null ? null : call + length,
      input,
      output,
    }),
  ),
  { maxLength: 7, size: "max" },
);

type Access = HistoryOperation<number | "read", number>;
const write = (call: number, end: number | null, input: number): Access => ({ process: 0, call, return: end, input });
const read = (call: number, end: number, output: number): Access => ({
  process: 1,
  call,
  return: end,
  input: "read",
  output,
});
const verdictOf = (...history: Access[]): string => checkLinearizable(register, history).verdict;

describe("checkLinearizable", () => {
  test("agrees with brute force on the verdict and the longest prefix, and its orders are legal", () => {
    const seen = { linearizable: 0, "not-linearizable": 0, unknown: 0 };
    const agrees = fc.property(specs, histories, (spec, history) => {
      const result = checkLinearizable(spec, history);
      seen[result.verdict]++;
      expect(linearize(spec, history, spec.initial, Infinity, 0).verdict).toBe(result.verdict);
      const completed = (ops: readonly Op[]): number => ops.filter((op) => op.return !== null).length;
      const most = mostPlaced(spec, history);
      expect(result.verdict === "linearizable").toBe(most === completed(history));
      const order = (result.verdict === "linearizable" ? result.order : result.prefix).map((i) => history[i]);
      expect(completed(order)).toBe(most);
      let states = [spec.initial];
      let left = history;
      for (const op of order) {
        expect(left.includes(op) && left.every((other) => (other.return ?? Infinity) >= op.call)).toBe(true);
        left = left.filter((other) => other !== op);
        const output = op.return === null ? undefined : op.output;
        states = [...new Set(states.flatMap((state) => spec.apply(state, op.input, output, op.return === null)))];
      }
      expect(states).not.toEqual([]);
      if (result.verdict === "linearizable") return;
      const unplaced = history[result.unplaced];
      expect(states).toContain(result.state);
      expect(left).toContain(unplaced);
      expect(spec.apply(result.state, unplaced.input, unplaced.output, false)).toEqual([]);
    });
    fc.assert(agrees, { seed: 1, numRuns: 1000 });
    expect(seen.unknown).toBe(0);
    expect(Math.min(seen.linearizable, seen["not-linearizable"])).toBeGreaterThan(150);
  });

  test("operations that touch are concurrent", () => {
    expect(verdictOf(write(0, 1, 7), read(1, 2, 0))).toBe("linearizable");
    expect(verdictOf(write(0, 1, 7), read(1.5, 2, 0))).toBe("not-linearizable");
  });

  test("a pending operation takes effect after its call, once, or never", () => {
    expect(verdictOf(write(0, null, 7), read(1, 2, 0))).toBe("linearizable");
    expect(verdictOf(write(0, null, 7), read(1, 2, 0), read(3, 4, 7))).toBe("linearizable");
    expect(verdictOf(write(0, null, 7), read(1, 2, 7), read(3, 4, 0))).toBe("not-linearizable");
    expect(verdictOf(write(3, null, 7), read(1, 2, 7))).toBe("not-linearizable");
  });

  test("gives the longest legal prefix and the operation that cannot follow", () => {
    expect(checkLinearizable(register, [read(4, 5, 0), write(0, null, 7), read(1, 2, 7)])).toMatchObject({
      prefix: [1, 2],
      state: 7,
      unplaced: 0,
      reason: `p1's "read" → 0 cannot follow the longest legal order (p0's 7 (pending); p1's "read" → 7), which leaves the state 7`,
    });
  });

  test("a spent budget gives unknown, and memoizing keeps 12 concurrent writes far below 12! steps", () => {
    const history = [...Array.from({ length: 12 }, (_, i) => write(0, 1, i % 2)), read(2, 3, 5)];
    const { verdict, steps } = checkLinearizable(register, history);
    expect(verdict).toBe("not-linearizable");
    expect(steps).toBeLessThan(12 * 2 ** 13);
    expect(checkLinearizable(register, history, { budget: 100 })).toMatchObject({
      verdict: "unknown",
      steps: 100,
      prefix: { length: 12 },
      unplaced: 12,
      reason: `the search for a linearization spent its budget of 100 steps, and had found no place for p1's "read" → 5`,
    });
  });

  test("any budget gives the verdict of the full search, or unknown", () => {
    const cautious = fc.property(specs, histories, fc.nat(12), (spec, history, budget) => {
      const { verdict, steps } = checkLinearizable(spec, history);
      expect(checkLinearizable(spec, history, { budget }).verdict).toBe(budget < steps ? "unknown" : verdict);
    });
    fc.assert(cautious, { seed: 1, numRuns: 200 });
  });

  test("with little memory it forgets dead ends, and takes more steps to the same verdict", () => {
    const history = [...Array.from({ length: 7 }, (_, i) => write(0, 1, i)), read(2, 3, -1)];
    const [little, much] = [4000, 1e6].map((memory) => linearize(register, history, 0, Infinity, memory));
    expect([little.verdict, much.verdict]).toEqual(["not-linearizable", "not-linearizable"]);
    expect(little.steps).toBeGreaterThan(2 * much.steps);
  });

  test("timed-out writes do not cost a step for each of their subsets", () => {
    const history = [...Array.from({ length: 40 }, (_, i) => write(0, null, i + 1)), read(2, 3, -1)];
    expect(checkLinearizable(register, history, { budget: 100_000 }).verdict).toBe("not-linearizable");
  });

  test("takes a history far longer than the stack is deep", () => {
    const history = Array.from({ length: 20_000 }, (_, i) => write(2 * i, 2 * i + 1, i));
    expect(checkLinearizable(register, history)).toMatchObject({ verdict: "linearizable", steps: 20_000 });
    expect(checkLinearizable(register, [...history, read(1e6, 1e6, 3)])).toMatchObject({ unplaced: 20_000 });
  });

  test("takes thousands of concurrent operations, completed or pending", () => {
    const history = Array.from({ length: 20_000 }, (_, i) => (i % 2 ? write(i, null, i) : write(i, i + 4000, i)));
    expect(checkLinearizable(register, history)).toMatchObject({ verdict: "linearizable", steps: 10_000 });
  });

  const one = [write(0, 1, 1)];
  test.each([
    [undefined, one, {}, /object with `initial`/],
    [{ apply: () => [] }, one, {}, /object with `initial`/],
    [{ initial: new Date(0), apply: () => [] }, one, {}, /initial state.*Date/],
    [{ initial: 0, apply: () => true }, one, {}, /returns no array/],
    [{ initial: [], apply: (state: number[]) => [state.push(1)] }, one, {}, /States are frozen/],
    [register, "history", {}, /array of operations/],
    [register, [null], {}, /Operation 0 .* is no object/],
    [register, [...one, write(Number.NaN, 1, 1)], {}, /Operation 1 .* `call` NaN/],
    [register, [{ process: 0, call: 0, input: 1 }], {}, /`return` undefined.* null while pending/],
    [register, [write(2, 1, 1)], {}, /returns at 1, before its call at 2/],
    [register, one, { budget: -1 }, /budget is a whole number/],
    [register, [{ call: 0, return: 1, input: 1 }], {}, /`process` undefined/],
    [register, one, { budgt: 1 }, /Did you mean "budget"/],
    [register, one, 100, /options must be an object/],
  ])("names what is wrong with malformed input %#", (spec, history, options, message) => {
    const check = (): unknown => checkLinearizable(spec as never, history as never, options as never);
    expect(check).toThrow(UsageError);
    expect(check).toThrow(message);
  });
});
