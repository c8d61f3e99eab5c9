import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { THOROUGH } from "../../../harness/effort.testing.ts";
import { type Algorithm, bound, campaign, explore, replay } from "../../../harness/index.ts";
import { claimOf, QUICK, UNTIL_FOUND } from "../family.testing.ts";
import iterativeKk from "../iterative-kk.ts";
import writeAll from "../write-all.ts";
import type { LevelMemory } from "./iterate.ts";
import { type LevelParams, map, sizesOf } from "./levels.ts";

const TINY = { procs: 2, beta: 3, divisor: 2, jobs: 8 };
const PAPER = { procs: 2, jobs: 4096, levels: 1 };
const levelParams = (given: Partial<LevelParams>): LevelParams => ({
  ...PAPER,
  beta: 12,
  divisor: 1,
  crashes: 1,
  variant: "default",
  ...given,
});

describe("the sizes", () => {
  test("are the paper's own where its formulas give whole numbers that nest", () => {
    expect(sizesOf(levelParams({}))).toEqual([24, 12, 1]);
  });

  test("are rounded up to nest, except in `unnested`", () => {
    expect(sizesOf(levelParams({ jobs: 300 }))).toEqual([18, 9, 1]);
    expect(sizesOf(levelParams({ jobs: 300, variant: "unnested" }))).toEqual([17, 9, 1]);
  });

  test("let `map` split the jobs of a super-job exactly, at every level", () => {
    const upTo = (max: number) => fc.integer({ min: 1, max });
    const instances = fc.record({ procs: upTo(20), jobs: upTo(3000), levels: upTo(4), divisor: upTo(8) });
    const splits = fc.property(instances, fc.nat(), (given, pick) => {
      const sizes = sizesOf(levelParams(given));
      expect(sizes).toHaveLength(given.levels + 2);
      for (let level = 1; level < sizes.length; level++) {
        const [from, to, n] = [sizes[level - 1], sizes[level], given.jobs];
        const superJob = 1 + (pick % Math.ceil(n / from));
        expect(map(superJob, from, to, n).flatMap((part) => map(part, to, 1, n))).toEqual(map(superJob, from, 1, n));
      }
    });
    fc.assert(splits, { seed: 1 });
  });
});

describe.each([iterativeKk, writeAll])("$name", (algorithm) => {
  test.runIf(THOROUGH).each(THOROUGH ? [2, 3, 4] : [2])(
    "as printed, livelocks under a general adversary with the paper's own parameters and %i processes",
    async (procs) => {
      const variant = "printed";
      const options = { ...QUICK, ...UNTIL_FOUND, claim: "wait-free", params: { ...PAPER, procs }, variant };
      const result = await campaign(algorithm, { ...options, adversary: "lockstep", adversaryOptions: { abreast: 2 } });
      expect(claimOf(result, "wait-free")).toMatchObject({ verdict: "violated", cause: "cycle" });
      const [finding] = result.findings.filter(({ kind }) => kind === "violation");
      expect(claimOf(await replay(algorithm, { ...finding, variant }), "wait-free")?.cause).toBe("cycle");
    },
  );

  test.runIf(THOROUGH)("once repaired, has no cycle on an instance where the printed one has", async () => {
    const printed = await explore(algorithm, { params: TINY, variant: "printed", claim: "wait-free" });
    expect(claimOf(printed, "wait-free")?.cause).toBe("cycle");
    const repaired = await explore(algorithm, { params: TINY });
    expect(repaired).toMatchObject({ verdict: "pass", complete: true, longestRun: expect.any(Number) });
  });

  test.each([1, 2, 3, 4])("keeps every claim and its bounds on cost with %i processes", async (procs) => {
    const params = { procs, jobs: 20 + 25 * procs ** 2, levels: 2, divisor: 2 * procs };
    const result = await campaign(algorithm, { ...QUICK, params, runs: procs < 4 ? 22 : 11 });
    expect(result.verdict).toBe("pass");
    expect(claimOf(result, "work")?.bound).toEqual(expect.any(Number));
  });
});

test("with sizes that do not nest, a job is performed twice", async () => {
  const params = { procs: 2, beta: 2, divisor: 2, jobs: 5 };
  const result = await explore(iterativeKk, { params, variant: "unnested", claim: "at-most-once" });
  expect(claimOf(result, "at-most-once")?.verdict).toBe("violated");
  expect((await explore(iterativeKk, { params })).verdict).toBe("pass");
});

test("with the paper's own β and sizes, a lone process performs job 118 twice unless the sizes nest", async () => {
  const params = { procs: 2, levels: 1, beta: 12, divisor: 1, jobs: 300 };
  const solo = { params, schedule: "p0*51" };
  expect(claimOf(await replay(iterativeKk, { ...solo, variant: "unnested" }), "at-most-once")).toMatchObject({
    verdict: "violated",
    message: "p0 performs job 118, which was already performed",
  });
  expect(claimOf(await replay(iterativeKk, solo), "at-most-once")?.verdict).not.toBe("violated");
  expect((await campaign(iterativeKk, { ...QUICK, params, runs: 14 })).verdict).toBe("pass");
});

test("the repair records every super-job that it leaves behind, and the printed algorithm does not", async () => {
  const unrecorded = bound<LevelMemory, LevelParams, unknown>("unrecorded", {
    atMost: ({ params }) => params.beta + params.procs - 2,
    value({ memory, params }) {
      const recorded = new Set<number>();
      for (const [level, size] of sizesOf(params).entries()) {
        const done = memory.done.at(level);
        for (let p = 0; p < params.procs; p++)
          for (let at = 1; done.at(p, at).value > 0; at++)
            for (const job of map(done.at(p, at).value, size, 1, params.jobs)) recorded.add(job);
      }
      return params.jobs - recorded.size;
    },
  });
  const watched = {
    ...iterativeKk,
    variants: { printed: { about: "", violates: "unrecorded" } },
    claims: [unrecorded],
    scoreboard: {},
  };
  const options = { ...QUICK, params: { procs: 4, beta: 4, jobs: 120, divisor: 4 }, adversary: "stall", runs: 40 };
  expect((await campaign(watched as Algorithm, options)).verdict).toBe("pass");
  expect((await campaign(watched as Algorithm, { ...options, variant: "printed" })).verdict).toBe("violated");
});
