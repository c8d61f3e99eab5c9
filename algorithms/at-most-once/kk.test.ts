import { describe, expect, test } from "vitest";
import { THOROUGH } from "../../harness/effort.testing.ts";
import { campaign, explore, runSchedule } from "../../harness/index.ts";
import { claimOf, QUICK, UNTIL_FOUND } from "./family.testing.ts";
import kk from "./kk.ts";

describe("the exact worst effectiveness", () => {
  test.each([
    { procs: 2, beta: 2, jobs: 6, crashes: 1, worst: 4 },
    { procs: 2, beta: 2, jobs: 6, crashes: 0, worst: 4 },
    { procs: 3, beta: 3, jobs: 5, crashes: 2, worst: 1 },
    ...(THOROUGH ? [2, 0] : []).map((crashes) => ({ procs: 3, beta: 3, jobs: 6, crashes, worst: 2 })),
  ])("meets Theorem 4.4 for n $jobs, m $procs, β $beta, f $crashes", async ({ worst, ...params }) => {
    const result = await explore(kk, { params });
    expect(result).toMatchObject({ verdict: "pass", complete: true });
    expect(claimOf(result, "effectiveness")).toMatchObject({ worst, tight: true });
  });

  test.each([
    { procs: 2, beta: 2, jobs: 2, crashes: 1, worst: 1, bound: 0 },
    { procs: 2, beta: 2, jobs: 2, crashes: 0, worst: 2, bound: 0 },
    { procs: 2, beta: 4, jobs: 5, crashes: 0, worst: 2, bound: 1 },
  ])("is above it for n $jobs, m $procs, β $beta, f $crashes", async ({ worst, bound, ...params }) => {
    expect(claimOf(await explore(kk, { params }), "effectiveness")).toMatchObject({ verdict: "pass", worst, bound });
  });
});

describe.each([
  { variant: "late-announce", jobs: 3, steps: 13 },
  { variant: "done-before-try", jobs: 4, steps: 15 },
])("$variant", ({ variant, jobs, steps }) => {
  const claim = "at-most-once";

  test(`needs ${jobs} jobs and ${steps} steps`, async () => {
    expect((await explore(kk, { variant, params: { procs: 2, jobs: jobs - 1 } })).verdict).toBe("pass");
    const { findings } = await explore(kk, { variant, claim, params: { procs: 2, jobs } });
    expect(findings).toMatchObject([{ kind: "violation", claim, steps, shortest: true }]);
  });

  test.runIf(THOROUGH)(
    "is found with no adversary and no parameters given, and shrunk, for seeds 1 to 20",
    async () => {
      for (let seed = 1; seed <= 20; seed++) {
        const { findings } = await campaign(kk, { ...UNTIL_FOUND, variant, claim, seed });
        expect(findings, `seed ${seed}`).toMatchObject([{ kind: "violation", claim }]);
        expect(findings[0].steps, `seed ${seed}`).toBeLessThanOrEqual(1.25 * steps);
      }
    },
  );
});

describe("with β < m", () => {
  const params = { procs: 2, beta: 1, jobs: 3 };

  test("no job is performed twice, though a run can go on for ever", async () => {
    const result = await explore(kk, { params });
    expect(result).toMatchObject({ verdict: "pass", complete: true });
    expect(claimOf(result, "at-most-once")?.verdict).toBe("pass");
    expect(result.longestRun).toBeUndefined();
  });

  test("neither termination nor effectiveness is claimed", async () => {
    const { claims } = await campaign(kk, { ...QUICK, params, adversary: "random", runs: 1 });
    expect(claims.map(({ id }) => id)).toEqual(["at-most-once", "steps", "work"]);
  });
});

describe("the metrics", () => {
  // p1 chooses job 12 at the start. p0 takes 5 steps a job, and so gets there after 55.
  test.each([
    ["none while the choices differ", "p0*5 p1*6 crash:p1 p0*60", 0],
    ["one for a job met in next", "p0*56 crash:p0 p1*19", 1],
    ["one for a job met in done", "p0*65 p1*16", 1],
    ["one, not two, for a job met in both", "p0*60 crash:p0 p1*20", 1],
  ])("collisions: %s", (_, schedule, worst) => {
    const result = runSchedule(kk, { params: { procs: 2, beta: 12, jobs: 24 }, schedule });
    expect(claimOf(result, "collisions")).toMatchObject({ worst, bound: 24 });
  });

  test("work charges log n for each set operation", () => {
    const result = runSchedule(kk, { params: { procs: 1, beta: 1, jobs: 4 }, schedule: "p0*12" });
    expect(claimOf(result, "work")?.worst).toBe(12 + 4 * (3 + 2) * Math.log2(4));
  });

  test("the explicit bounds are those of the manual", async () => {
    const result = await campaign(kk, { ...QUICK, params: { procs: 2, beta: 12, jobs: 16 }, runs: 11 });
    const rounds = 16 + 2 * 16 + 2;
    const steps = 3 * rounds + 3 * 16;
    expect(claimOf(result, "steps")).toMatchObject({ verdict: "pass", bound: steps });
    expect(claimOf(result, "work")).toMatchObject({ verdict: "pass", bound: steps + 4 * (5 * rounds + 4 * 16) });
  });
});
