import { describe, expect, test } from "vitest";
import {
  type CompareAndSwap,
  deadlockFree,
  defineAlgorithm,
  lockFree,
  type Process,
  type Steps,
  starvationFree,
  waitFree,
} from "../index.ts";
import { judged } from "./oracles.testing.ts";

type Body = (cell: CompareAndSwap<number>, me: Process<unknown>) => Steps;

const ALL = [waitFree(), lockFree(), starvationFree(), deadlockFree()];

const running = (body: Body, claims = ALL) =>
  defineAlgorithm({
    name: "progress",
    params: { crashes: { default: 0 } },
    memory: (shared) => ({ cell: shared.compareAndSwap(0) }),
    process: ({ cell }, me) => body(cell, me),
    claims,
  });

/** Each retries until it flips the cell, for ever. */
const flipping: Body = function* (cell, me) {
  for (;;) {
    me.checkpoint(() => "top");
    const seen = yield* cell.read();
    if (yield* cell.compareAndSwap(seen, 1 - seen)) me.progress();
  }
};

/** Each retries until nobody overwrites it. */
const duelling: Body = function* (cell, me) {
  do {
    me.checkpoint(() => "top");
    yield* cell.write(me.id);
  } while ((yield* cell.read()) !== me.id || (yield* cell.read()) !== me.id);
};

const handingOver: Body = function* (cell, me) {
  yield* me.id === 0 ? cell.write(1) : cell.until((value) => value === 1);
};

const spinningForHandOver: Body = function* (cell, me) {
  if (me.id === 0) return yield* cell.write(1);
  do me.checkpoint(() => "spin");
  while ((yield* cell.read()) === 0);
};

const waitingForEachOther: Body = function* (cell, me) {
  yield* me.until(() => cell.value === 1);
  yield* cell.write(1);
};

const flippingUntilHeads: Body = function* (_, me) {
  do me.checkpoint(() => "flip");
  while ((yield* me.coin()) === 0);
};

const writing: Body = function* (cell) {
  yield* cell.write(1);
};

test.each([
  ["a write", writing, []],
  ["a compare-and-swap loop", flipping, ["wait-free", "starvation-free"]],
  ["a duel", duelling, ["wait-free", "lock-free", "starvation-free", "deadlock-free"]],
  ["a wait that a fair schedule ends", handingOver, ["wait-free", "lock-free"]],
  ["a spin that a fair schedule ends", spinningForHandOver, ["wait-free", "lock-free"]],
  ["a circular wait", waitingForEachOther, ["wait-free", "lock-free", "starvation-free", "deadlock-free"]],
])("%s violates just the conditions that it should", async (_, body, violated) => {
  const expected = ALL.map(({ id }) => [id, violated.includes(id) ? "violated" : "pass"]);
  expect((await judged(running(body))).verdicts).toEqual(Object.fromEntries(expected));
});

test("starvation is shown on a fair cycle", async () => {
  const { claim, finding } = await judged(running(flipping, [starvationFree()]));
  expect(claim).toMatchObject({ id: "starvation-free", cause: "cycle" });
  expect(finding.message).toMatch(/repeats on a fair cycle of \d+ steps, in which p\d makes no progress/);
});

describe("a deadlock", () => {
  test("is a violation even if nothing is claimed of it", async () => {
    const { verdicts, finding } = await judged(running(waitingForEachOther, []));
    expect(verdicts).toMatchObject({ "deadlock-free": "violated" });
    expect(finding.message).toBe("deadlock: p0 and p1 wait for ever");
  });

  test("names the crash that causes it", async () => {
    const { finding } = await judged(running(handingOver, [deadlockFree()]), { crashes: 1 });
    expect(finding).toMatchObject({ claim: "deadlock-free", schedule: "crash:p0" });
    expect(finding.message).toBe("deadlock: p1 waits for ever, after the crash of p0 (--crashes 0 rules crashes out)");
  });
});

test("a cycle through coin flips refutes wait-freedom, but not with probability 1", async () => {
  const claims = [waitFree(), waitFree({ id: "almost-surely", almostSurely: true })];
  const { verdicts } = await judged(running(flippingUntilHeads, claims), { procs: 1 });
  expect(verdicts).toEqual({ "wait-free": "violated", "almost-surely": "pass" });
});
