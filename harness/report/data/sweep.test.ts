import { expect, it } from "vitest";
import { csvOf, sweepCsv } from "./csv.ts";
import { scaleFor } from "./scale.ts";
import { boundText, metricsOf, type SweepRecord, shareOfBound } from "./sweep.ts";

/** The work of each algorithm at 10, 100, 1000 … jobs. */
function sweepOf(works: Record<string, number[]>): SweepRecord {
  const points = Object.entries(works).flatMap(([algorithm, values]) =>
    values.map((extreme, i) => ({
      ...{ algorithm, variant: "default", params: { jobs: 10 ** (i + 1) }, runs: 1, verdict: "pass" },
      metrics: [{ name: "work", worst: 1, bound: 2, ratio: 0.5, extreme, extremeBound: 2 * extreme }],
    })),
  );
  return { axis: "jobs", swept: ["jobs"], points } as unknown as SweepRecord;
}

it("says what is flat, how fast the rest grows, and where one series overtakes another for good", () => {
  expect(metricsOf(sweepOf({ a: [1, 100, 10_000], b: [500, 500, 500] }))[0].remarks).toEqual([
    "a goes from 1 to 10,000, like jobs^2.00 over 3 points.",
    "b stays at 500.",
    "b falls below a between jobs 100 and 1,000.",
  ]);
  expect(metricsOf(sweepOf({ a: [1, 9, 1, 1], b: [5, 5, 5, 5] }))[0].crossings).toEqual([
    { low: "a", high: "b", from: 100, to: 1000 },
  ]);
  expect(metricsOf(sweepOf({ a: [1, 5, 2], b: [5, 5, 5] }))[0].crossings).toEqual([]);
});

it.each([
  [[1, 100], "a goes from 1 to 100."],
  [[1, 5000, 100], "a goes from 1 to 100."],
  [[0, 10, 100], "a goes from 0 to 100."],
  // The two ends alone would give 1.00.
  [[10, 80, 1250, 10_000], "a goes from 10 to 10,000, like jobs^1.02 over 4 points."],
])("fits an exponent only to three or more points that lie near a power law: %j", (a, remark) => {
  expect(metricsOf(sweepOf({ a }))[0].remarks).toEqual([remark]);
});

it("shows the extreme with its own bound, but never hides a violation or a bound on negative values", () => {
  const steps = {
    name: "steps",
    direction: "at-most",
    verdict: "pass",
    worst: 13,
    bound: 13,
    extreme: 36,
    extremeBound: 72,
  } as const;
  expect([boundText(steps), shareOfBound(steps)]).toEqual(["≤ 72", 0.5]);
  expect(shareOfBound({ ...steps, verdict: "violated", worst: 26 })).toBe(2);
  const floor = { ...steps, direction: "at-least", extremeBound: -183 } as const;
  expect([boundText(floor), shareOfBound(floor)]).toEqual(["bound below 0", undefined]);
  expect(boundText({ ...floor, extreme: -5 })).toBe("≥ -183");
});

it("writes a row for each point and metric", () => {
  expect(sweepCsv(sweepOf({ "=a": [3] }))).toBe(
    "algorithm,variant,jobs,runs,verdict,metric,worst,bound,curve,ratio,extreme,extremeBound\n'=a,default,10,1,pass,work,1,2,,0.5,3,6\n",
  );
});

it.each([
  ["=1+1", "'=1+1"],
  ["+1", "'+1"],
  ["-1", "'-1"],
  ["@SUM(A1)", "'@SUM(A1)"],
  [" =1", "' =1"],
  ["\t1", `"'\t1"`],
  ['a,"b"\n=c', '"a,""b""\n=c"'],
  ["a;=b", '"a;=b"'],
  [-1, "-1"],
])("writes %j as the CSV cell %j", (value, cell) => {
  expect(csvOf([[value]])).toBe(`${cell}\n`);
});

it("takes a log axis only for values far apart, and keeps 0 on it", () => {
  expect(scaleFor([2, 5], true)).toEqual({ type: "linear", domain: [0, 5] });
  expect(scaleFor([6, 7500], true)).toMatchObject({ type: "log", domain: [1, 10_000] });
  expect(scaleFor([0, 7500], true)).toMatchObject({ type: "symlog", domain: [0, 10_000] });
});
