import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { fuzzHere, scratch } from "../cli.testing.ts";

it("writes the page, and the same numbers as CSV and JSON", async () => {
  const folder = scratch();
  const { code, json } = await fuzzHere(
    folder,
    "sweep --algo kk --adv kk-worst --procs 4 --jobs 20,200 --runs 4 --json",
  );
  const read = (path: string) => readFileSync(join(folder, path), "utf8");
  expect(code).toBe(0);
  expect(read(json.report)).toContain("kk stays at 6.");
  expect(read(json.csv)).toContain("kk,default,4,4,200,3,4,pass,effectiveness,194,194,,1,194,194\n");
  expect(JSON.parse(read(json.json)).points).toEqual(json.points);
});

it("says that the defaults differ, and prints no bound below 0 and no exponent from two points", async () => {
  const folder = scratch();
  const command = "sweep --algo kk,iterative-kk --adv random --jobs 50,100 --runs 2 --seed 1";
  const { stdout } = await fuzzHere(folder, command);
  const { json } = await fuzzHere(folder, `${command} --json`);
  for (const text of [stdout, readFileSync(join(folder, json.report), "utf8")]) {
    expect(text).toContain("procs is 4 for kk, 3 for iterative-kk.");
    expect(text).toContain("The bound of iterative-kk, procs 3 is below 0 at jobs 50 and 100");
    expect(text).not.toMatch(/≥ [-−]|like jobs\^/);
  }
  expect(json.points[3].metrics[1]).toMatchObject({ name: "effectiveness", bound: -183 });
});
