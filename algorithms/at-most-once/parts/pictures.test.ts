import { expect, test } from "vitest";
import type { Algorithm, ParamValues } from "../../../harness/index.ts";
import { drive } from "../../../harness/run/driver.ts";
import { Instance } from "../../../harness/run/instance.ts";
import { traceOf } from "../../../harness/run/trace/trace.ts";
import iterativeKk from "../iterative-kk.ts";
import kk from "../kk.ts";
import tasJobs from "../tas-jobs.ts";
import writeAll from "../write-all.ts";

async function tiles(
  algorithm: Algorithm,
  params: ParamValues,
  schedule: string,
  variant = "default",
): Promise<string> {
  const trace = await drive(traceOf(new Instance(algorithm, variant, params), { schedule, claim: "wait-free" }));
  return trace.picture?.type === "strip" ? trace.picture.tiles.map((one) => one.tone + (one.text ?? "")).join(" ") : "";
}

const LEVELS = { procs: 2, beta: 2, divisor: 2, jobs: 6 };

test("a strip tells done, stuck and undone jobs apart", async () => {
  expect(await tiles(kk, { procs: 2, jobs: 4 }, "p0 crash:p0 p1*10")).toBe("warning0 good1 empty good1");
  expect(await tiles(tasJobs, { procs: 2, jobs: 2 }, "p0 crash:p0 p1*3")).toBe("warning0 good1");
});

test("a job done twice names both processes", async () => {
  expect(await tiles(kk, { procs: 2, jobs: 3 }, "p1*2 p0*9 p1*2", "late-announce")).toBe("good0 bad0+1 empty");
});

test("an announcement holds a whole super-job", async () => {
  expect(await tiles(iterativeKk, LEVELS, "p0 crash:p0")).toBe("warning0 warning0 warning0 warning0 empty empty");
});

test("Write-All shows who wrote each cell", async () => {
  expect(await tiles(writeAll, LEVELS, "p0*6 crash:p0")).toBe("good0 good0 empty empty empty empty");
});
