import { describe, expect, test } from "vitest";
import { THOROUGH } from "../../harness/effort.testing.ts";
import { campaign, explore, type Result, replay } from "../../harness/index.ts";
import adaptive from "./adaptive-snapshot.ts";
import snapshot from "./snapshot.ts";
import { BARELY_SHRUNK } from "./splitters.testing.ts";

const stepsOf = ({ claims }: Result) => claims.find(({ id }) => id === "steps");

describe("snapshot", () => {
  test.each([
    [2, "update,update/update,scan", 7],
    [3, "update/update/update", 13],
  ])("%i processes pass, and an update can take n(n + 1) + 1 steps", async (procs, workload, worst) => {
    const result = await explore(snapshot, { params: { procs, workload }, ...BARELY_SHRUNK });
    expect(result).toMatchObject({ verdict: "pass", complete: true });
    expect(stepsOf(result)).toMatchObject({ worst, bound: worst });
  });

  test.each([
    ["one-collect", "linearizable", { procs: 3, workload: "update/update/scan" }],
    ["no-borrowing", "steps", { procs: 2, workload: "update,update/scan" }],
  ])("%s violates %s alone", async (variant, claim, params) => {
    const { claims } = await explore(snapshot, { variant, params, ...BARELY_SHRUNK });
    expect(claims.filter(({ verdict }) => verdict === "violated")).toMatchObject([{ id: claim }]);
  });
});

describe("adaptive-snapshot", () => {
  test.runIf(THOROUGH)("passes where both readings of the text fail, and meets its bound", async () => {
    const result = await explore(adaptive, { params: adaptive.exhaustive, ...BARELY_SHRUNK });
    expect(result).toMatchObject({ verdict: "pass", complete: true, longestRun: 105 });
    expect(stepsOf(result)).toMatchObject({ worst: 36, bound: 36 });
  });

  test("a process alone takes 13 steps to update, however many others there could be", async () => {
    const others = Array.from({ length: 49 }, (_, p) => `crash:p${p + 1}`).join(" ");
    const result = await replay(adaptive, { params: { procs: 50, workload: "update" }, schedule: `${others} p0*13` });
    expect(result.verdict).toBe("pass");
    expect(stepsOf(result)).toMatchObject({ worst: 13, bound: 13 });
  });

  test.runIf(THOROUGH)("printed borrows a stale view in 69 steps, and no fewer", async () => {
    const { findings } = await explore(adaptive, { variant: "printed", claim: "linearizable", ...BARELY_SHRUNK });
    expect(findings).toMatchObject([{ claim: "linearizable", steps: 69, shortest: true }]);
    expect(findings[0].message).toContain(`p1's "scan" → [0,1] cannot follow`);
  });

  test("matching by position fails however a missing entry is read", async () => {
    const params = { procs: 3, workload: "update/update,update,update/update,scan" };
    const schedule = "p1*2 p0 p1*7 p0*9 p1*50 p2*43 p0*23 p2*18";
    for (const variant of ["printed", "skip-missing"]) {
      const { claims } = await replay(adaptive, { variant, params, schedule });
      expect(claims[0].message).toContain(`p2's "scan" → [0,2,0] cannot follow`);
    }
  });

  test.runIf(THOROUGH)("under skip-missing, each update of a newcomer costs a scan one more collect", async () => {
    const worst = [];
    for (const workload of ["update/update", "update/update,update"]) {
      const options = { variant: "skip-missing", claim: "steps", params: { procs: 2, workload }, ...BARELY_SHRUNK };
      worst.push(stepsOf(await explore(adaptive, options)));
    }
    expect(worst).toMatchObject([
      { verdict: "pass", worst: 36 },
      { verdict: "violated", worst: 45 },
    ]);
  });

  test.each([
    ["printed", "linearizable"],
    ["skip-missing", "steps"],
  ])("general adversaries find that %s violates %s", async (variant, claim) => {
    let result: Result | undefined;
    for (let seed = 1; seed <= 10 && result?.verdict !== "violated"; seed++) {
      result = await campaign(adaptive, { variant, claim, seed, runs: 300, ...BARELY_SHRUNK });
    }
    expect(result?.claims).toMatchObject([{ id: claim, verdict: "violated" }]);
  });
});

test.each([snapshot, adaptive])("$name passes on generated workloads", async (algorithm) => {
  const result = await campaign(algorithm as typeof snapshot, { seed: 1, runs: 400, ...BARELY_SHRUNK });
  expect(result.verdict).toBe("pass");
});
