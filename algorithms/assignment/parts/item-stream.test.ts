import { expect, test } from "vitest";
import type { Algorithm, ParamValues } from "../../../harness/index.ts";
import { drive } from "../../../harness/run/driver.ts";
import { Instance } from "../../../harness/run/instance.ts";
import { traceOf } from "../../../harness/run/trace/trace.ts";
import allocation from "../allocation.ts";
import assignment from "../assignment.ts";
import longLived from "../long-lived-assignment.ts";

/** The tiles of a run's picture, each as "item tone text". */
async function strip(algorithm: Algorithm, variant: string, params: ParamValues, schedule: string): Promise<string[]> {
  const { picture } = await drive(traceOf(new Instance(algorithm, variant, params), { schedule, claim: "wait-free" }));
  if (picture?.type !== "strip") throw new Error("no strip was drawn");
  return picture.tiles.map(({ tone, text = "" }, i) => `${picture.first + i} ${tone} ${text}`.trim());
}

test("the stream shows the n + 2 items blocked by groups of 1, 2 and 1", async () => {
  const tiles = await strip(longLived, "default", { procs: 2, rounds: 3 }, "p1*7 p0 crash:p0 p1 p1=1 p1*12");
  expect(tiles).toEqual(["1 good 1.0", "2 warning", "3 warning", "4 warning", "5 good 1.1", "6 warning", "7 good 1.2"]);
});

test("an item with two owners names both", async () => {
  const tiles = await strip(assignment, "printed", { procs: 3 }, "p0*7 p1*7 p2*7");
  expect(tiles).toEqual(["1 good 0", "2 bad 1+2", "3 good 1", "4 good 1", "5 good 2"]);
});

test("an item out of range, or left over with nobody stopped, is bad and not blocked", async () => {
  expect(await strip(assignment, "item-zero", { procs: 1 }, "p0*7")).toEqual(["0 bad 0", "1 good 0"]);
  const leftOver = await strip(assignment, "short-shares", { procs: 1, first: 3 }, "p0*7");
  expect(leftOver).toEqual(["1 good 0", "2 bad", "3 good 0"]);
});

test("an allocation shows the first f(k) items", async () => {
  const tiles = await strip(allocation, "default", { procs: 3, first: 2 }, "p2 p0 crash:p0 crash:p1");
  expect(tiles).toEqual(["1 good 2", "2 good 2", "3 empty"]);
});
