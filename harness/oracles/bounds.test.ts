import { describe, expect, test } from "vitest";
import {
  bound,
  type Claim,
  type CompareAndSwap,
  defineAlgorithm,
  explore,
  type Steps,
  stepsPerOperation,
  total,
} from "../index.ts";
import { judged } from "./oracles.testing.ts";

type Memory = { count: CompareAndSwap<number> };

function* increment({ count }: Memory): Steps {
  for (;;) {
    const seen = yield* count.read();
    if (yield* count.compareAndSwap(seen, seen + 1)) return;
  }
}

/** A try is two steps, and each failed try is owed to another's increment. */
const counter = (claim: Claim<Memory>, { rounds = 1, isWrapped = false } = {}) =>
  defineAlgorithm({
    name: "counter",
    memory: (shared) => ({ count: shared.compareAndSwap(0) }),
    *process(memory, me) {
      for (let round = 0; round < rounds; round++)
        yield* isWrapped ? me.operation("outer", me.operation("inner", increment(memory))) : increment(memory);
    },
    claims: [claim],
  });

const value = ({ memory }: { memory: Memory }) => memory.count.value;
const swaps = ({ operation }: { operation: { kind: string } }) => (operation.kind === "update" ? 10 : 0);

describe.each([
  ["bound atMost", (limit: number) => counter(bound("it", { value, atMost: () => limit })), 2, -1],
  ["bound atLeast", (limit: number) => counter(bound("it", { value, atLeast: () => limit })), 1, +1],
  ["total of steps", (limit: number) => counter(total("it", { atMost: () => limit })), 6, -1],
  ["total of costs", (limit: number) => counter(total("it", { cost: swaps, atMost: () => limit })), 30, -1],
  [
    "stepsPerOperation of a whole process",
    (limit: number) => counter(stepsPerOperation("it", { atMost: () => limit }), { rounds: 2 }),
    8,
    -1,
  ],
  [
    "stepsPerOperation of nested operations",
    (limit: number) => counter(stepsPerOperation("it", { atMost: () => limit }), { rounds: 2, isWrapped: true }),
    6,
    -1,
  ],
])("%s", (_, limitedTo, worst, tighter) => {
  test("passes at the worst value, with a witness", async () => {
    const { claim, finding } = await judged(limitedTo(worst));
    expect(claim).toMatchObject({ id: "it", verdict: "pass", worst, bound: worst, tight: true });
    expect(finding).toMatchObject({ kind: "witness", value: worst });
  });

  test("passes with slack", async () => {
    expect((await judged(limitedTo(worst - tighter))).claim).toMatchObject({ verdict: "pass", worst, tight: false });
  });

  test("fails one past it", async () => {
    expect((await judged(limitedTo(worst + tighter))).claim).toMatchObject({
      id: "it",
      verdict: "violated",
      cause: "bound",
    });
  });
});

test("a total with no bound is only measured", async () => {
  expect((await judged(counter(total("length")))).claim).toEqual({
    id: "length",
    verdict: "pass",
    runs: 0,
    direction: "at-most",
    worst: 6,
  });
});

test.each([
  [total("c", { atMost: (() => undefined) as never }), "In the claim c, `atMost` gives undefined"],
  [total("c", { atMost: () => NaN }), "In the claim c, `atMost` gives NaN"],
  [total("c", { cost: () => -1 }), "The cost of a step must be a whole number"],
  [bound("c", { value: () => NaN, atMost: () => 1 }), "The claim c measures NaN against 1"],
  [bound("c", { value: () => 1, atMost: (() => undefined) as never }), "The claim c measures 1 against undefined"],
])("a bound or a metric that is no number is refused (%#)", async (claim, message) => {
  await expect(explore(counter(claim as never))).rejects.toThrow(message);
});
