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
  expect(read(json.csv)).toContain("kk,default,4,4,200,3,4,pass,effectiveness,194,194,,1\n");
  expect(JSON.parse(read(json.json)).points).toEqual(json.points);
});
