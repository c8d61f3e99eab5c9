import fc from "fast-check";
import { expect, test } from "vitest";
import { claimOf, QUICK } from "../algorithms/at-most-once/family.testing.ts";
import kk from "../algorithms/at-most-once/kk.ts";
import tasJobs from "../algorithms/at-most-once/tas-jobs.ts";
import writeAll from "../algorithms/at-most-once/write-all.ts";
import { campaign, explore, UsageError, worst } from "../harness/index.ts";

const instances = fc
  .tuple(fc.integer({ min: 1, max: 8 }), fc.nat(40), fc.nat(60))
  .map(([procs, overM, overLeast]) => ({ procs, beta: procs + overM, jobs: 2 * procs + overM - 1 + overLeast }));

test.each(["stall", "kk-worst"])("%s leaves exactly β + m − 2 jobs undone, in its first run", async (adversary) => {
  const property = fc.asyncProperty(instances, fc.nat(), async (params, seed) => {
    const result = await campaign(kk, { ...QUICK, seed, params, adversary, claim: "effectiveness", runs: 1 });
    expect(params.jobs - Number(claimOf(result, "effectiveness")?.worst)).toBe(params.beta + params.procs - 2);
  });
  const examples: [{ procs: number; beta: number; jobs: number }, number][] = [
    [{ procs: 4, beta: 4, jobs: 100 }, 1],
    [{ procs: 5, beta: 5, jobs: 9 }, 1],
  ];
  await fc.assert(property, { seed: 1, numRuns: 30, examples });
});

test.each([2, 3])("kk-worst causes more collisions than random at β = 3m², for m = %i", async (procs) => {
  const most = async (adversary: string, runs: number): Promise<number> => {
    const params = { procs, beta: 3 * procs ** 2, jobs: 300 };
    const result = await campaign(kk, { ...QUICK, params, adversary, claim: "collisions", runs });
    expect(result.verdict).toBe("pass");
    return Number(claimOf(result, "collisions")?.worst);
  };
  expect(await most("kk-worst", 2)).toBeGreaterThan(await most("random", 20));
});

test.each([
  ["work", explore, { procs: 2, beta: 12, jobs: 16, crashes: 0 }],
  ["work", worst, { procs: 3, beta: 27, jobs: 40 }],
  ["collisions", worst, { procs: 2, beta: 12, jobs: 50 }],
])("kk-worst forces as much %s as another search finds (%#)", async (claim, search, params) => {
  const options = { ...QUICK, params, claim };
  const other = await (search === worst ? worst(kk, { ...options, runs: 500 }) : explore(kk, { params, claim }));
  const own = await campaign(kk, { ...options, adversary: "kk-worst", runs: 300 });
  expect(claimOf(own, claim)?.worst).toBeGreaterThanOrEqual(Number(claimOf(other, claim)?.worst));
});

test.each([
  ["printed", "violated"],
  ["default", "pass"],
])("by leaving one of 4 processes behind, kk-worst finds write-all's %s variant %s", async (variant, verdict) => {
  const options = { ...QUICK, variant, params: { procs: 4 }, adversary: "kk-worst", claim: "wait-free", runs: 6 };
  expect((await campaign(writeAll, options)).verdict).toBe(verdict);
});

test("kk-worst is refused on another algorithm, and left out of its mix", async () => {
  const refused = campaign(tasJobs, { adversary: "kk-worst", runs: 1 });
  await expect(refused).rejects.toThrow(UsageError);
  await expect(refused).rejects.toThrow(/kk-worst cannot play against tas-jobs: it understands only the KK family/);
  const mixed = await campaign(tasJobs, { ...QUICK, params: { procs: 2, jobs: 2 }, runs: 50 });
  const players = Object.keys(claimOf(mixed, "effectiveness")?.distribution?.byAdversary ?? {});
  expect(players).toContain("stall");
  expect(players).not.toContain("kk-worst");
});
