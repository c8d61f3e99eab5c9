import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, it } from "vitest";
import { THOROUGH } from "../../effort.testing.ts";
import { fuzz, scratch } from "../cli.testing.ts";

it.runIf(THOROUGH)("prints the rows, links each counterexample, and touches no corpus", async () => {
  const folder = scratch();
  const { code, json } = await fuzz(folder, "papers --algo k-tas-from-subsets --runs 200 --seed 1 --workers 2 --json");
  expect(code).toBe(0);
  const names = { algorithm: "k-tas-from-subsets", claim: "winners", source: expect.stringContaining("Theorem 5") };
  expect(json.rows[0]).toMatchObject({ ...names, variant: "default", verdict: "pass", expected: "pass" });
  expect(json.rows[0].method).toMatch(/^all [\d,]+ states of .*; 200 runs$/);
  const wrong = json.rows.at(-1);
  expect(wrong).toMatchObject({ ...names, verdict: "violated", expected: "violated" });
  expect(readFileSync(join(folder, json.report), "utf8")).toContain(`href="./${basename(wrong.report)}"`);
  expect([wrong.report, "corpus"].map((path) => existsSync(join(folder, path)))).toEqual([true, false]);
});

it.runIf(THOROUGH)("is inconclusive when a worker dies", async () => {
  const folder = scratch();
  const dying = `if (!require("node:worker_threads").isMainThread) setTimeout(() => process.exit(7), 50);`;
  writeFileSync(join(folder, "dying.cjs"), dying);
  const env = { NODE_OPTIONS: "--require ./dying.cjs" };
  const { code, stdout, stderr } = await fuzz(folder, "papers --algo kk --workers 2 --no-report", env);
  expect(stderr).toContain("a worker died");
  expect(stdout).toMatch(/Of \d+ verdicts, \d+ are inconclusive/);
  expect(code).toBe(3);
});

it.runIf(THOROUGH)("is so too when the worker that replaces it dies while another is still busy", async () => {
  const folder = scratch();
  const dying = `const { threadId } = require("node:worker_threads");
    if (threadId === 2) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 700);
    else if (threadId > 0) process.exit(7);`;
  writeFileSync(join(folder, "dying.cjs"), dying);
  const env = { NODE_OPTIONS: "--require ./dying.cjs" };
  const { code, stderr } = await fuzz(folder, "papers --algo kk --workers 2 --no-report", env);
  expect([code, stderr]).toEqual([3, expect.stringContaining("a worker died")]);
});
