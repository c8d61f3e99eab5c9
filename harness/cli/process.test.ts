// What only a real process shows: threads, signals, failing writes, and how it exits.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { THOROUGH } from "../effort.testing.ts";
import { filesIn, fuzz, fuzzHere, MAIN, scratch, untimed } from "./cli.testing.ts";

const BUGGY = "--algo kk --variant late-announce --procs 2 --jobs 3 --seed 1 --runs 300 --shrink-time 20ms";

/** A folder with a counter that loses updates. Its oracle runs `trouble` once, at the end of its thread's 300th run. */
function troubled(trouble: string) {
  const folder = scratch();
  const source = `import { atEnd, defineAlgorithm } from "schedfuzz";
    let runs = 0;
    export default defineAlgorithm({
      name: "counter",
      memory: (shared) => ({ count: shared.register(0) }),
      *process({ count }) { yield* count.write((yield* count.read()) + 1); },
      claims: [
        atEnd("no-lost-update", ({ memory, finished }) => memory.count.value >= finished.length),
        atEnd("harmless", () => { if (++runs === 300) { ${trouble} } return true; }),
      ],
    });`;
  writeFileSync(join(folder, "counter.mjs"), source);
  return folder;
}
const ENDLESS = "--algo counter.mjs --procs 2 --seed 1 --runs 1e12 --json";

/** Runs a shell line in which `fuzz` is the built command. */
const shell = (cwd: string, line: string) =>
  spawnSync("sh", ["-c", `fuzz() { "$NODE" "$MAIN" "$@"; }; ${line}`], {
    cwd,
    env: { ...process.env, NODE: process.execPath, MAIN },
    encoding: "utf8",
  });

test.runIf(THOROUGH)("the result and the corpus do not depend on the number of workers", async () => {
  const [one, two] = [scratch(), scratch()];
  const line =
    "--algo kk --variant late-announce --jobs 3..9 --seed 3 --runs 400 --shrink-time 20ms --no-report --json";
  const [alone, shared] = [await fuzzHere(one, `${line} --workers 1`), await fuzz(two, `${line} --workers 2`)];
  expect([alone.code, shared.code]).toEqual([1, 1]);
  expect(untimed(shared.json)).toEqual(untimed(alone.json));
  expect(filesIn(two)).toEqual(filesIn(one));
});

describe.skipIf(process.platform === "win32")("an interrupted campaign", () => {
  test.runIf(THOROUGH)("saves what it found and writes the report", async () => {
    const folder = troubled('process.kill(process.pid, "SIGINT");');
    const { code, json } = await fuzz(folder, `${ENDLESS} --workers 1`);
    expect([code, json.saved]).toMatchObject([1, [{ claim: "no-lost-update", steps: 4 }]]);
    expect(json.claims[1]).toMatchObject({ verdict: "inconclusive", message: expect.stringContaining("interrupted") });
    expect(existsSync(join(folder, json.saved[0].path))).toBe(true);
    expect(readFileSync(join(folder, json.report), "utf8")).toContain("interrupted");
  });

  test.runIf(THOROUGH)("stops its workers, and is no pass", async () => {
    const folder = troubled('process.kill(process.pid, "SIGTERM");');
    const { code, json } = await fuzz(folder, `${ENDLESS} --workers 2 --claim harmless --no-report`);
    expect([code, json.notes]).toEqual([3, [expect.stringMatching(/^Cut short: interrupted after/)]]);
    expect(json.runs).toBeGreaterThan(0);
  });

  test.runIf(THOROUGH)("by kill -9 has saved what its workers found", async () => {
    const folder = troubled('process.kill(process.pid, "SIGKILL");');
    expect((await fuzz(folder, `${ENDLESS} --workers 2`)).code).toBe(-1);
    const { code, json } = await fuzzHere(folder, "corpus --json");
    expect([code, json.entries[0]]).toMatchObject([0, { claim: "no-lost-update", kind: "violation" }]);
  });

  test.runIf(THOROUGH)("by kill -9 in the middle of a write loses no entry, and blocks no later one", async () => {
    const folder = scratch();
    const { path } = (await fuzzHere(folder, `${BUGGY} --workers 1 --no-report --json`)).json.saved[0];
    const best = readFileSync(join(folder, path), "utf8");
    const worse = JSON.parse(best);
    worse.schedule.push("p0");
    writeFileSync(join(folder, path), JSON.stringify(worse));
    const dying = `const fs = require("node:fs");
      fs.writeFileSync = (file, text) => {
        fs.writeSync(file, text.includes('"trail"') ? text.slice(0, 99) : text);
        if (text.includes('"trail"')) process.kill(process.pid, "SIGKILL");
      };
      require("node:module").syncBuiltinESMExports();`;
    writeFileSync(join(folder, "dying.cjs"), dying);
    const killed = await fuzz(folder, `${BUGGY} --workers 1 --no-report`, { NODE_OPTIONS: "--require ./dying.cjs" });
    expect([killed.code, readFileSync(join(folder, path), "utf8")]).toEqual([-1, JSON.stringify(worse)]);
    expect(await fuzzHere(folder, "corpus --json")).toMatchObject({
      code: 0,
      json: { entries: [{ path }, { kind: "violation" }] },
    });

    const [lock] = readdirSync(join(folder, "corpus/kk")).filter((name) => name.endsWith(".lock"));
    utimesSync(join(folder, "corpus/kk", lock), new Date(0), new Date(0));
    await fuzzHere(folder, `${BUGGY} --workers 1 --no-report`);
    expect(readFileSync(join(folder, path), "utf8")).toBe(best);
  });
});

test.runIf(THOROUGH)("a dead worker is reported, and so is the violation found before", async () => {
  const { code, json } = await fuzz(troubled("globalThis.process.exit(9);"), `${ENDLESS} --workers 2 --no-report`);
  expect([code, json.notes]).toEqual([1, [expect.stringMatching(/^Cut short: a worker died/)]]);
  expect(json).toMatchObject({ claims: [{ verdict: "violated" }, { verdict: "inconclusive" }], saved: [{ steps: 4 }] });
});

test.runIf(THOROUGH).each([
  ["globalThis.process.exit(0);", "ended before there was a result"],
  ['Promise.reject(new Error("stray"));', "counter.mjs:9: stray"],
])("a plug-in that does %s ends neither as a pass nor as a violation", async (trouble, message) => {
  const { code, stderr } = await fuzz(troubled(trouble), `${ENDLESS} --workers 1 --no-report`);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});

describe.skipIf(process.platform !== "linux")("a full disk", () => {
  test.runIf(THOROUGH)("is reported, leaves no part of a file, and the violation is still printed", () => {
    const folder = scratch();
    // The entry is longer than this one block, so its first write is short, as on a disk that fills up.
    const line = "--algo kk --variant late-announce --procs 3 --jobs 30 --seed 1 --runs 300 --workers 1";
    const { status, stdout, stderr } = shell(folder, `ulimit -f 1; fuzz ${line} --shrink-time 1ms --no-report`);
    expect(stderr).toMatch(/^fuzz: Cannot write corpus\/kk\/late-announce.*json: the file would pass the size limit/);
    expect([status, stdout]).toEqual([1, expect.stringMatching(/VIOLATED.*not saved: p\d/s)]);
    expect(filesIn(folder)).toEqual({});
  });

  test("under stdout sends the result to stderr, and is no pass", () => {
    const { status, stderr } = shell(scratch(), "ulimit -f 1; fuzz list --algo kk --json > list.json");
    expect([status, stderr]).toEqual([2, expect.stringMatching(/"late-announce".*Cannot print the result: EFBIG/s)]);
  });
});
