import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { command, project } from "../project.testing.ts";

test.each([
  ["mine", "mine.ts"],
  ["src/my-lock.mjs", "src/my-lock.mjs"],
  ["mine.cjs", "mine.cjs"],
])("new %s writes a file on which its suggested commands work", async (name, file) => {
  project();
  const { code, stdout } = await command(`new ${name}`);
  expect([code, stdout.split("\n")[0]]).toEqual([0, `Wrote ${file}. Try:`]);
  const codes = [];
  for (const [, line] of stdout.matchAll(/^ {2}fuzz (.*?) {2}/gm)) {
    const budget = line.startsWith("explore") ? "" : " --seed 1 --runs 32 --workers 1";
    codes.push((await command(`${line} --no-report${budget}`)).code);
  }
  expect(codes).toEqual([0, 1, 0]);
});

test("new overwrites nothing, nor writes through a dangling link", async () => {
  project({ "mine.ts": "precious" });
  symlinkSync("elsewhere.ts", "link.ts");
  for (const name of ["mine", "mine.ts", "link"])
    expect(await command(`new ${name}`)).toMatchObject({ code: 2, stderr: expect.stringContaining("already exists") });
  expect([readFileSync("mine.ts", "utf8"), readdirSync(".").sort()]).toEqual(["precious", ["link.ts", "mine.ts"]]);
});

test.each([
  [["new"], "new takes one name"],
  [["new", "a", "b"], "new takes one name"],
  [["new", ""], "is no name for an algorithm"],
  [["new", "folder/"], "is no name for an algorithm"],
  [["new", "file/mine"], "Cannot write file/mine.ts"],
])("%j is refused", async (words, message) => {
  project({ file: "" });
  expect(await command(words)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(readdirSync(".")).toEqual(["file"]);
});
