import { describe, expect, test } from "vitest";
import { project } from "../cli/project.testing.ts";
import * as schedfuzz from "../index.ts";
import { loadPlugin } from "./load.ts";

function load(files, main = "mine.ts") {
  project(files);
  return loadPlugin(main, (value) => value, schedfuzz);
}

const AROUND = {
  "sizes.ts": "export const ROUNDS = 2; export let unset; export interface Shape { a: 1 }; export type Id = number;",
  "types.ts": "export type Only = 1;",
  "one.ts": "export default 1;",
  "old.cjs": "exports.ROUNDS = 2; exports.start = () => { exports.late = 3; };",
  "all.ts": 'export * from "./sizes.ts"; export * from "./passing.ts";',
  "passing.ts": 'export { Stats, PathLike, readFileSynk } from "node:fs";',
  "data.json": '{ "rounds": 2 }',
  "node_modules/common/index.js": "exports.two = 2;",
  "node_modules/modern/package.json": '{ "type": "module", "main": "index.js" }',
  "node_modules/modern/index.js": "export const two = 2;",
};

describe("a name that is not exported", () => {
  test.each([
    ['import { ROUND as x } from "./sizes.ts";', 'mine.ts:2: ./sizes.ts has no export "ROUND". Did you mean "ROUNDS"?'],
    ['import { toString as x } from "./sizes.ts";', 'has no export "toString"'],
    ['import { Shape as x } from "./sizes.ts";', 'has no value "Shape", only a type'],
    ['import x from "./sizes.ts";', "mine.ts:2: ./sizes.ts has no default export"],
    ['import x from "./types.ts";', "has no default export"],
    ['import { x } from "./one.ts";', "leave out the braces"],
    ['import { ROUND as x } from "./old.cjs";', 'Did you mean "ROUNDS"?'],
    ['import { ROUND as x } from "./all.ts";', 'Did you mean "ROUNDS"?'],
    ['import { round as x } from "./data.json";', 'Did you mean "rounds"?'],
    ['import { EOLL as x } from "node:os";', 'node:os has no export "EOLL". Did you mean "EOL"?'],
    ['import { too as x } from "common";', 'Did you mean "two"?'],
    ['import { too as x } from "modern";', 'Did you mean "two"?'],
    ['import x from "modern";', "modern has no default export"],
    ['import { equals as x } from "schedfuzz";', 'mine.ts:2: schedfuzz has no export "equals". Did you mean "equal"?'],
    ['export { ROUND } from "./sizes.ts";', 'mine.ts:2: ./sizes.ts has no export "ROUND"'],
    ['export { default as y } from "./sizes.ts";', "has no default export"],
    ['import { ROUND } from "./sizes.ts"; export { ROUND };', 'has no export "ROUND"'],
    ['import { readFileSynk as x } from "./all.ts";', 'passing.ts:1: node:fs has no export "readFileSynk"'],
    ['import * as all from "./all.ts"; all.readFileSynk;', 'passing.ts:1: node:fs has no export "readFileSynk"'],
    ['import { ROUND } from "./sizes.ts"; ROUND.length;', 'Did you mean "ROUNDS"?'],
  ])("is refused: %s", async (line, message) => {
    await expect(load({ ...AROUND, "mine.ts": `\n${line}\nexport default () => 0 < x;` })).rejects.toThrow(message);
  });

  test("is refused in JavaScript, and in a file that is imported", async () => {
    const files = { "mine.mjs": 'import "./inner.js"; export default 1;', "inner.js": 'export { EOLL } from "os";' };
    await expect(load(files, "mine.mjs")).rejects.toThrow('inner.js:1: os has no export "EOLL"');
  });

  test.each([
    'import { Shape, ROUNDS } from "./sizes.ts"; class A implements Shape {} interface B extends Shape {} const x = ROUNDS as Shape;',
    'import { Id, ROUNDS } from "./all.ts"; function f<T extends Id>(a: Id[]): Id; function f(a) { return a; } const x = f<Id>(ROUNDS);',
    'export { Shape, Id as Other } from "./all.ts"; export { Only } from "./types.ts"; const x = 2;',
    'import { Shape, ROUNDS as x } from "./sizes.ts"; export { Shape };',
    'import { PathLike, existsSync } from "node:fs"; const path: PathLike = "."; const x = 2 * existsSync(path);',
    'import { unset, unused } from "./sizes.ts"; const x = unset ?? 2;',
    'import * as sizes from "./all.ts"; const x = sizes.optional ?? sizes.ROUNDS;',
    'import old, { late } from "./old.cjs"; const x = late ?? old.ROUNDS;',
    'import modern from "modern"; import common from "common"; const x = Math.min(modern.two, common.two);',
    'import data, { rounds } from "./data.json"; const x = Math.min(data.rounds, rounds);',
    'import all from "schedfuzz"; import { cwd } from "node:process"; const x = 2 * all.equal(cwd(), cwd());',
  ])("is not claimed of %s", async (line) => {
    expect(await load({ ...AROUND, "mine.ts": `${line}\nexport default x;` })).toBe(2);
  });

  test("is not claimed of files that import each other", async () => {
    const files = {
      "mine.ts": 'import { get } from "./a.ts"; export default get();',
      "a.ts": 'export * from "./b.ts"; export * from "./c.ts";',
      "b.ts": 'import { two } from "./a.ts"; export * from "./a.ts"; export const get = () => two;',
      "c.ts": "export const two = 2;",
    };
    expect(await load(files)).toBe(2);
  });
});

describe("encodings", () => {
  const little = (text: string) => Buffer.from(text, "utf16le");
  test.each([
    ["UTF-16LE with a mark", (text) => little(`\ufeff${text}`)],
    ["UTF-16LE", little],
    ["UTF-16BE with a mark", (text) => little(`\ufeff${text}`).swap16()],
    ["UTF-16BE", (text) => little(text).swap16()],
    ["UTF-8 with a mark", (text) => `\ufeff${text}`],
  ])("a plug-in and what it imports may be in %s", async (_, encode) => {
    const files = {
      "mine.ts": encode(
        '#!/bin/x\r\nimport { a } from "./a.js"; import b from "./b.json";\r\nexport default "é" + a + b.b;',
      ),
      "a.js": encode('export const a = "β";'),
      "b.json": encode('{ "b": "😀" }'),
    };
    expect(await load(files)).toBe("éβ😀");
  });

  test("two strings in a legacy code page stay different", async () => {
    expect(await load({ "mine.ts": Buffer.from('export default ["é", "è"];', "latin1") })).toEqual(["é", "è"]);
  });

  test.each([
    [Buffer.from(Uint32Array.from([..."\ufeff1;"], (char) => char.charCodeAt(0)).buffer), "it is UTF-32 text"],
    [little("\ufeff1;").subarray(0, 5), "it is not valid UTF-16LE text"],
  ])("what cannot be decoded is named (%#)", async (bytes, message) => {
    await expect(load({ "mine.ts": 'import "./a.ts";', "a.ts": bytes })).rejects.toThrow(`in a.ts: ${message}`);
  });
});

describe("the paths of tsconfig.json", () => {
  const paths = { "@/*": ["./none/*", "./src/*"], two: ["./src/two.ts"], common: ["./types/common.d.ts"] };
  const PROJECT = {
    ...AROUND,
    "base.json": `// a comment\n${JSON.stringify({ compilerOptions: { paths } })}`,
    "tsconfig.json": '{ "extends": "./base.json", }',
    "src/two.ts": 'import { equal } from "schedfuzz"; export const two = 2 * equal([], []);',
    "src/folder/index.ts": 'export * from "@/two";',
    "types/common.d.ts": "export declare const two: number;",
  };
  const importing = (id: string) => `import { two } from "${id}"; export default two;`;

  test.each(["@/two", "@/two.js", "@/two.ts", "@/folder", "two", "common"])("lead to %s", async (id) => {
    expect(await load({ ...PROJECT, "deep/mine.ts": importing(id) }, "deep/mine.ts")).toBe(2);
  });

  test("are blamed only when they are needed", async () => {
    const broken = { ...PROJECT, "tsconfig.json": '{ "extends": "./gone.json" }' };
    expect(await load({ ...broken, "mine.ts": importing("common") })).toBe(2);
    await expect(load({ ...broken, "mine.ts": importing("@/two") })).rejects.toThrow(/tsconfig.json .*gone.json/);
  });
});
