import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { THOROUGH } from "../effort.testing.ts";
import { fuzzHere, ROOT, scratch } from "./cli.testing.ts";

const COIN = ["--algo", join(ROOT, "docs/examples/shared-coin.ts"), "--json", "--seed", "1"];
const OPTIMAL = "--variant as-if-fair --adv optimal --claim all-ones --runs 90";
const fuzzIn = (folder, line) => fuzzHere(folder, [...line.split(" "), ...COIN]);

test.runIf(THOROUGH).each([OPTIMAL, "--procs 2 --runs 90 --workers 1"])(
  "shards of %s merge to the whole campaign",
  async (line) => {
    const folder = scratch();
    const whole = await fuzzIn(folder, `${line} --no-report`);
    for (const shard of [1, 2])
      writeFileSync(
        join(folder, `${shard}.json`),
        (await fuzzIn(folder, `${line} --no-report --shard ${shard}/2`)).stdout,
      );
    const merged = await fuzzHere(folder, [
      "merge",
      join(folder, "1.json"),
      join(folder, "2.json"),
      "--json",
      "--no-report",
    ]);
    expect(merged.json.claims).toEqual(whole.json.claims);
    expect(whole.json.claims[0].chance.estimates).toBeDefined();
  },
);

test("optimal saves a sample that replays, and its report marks the decisions that matter", async () => {
  const folder = scratch();
  const { code, json } = await fuzzIn(folder, OPTIMAL);
  expect([code, json.saved.map(({ kind }) => kind)]).toEqual([1, ["sample"]]);
  expect(Object.keys(json.claims[0].distribution.byAdversary)).toEqual(["optimal", "random"]);
  const page = readFileSync(resolve(folder, json.report), "utf8");
  for (const text of ["all-ones, against its bound", "a run without the event", "★ another decision here could raise"])
    expect(page).toContain(text);
  expect((await fuzzHere(folder, ["corpus", resolve(folder, json.saved[0].path)])).code).toBe(0);
});

test("a sweep solves the points that it can, and estimates the others", async () => {
  const line = "sweep --procs 2,31 --variant as-if-fair --claim all-ones --adv random --runs 2 --max-steps 1M";
  const { code, json } = await fuzzIn(scratch(), line);
  expect([code, ...json.points.map(({ metrics }) => metrics[0])]).toMatchObject([
    1,
    { basis: "exact", worst: 49 / 128, bound: 0.42, verdict: "violated" },
    { basis: "estimate", low: expect.closeTo(0), high: expect.closeTo(1), verdict: "pass" },
  ]);
});
