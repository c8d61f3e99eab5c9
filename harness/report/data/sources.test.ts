import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT, scratch } from "../../cli/cli.testing.ts";
import { THOROUGH } from "../../effort.testing.ts";
import { codeDataOf } from "./code.ts";
import { bytesOf, SourceBook } from "./sources.ts";

function bookOf(text: string | Buffer | undefined, line: number): SourceBook {
  const file = join(scratch(), "mine.ts");
  if (text !== undefined) writeFileSync(file, text);
  const book = new SourceBook();
  book.idOf({ file, label: "mine.ts", line });
  return book;
}

it("numbers lines as JavaScript does, in any encoding that a plug-in may have", () => {
  const [{ lines, note }] = bookOf(Buffer.from("\ufeffa\r\nb\rc\u2028é\n", "utf16le"), 1).read(1000, Infinity);
  expect([lines.join(" "), note]).toEqual(["1,a 2,b 3,c 4,é", undefined]);
});

it("keeps of a huge file the lines around those in use", () => {
  const [{ lines }] = bookOf(`${"<".repeat(1000)}\n`.repeat(2000), 1000).read(100_000, Infinity);
  expect([lines[0][0], lines.at(-1)[0]]).toEqual([992, 1008]);
  expect(bytesOf(lines)).toBeLessThan(100_000);
});

it("says so if a file is gone, or newer than the search", () => {
  expect(bookOf(undefined, 1).read(1000, Infinity)[0].note).toContain("could not be read");
  expect(bookOf("a", 1).read(1000, Date.now() - 60_000)[0].note).toContain("was changed during the search");
});

it("spends the room for variables on the last steps, and counts those that it leaves out", () => {
  const pauses = Array.from({ length: 100 }, (_, at) => ({
    ...{ process: 0, at, isOpening: false, state: "ready" },
    frames: [{ within: "f", file: "f", label: "f", line: 1, locals: [["v", `${at}`.padEnd(100, "<")]] }],
  }));
  const { frames, locals, processes } = codeDataOf({ pauses, hasLocals: true }, new SourceBook(), 5000);
  const [first, last] = [0, -1].map((i) => frames[processes[0].pauses.at(i)[2][0]]);
  expect([first.locals, first.more, locals[last.locals[0]][1].slice(0, 2)]).toEqual([[], 1, "99"]);
  expect(bytesOf(locals)).toBeLessThan(6000);
});

it.runIf(THOROUGH)("finds the source of a built-in algorithm in an installed package, which has only dist/", () => {
  const folder = scratch();
  const installed = join(folder, "node_modules/schedfuzz");
  const filter = (path: string) => !/\.d\.ts$|dist.cjs/.test(path);
  for (const part of ["dist", "package.json"])
    cpSync(join(ROOT, part), join(installed, part), { recursive: true, filter });
  symlinkSync(join(ROOT, "node_modules"), join(installed, "node_modules"), "junction");
  const words = "explore --algo kk --procs 2 --jobs 3 --claim effectiveness --json".split(" ");
  const main = join(installed, "dist/harness/cli/main.js");
  const { report } = JSON.parse(execFileSync(process.execPath, [main, ...words], { cwd: folder, encoding: "utf8" }));
  const [, json] = /class="source-data">(.*?)<\/script>/s.exec(readFileSync(join(folder, report), "utf8"));
  const { lines, note } = JSON.parse(json).find(({ label }) => label === "kk.ts");
  expect(note).toBeUndefined();
  expect(lines.map(([, text]) => `${text}\n`).join("")).toBe(
    readFileSync(join(ROOT, "algorithms/at-most-once/kk.ts"), "utf8"),
  );
});
