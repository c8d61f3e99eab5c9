import { describe, expect, it } from "vitest";
import { ADVERSARIES } from "../../../adversaries/index.ts";
import { ALGORITHMS } from "../../../algorithms/index.ts";
import { parseValues } from "../../cli/flags/lists.ts";
import { defineAlgorithm, monitor } from "../../index.ts";
import { runSweep, type Sweep } from "./sweep.ts";
import { type GridSettings, gridOf } from "./sweep-grid.ts";

const builtIn = (wanted: string) => ALGORITHMS.find(({ name }) => name === wanted);

function grid(names: string, params: GridSettings["params"], more: Partial<GridSettings> = {}, adversary = "stall") {
  const adversaries = ADVERSARIES.filter(({ name }) => name === adversary);
  const contestants = names.split(",").map((name) => ({ algorithm: builtIn(name), adversaries }));
  return gridOf(contestants, { params, seed: 1, ...more });
}

const worstOf = ({ points }: Sweep, metric: string) =>
  points.map(({ metrics }) => metrics.find(({ name }) => name === metric)?.worst as number);

describe("a sweep", () => {
  it("finds that kk's loss does not grow with the jobs, and that static-split's does", async () => {
    const sweep = await runSweep(grid("kk,static-split", { procs: [4], jobs: [40, 400] }), { runs: 20 });
    const [few, many, splitFew, splitMany] = worstOf(sweep, "loss");
    expect([sweep.verdict, sweep.axis, few, many]).toEqual(["pass", "jobs", 6, 6]);
    expect(splitMany).toBeGreaterThan(9 * splitFew);
    expect(sweep.points[0].metrics[0]).toMatchObject({ name: "loss", bound: 6, ratio: 1 });
  });

  it("finds that iterative-kk does less work than kk on many jobs", async () => {
    const sweep = await runSweep(grid("kk,iterative-kk", { procs: [2], jobs: [5000] }, {}, "random"), { runs: 3 });
    const [plain, iterative] = worstOf(sweep, "work");
    expect(iterative).toBeLessThan(plain / 2);
  });

  it.each([
    [
      "at-most",
      [
        [13, 13],
        [36, 90],
        [36, 77],
        [20, 77],
      ],
      { worst: 13, bound: 13, ratio: 1, extreme: 36, extremeBound: 77 },
    ],
    [
      "at-least",
      [
        [9, 9],
        [4, 1],
        [4, 2],
        [6, 2],
      ],
      { worst: 9, bound: 9, ratio: 1, extreme: 4, extremeBound: 2 },
    ],
  ] as const)(
    "gives the `extreme` of a run in which another value is nearer to its bound: %s",
    async (direction, measured, metric) => {
      const algorithm = defineAlgorithm({
        name: "measured",
        memory: (shared) => ({ x: shared.register(0) }),
        *process({ x }) {
          yield* x.write(1);
        },
        claims: [
          monitor("size", {
            direction,
            onEnd(judge) {
              for (const [value, bound] of measured) judge.measure(value, bound);
            },
          }),
        ],
      });
      const contestant = { algorithm, adversaries: ADVERSARIES.filter(({ name }) => name === "random") };
      const { points } = await runSweep(gridOf([contestant], { params: { procs: [2] }, seed: 1 }), { runs: 2 });
      expect(points[0].metrics).toMatchObject([metric]);
    },
  );

  it("takes the gravest verdict of its points", async () => {
    const sweep = await runSweep(
      grid("kk", { procs: [2], jobs: [3] }, { variants: ["default", "late-announce"] }, "random"),
      {
        runs: 200,
        shrinkSeconds: 0.01,
      },
    );
    expect([sweep.verdict, ...sweep.points.map(({ result }) => result.verdict)]).toEqual([
      "violated",
      "pass",
      "violated",
    ]);
    expect((await runSweep(grid("kk", { jobs: [8, 400] }, { maxSteps: 300 }), { runs: 2 })).verdict).toBe(
      "inconclusive",
    );
  });

  it("is inconclusive when it is interrupted", async () => {
    const sweep = await runSweep(grid("kk", { jobs: [8, 9] }), { signal: AbortSignal.abort() });
    expect(sweep).toMatchObject({ verdict: "inconclusive", notes: ["Interrupted after 0 of 2 points."] });
  });
});

describe("a grid", () => {
  it("names each default that differs between the algorithms, and no other", () => {
    expect(grid("kk,iterative-kk", { jobs: [50, 100] }).unlike).toEqual([
      "The defaults differ: procs is 4 for kk, 3 for iterative-kk. Give --procs to make them equal.",
      "The defaults differ: beta is 4 for kk, 27 for iterative-kk. Give --beta to make them equal.",
    ]);
    expect(grid("kk,iterative-kk", { procs: [2, 3], jobs: [50] }).unlike).toEqual([
      expect.stringContaining("at procs 2, beta is 2 for kk, 12 for iterative-kk."),
    ]);
    expect(grid("kk,iterative-kk", { procs: [2, 3], beta: [27], jobs: [50] }).unlike).toEqual([]);
    expect(grid("kk", { procs: [2, 3] }, { variants: ["default", "late-announce"] }).unlike).toEqual([]);
  });

  it("skips an impossible combination, and says so", () => {
    const { plans, skipped } = grid("kk", { procs: [2, 3], crashes: [1, 2] });
    expect(plans).toHaveLength(3);
    expect(skipped).toEqual([expect.stringContaining("Skipped kk with procs 2, crashes 2")]);
  });

  it.each([
    [{}, {}, "sweep needs a list or range"],
    [{ procs: [2, 3], crashes: [1, 7] }, {}, "--crashes must be less than --procs"],
    [{ jobs: [...Array(2001).keys()] }, {}, "the limit is 2000"],
    [{ jobs: [5] }, { axis: "job" }, 'Did you mean "jobs"'],
  ])("refuses bad input: %#", (params, more, message) => {
    expect(() => grid("kk", params, more)).toThrow(message);
  });

  it("reads lists and ranges", () => {
    const valuesOf = (text: string) => parseValues("jobs", text, { default: 1 });
    expect(valuesOf("1e3,2..4,10..30:10")).toEqual([2, 3, 4, 10, 20, 30, 1000]);
    expect(valuesOf("10..1000:x10")).toEqual([10, 100, 1000]);
    expect(() => valuesOf("1,000")).toThrow("a comma separates values");
    expect(() => valuesOf("0..8:x2")).toThrow("never gets to 8");
    expect(() => valuesOf("1..1e9")).toThrow("over 2000 values");
    expect(() => valuesOf("1,,2")).toThrow("an empty item");
  });
});
