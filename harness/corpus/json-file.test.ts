import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FIXTURES } from "../cli/cli.testing.ts";
import { command, project } from "../cli/project.testing.ts";
import { LIMITS } from "../model/basics/limits.ts";
import { readEntry } from "./entry.ts";
import { jsonFilesAt } from "./files.ts";

const ENTRY = JSON.parse(readFileSync(jsonFilesAt(join(FIXTURES, "corpus"))[0], "utf8"));

test("an entry of countless parts is refused before it is parsed, and a long one is read", () => {
  project({ "parts.json": JSON.stringify({ ...ENTRY, more: Array(LIMITS.entryParts).fill([]) }) });
  expect(() => readEntry("parts.json")).toThrow("more lists, records and fields than the limit");
  writeFileSync("long.json", JSON.stringify({ ...ENTRY, schedule: ["crash:p0 ".repeat(LIMITS.entryParts)] }));
  expect(readEntry("long.json").finding.schedule).toHaveLength(9 * LIMITS.entryParts);
});

test("an endless name is cut short in the message", async () => {
  project({ "name.json": JSON.stringify({ ...ENTRY, plugin: undefined, algorithm: "x".repeat(100_000) }) });
  const { code, stderr } = await command("replay name.json --no-report");
  expect([code, stderr.length < 1000]).toEqual([2, true]);
});
