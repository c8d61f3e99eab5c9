// Runs what the pages for authors show: each `ts` block that opens with a file's name, and each command.
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { ROOT } from "../harness/cli/cli.testing.ts";
import { command, project } from "../harness/cli/project.testing.ts";
import { THOROUGH } from "../harness/effort.testing.ts";
import * as schedfuzz from "../harness/index.ts";

const page = (name: string): string => readFileSync(join(ROOT, "docs", name), "utf8");

const blocksOf = (name: string, language: string): string[] =>
  [...page(name).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, text]) => text);

/** Writes the examples and a page's files into a folder, and gives the paths of the latter. */
function writeOut(name: string, folder: string): string[] {
  cpSync(join(ROOT, "docs/examples"), folder, { recursive: true });
  return blocksOf(name, "ts").map((text) => {
    const [, file] = /^\/\/ (\S+)\n/.exec(text) ?? [];
    writeFileSync(join(folder, file), text);
    return join(folder, file);
  });
}

/** A campaign stops soon after a violation, so one that should find it needs no tighter budget. */
function budgetFor(line: string, exit: string): string {
  if (line.startsWith("--")) return ` --seed 1 --workers 1 ${exit === "1" ? "--time 100s" : "--runs 50"}`;
  return /^(worst|sweep)/.test(line) ? " --seed 1 --runs 50" : "";
}

test.each([
  "../README.md",
  "guide/stating-claims.md",
  ...(THOROUGH
    ? ["guide/writing-an-algorithm.md", "guide/searching.md", "guide/writing-an-adversary.md", "guide/randomized.md"]
    : []),
  "guide/counterexamples.md",
  "reference/objects.md",
])("%s", async (name) => {
  writeOut(name, project());
  let printed = "";
  const lines = blocksOf(name, "sh")
    .join("")
    .trimEnd()
    .split("\n")
    .filter((text) => !text.startsWith("npm ci"));
  for (const [, line, exit] of lines.map((text) => /^npx fuzz (.*?) +#.*exit (\d)$/.exec(text) ?? [])) {
    const noReport = line === "corpus" ? "" : " --no-report";
    const { code, stdout, stderr } = await command(`${line}${noReport}${budgetFor(line, exit)}`);
    expect(code, `fuzz ${line}\n${stdout}${stderr}`).toBe(Number(exit));
    printed += stdout;
  }
  for (const shown of blocksOf(name, "text").filter((text) => !text.includes("…"))) expect(printed).toContain(shown);
});

describe("guide/testing.md", async () => {
  const folder = mkdtempSync(join(tmpdir(), "schedfuzz-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  for (const file of writeOut("guide/testing.md", folder)) await import(file);
});

test.each(["bakery", "bounded-buffer", "ms-queue", "peterson", "ticket-lock", "treiber"])(
  "in the example %s, each planted bug violates the claim that it names, and the right code passes",
  async (name) => {
    const algorithm: schedfuzz.Algorithm = (await import(`./examples/${name}.ts`)).default;
    const variants = Object.entries(algorithm.variants ?? {});
    const [right] = variants.find(([, { repair }]) => repair) ?? ["default"];
    expect((await schedfuzz.explore(algorithm, { variant: right })).verdict).toBe("pass");
    for (const [variant, { violates: claim }] of variants.filter(([, { repair }]) => !repair)) {
      const { findings } = await schedfuzz.explore(algorithm, { variant, claim });
      expect(findings).toContainEqual(expect.objectContaining({ kind: "violation", claim }));
    }
  },
);

test("the manual names every export", () => {
  const text = page("reference/library.md") + page("reference/claims.md");
  expect(Object.keys(schedfuzz).filter((name) => !new RegExp(`\`(await )?${name}\\b`).test(text))).toEqual([]);
});
