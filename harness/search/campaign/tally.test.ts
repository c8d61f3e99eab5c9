import { serialize } from "node:v8";
import { expect, test } from "vitest";
import { ADVERSARIES } from "../../../adversaries/index.ts";
import { atEnd, bound, defineAlgorithm, monitor } from "../../authoring.ts";
import { MAX_OUTPUTS } from "../../model/result.ts";
import { finish } from "../../run/task.ts";
import { Plan } from "../plan.ts";
import { playBatch, WHOLE } from "./batch.ts";
import { Sampler } from "./sampler.ts";
import { emptyTally, merge, spanOf, type Tally } from "./tally.ts";

/** Nearly every run has an output, a value and a reason that no other has. */
const scattered = defineAlgorithm({
  name: "scattered",
  params: { procs: { default: 1 } },
  memory: () => ({}),
  *process(_, me) {
    return 10_000 * (yield* me.coin(100)) + 100 * (yield* me.coin(100)) + (yield* me.coin(100));
  },
  output: 0,
  claims: [
    bound("value", { value: ({ outputs }) => (outputs[0] ?? 0) / 7, atMost: () => 1e6 }),
    atEnd("rare", ({ outputs }) => outputs[0] % 50 !== 0),
    monitor("undecided", { onEnd: (judge) => judge.unknown(`no idea about ${judge.outputs[0]}`) }),
  ],
  outcomePicture: () => undefined,
});

function played(from: number, to: number, tally = emptyTally()): Tally {
  const random = ADVERSARIES.filter(({ name }) => name === "random");
  const sampler = new Sampler(new Plan(scattered, random, { seed: 1, params: { procs: 1 } }));
  const never = () => false;
  finish(playBatch(sampler, tally, { from, to, shard: WHOLE, deadline: Infinity }, { enough: never, aborted: never }));
  return tally;
}

test("a tally does not grow with the number of runs", () => {
  const tally = played(0, 1500);
  const size = serialize(tally).length;
  played(1500, 6000, tally);
  expect([tally.runs, tally.outputs.size]).toEqual([6000, MAX_OUTPUTS]);
  expect(serialize(tally).length).toBeLessThan(1.02 * size);
});

test("batches merge into the same tally in any order", () => {
  const parts = [played(700, 1200), played(0, 1), played(1, 700)];
  for (const order of [parts, parts.toReversed()]) {
    const merged = emptyTally();
    for (const part of order) merge(merged, part);
    expect(merged).toEqual(played(0, 1200));
  }
});

test("the span takes in a violation that came after a gap", () => {
  const tally = played(5000, 5300);
  expect(spanOf(tally)).toBeGreaterThan(tally.claims.get("rare")?.violation?.index as number);
  expect(spanOf(tally)).toBeLessThanOrEqual(5300);
});
