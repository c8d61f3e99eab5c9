import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { THOROUGH } from "../effort.testing.ts";
import { fuzz } from "./cli.testing.ts";
import { command, project } from "./project.testing.ts";

const NAMES = "{ atEnd, defineAlgorithm, total }";
/** The read is on line 6 and the write on line 7. */
const COUNTER = `defineAlgorithm({ name: "counter", params: { addEach: { min: 1, default: 1 } },
  memory: (shared) => ({ count: shared.register(0) }),
  *process({ count }, me) {
    for (let i = 0; i < me.params.addEach; i++) {
      const seen = yield* count.read();
      yield* count.write(seen + 1);
    }
  },
  claims: [
    atEnd("exact", ({ memory, params, finished }) => memory.count.value >= params.addEach * finished.length),
    total("steps", { atMost: (p) => 2 * p.procs * p.addEach }),
  ],
});`;
const ESM = `import ${NAMES} from "schedfuzz";\nexport default ${COUNTER}`;
const COMMONJS = `const ${NAMES} = require("schedfuzz");\nmodule.exports = ${COUNTER}`;
const TYPED = `${ESM.replace("seen =", "seen: number =")}\nenum Unused { A }`;
const TURNS = `import { defineAdversary } from "schedfuzz";
export default defineAdversary({ name: "turns", options: { burst: { min: 1, default: 2 } },
  start: (run, { options }) => ({
    next: () => run.enabled[Math.floor(run.steps / options.burst) % run.enabled.length],
  }),
});`;

const QUICK = "--seed 1 --runs 20 --workers 1 --no-report";

describe.each([
  ["a bare folder", {}],
  ["an ESM project", { "package.json": '{ "type": "module" }' }],
  ["a CommonJS project", { "package.json": '{ "type": "commonjs" }' }],
])("in %s", (_, manifest) => {
  test.each([
    ["mine.ts", TYPED],
    ["mine.js", ESM],
    ["mine.js", COMMONJS],
    ["mine.mjs", ESM],
    ["mine.cjs", COMMONJS],
  ])("%s is run, and its trace names its lines (%#)", async (file, text) => {
    project({ ...manifest, [file]: text });
    const { code, stdout } = await command(`--algo ./${file} --procs 2 --claim exact ${QUICK}`);
    expect(code).toBe(1);
    expect(stdout).toMatch(new RegExp(`count.read\\(\\) → 0 +${file}:6 +races with step 3\n`));
    expect(stdout).toMatch(new RegExp(`✗ +4 +count.write\\(1\\) +${file}:7\n`));
  });
});

test("a plug-in imports its project's files and packages, but never the project's copy of schedfuzz", async () => {
  const imports = `import ${NAMES} from "./lib/api.js"; import data from "./data.json"; import { two } from "package";`;
  project({
    "mine.ts": `${imports}\nexport default ${COUNTER.replace('"counter"', "data.name + (await two())")}`,
    "lib/api.ts": 'export * from "schedfuzz";',
    "data.json": '{ "name": "counter" }',
    "node_modules/package/index.js": "exports.two = async () => 2;",
    "node_modules/schedfuzz/index.js": 'throw new Error("the wrong copy");',
  });
  const { json } = await command(`--algo mine.ts --procs 2 ${QUICK} --json`);
  expect(json).toMatchObject({ algorithm: "counter2", verdict: "violated" });
});

test("the parameters of an algorithm and the options of an adversary are flags", async () => {
  project({ "mine.ts": TYPED, "turns.mjs": TURNS });
  const line = `--algo ./mine.ts --adv ./turns.mjs --addEach 3 --claim exact ${QUICK} --json`;
  expect((await command(line)).json).toMatchObject({ adversary: "turns", params: { addEach: 3 }, verdict: "pass" });
  expect((await command(`${line} --burst 1`)).json.verdict).toBe("violated");
  expect((await command(`${line} --burst 0`)).stderr).toBe("fuzz: --burst must be at least 1, not 0.\n");
  expect((await command(`${line} --addeahc 1`)).stderr).toContain("Did you mean --addEach?");
});

test("every command takes a plug-in", async () => {
  project({ "mine.ts": TYPED, "turns.mjs": TURNS });
  const run = async (line: string) => (await command(`${line} --json`)).json;
  expect(await run("list --algo ./mine.ts --adv ./turns.mjs")).toMatchObject({
    algorithms: [{ name: "counter" }],
    adversaries: [{ name: "turns" }],
  });
  expect(await run("explore --algo ./mine.ts --no-report")).toMatchObject({ verdict: "violated", complete: true });
  expect(await run("worst --algo ./mine.ts --claim steps --procs 3 --runs 20 --seed 1 --no-report")).toMatchObject({
    claims: [{ id: "steps", worst: 6 }],
  });
  expect(
    (await command(`sweep --algo ./mine.ts --adv ./turns.mjs --burst 1 --addEach 1,2 --runs 5 --no-report`)).code,
  ).toBe(1);
  expect((await run(`papers --algo ./mine.ts ${QUICK}`)).rows).toMatchObject([
    { claim: "exact", verdict: "violated" },
    { claim: "steps", verdict: "pass" },
  ]);
  for (const shard of [1, 2]) {
    const line = `--algo ./mine.ts --adv ./turns.mjs --burst 1 --procs 2 --shard ${shard}/2 ${QUICK} --json`;
    writeFileSync(`${shard}.json`, (await command(line)).stdout);
  }
  expect(await run("merge 1.json 2.json --no-report")).toMatchObject({ runs: 20, verdict: "violated" });
});

test.runIf(THOROUGH)("workers load the plug-ins, and what those print stays out of the JSON", async () => {
  const folder = project({ "my counter.ts": `${TYPED}\nconsole.log("loaded");`, "turns.mjs": TURNS });
  const flags = "--adv ./turns.mjs --burst 1 --procs 2 --seed 1 --runs 200 --workers 2 --no-report --json";
  const { code, json, stderr } = await fuzz(folder, ["--algo", "./my counter.ts", ...flags.split(" ")]);
  expect([code, json.claims[0].foundBy]).toEqual([1, { turns: 200 }]);
  expect(stderr.match(/^loaded$/gm)?.length).toBeGreaterThan(1);
});

test("an entry replays from another clone, whatever the current folder", async () => {
  const throwing = TYPED.replace("yield* count.write(", 'if (seen > 0) throw new Error("late"); yield* count.write(');
  const first = project({ "one/src/mine.ts": throwing });
  process.chdir("one");
  await command([...`--procs 2 ${QUICK}`.split(" "), "--algo", `${first}/one/src/mine.ts`]);
  cpSync(".", "../two", { recursive: true });
  process.chdir("../two/src");
  rmSync("../../one", { recursive: true });

  const entries = readdirSync("../corpus/counter");
  expect(entries.filter((name) => /\.(exact|no-throw)\./.test(name))).toHaveLength(2);
  for (const name of entries) expect(readFileSync(`../corpus/counter/${name}`, "utf8")).not.toContain(first);
  expect((await command("corpus --corpus ../corpus")).code).toBe(0);
  const { code, stdout } = await command("replay ../corpus --no-report");
  expect([code, stdout]).toEqual([1, expect.stringContaining("threw Error: late (mine.ts:7)")]);

  rmSync("mine.ts");
  expect(await command("replay ../corpus --no-report")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("mine.ts: no such file"),
  });
});

test("a trace folds the laps of a loop, unless it is asked for in full", async () => {
  project({ "mine.ts": TYPED.replace("me) {", "me) { for (let i = 0; i < 12; i++) yield* count.read();") });
  const { json } = await command("explore --algo ./mine.ts --claim exact --no-report --json");
  const lines = async (flags: string) => (await command(`replay ${json.saved[0].path} ${flags}`)).stdout.split("\n");
  const [folded, full] = [await lines("--no-report"), await lines("--no-report --full")];
  expect(full.filter((line) => line.includes("mine.ts:4"))).toHaveLength(24);
  expect(folded.filter((line) => line.includes("mine.ts:4"))).toHaveLength(4);
  expect(folded.filter((line) => line.includes("… 10 more laps like the 1 step above …"))).toHaveLength(2);
});
