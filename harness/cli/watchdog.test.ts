// What the watchdog blames on a plug-in, and what it does not.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { THOROUGH } from "../effort.testing.ts";
import { atEnd, checkLinearizable, defineAlgorithm, invariant, replay } from "../index.ts";
import { fuzz, MAIN } from "./cli.testing.ts";
import { project } from "./project.testing.ts";

const plugin = (body: string) => `import { atEnd, defineAlgorithm } from "schedfuzz";
import { isMainThread } from "node:worker_threads"; import { writeSync } from "node:fs";
let hasSpoken = false;
export default defineAlgorithm({ name: "mine", memory: (shared) => ({ x: shared.register(0) }),
  *process({ x }) { yield* x.read(); ${body} },
  claims: [atEnd("fine", () => true)] });`;

function pause(ms: number): boolean {
  return Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms) === "timed-out";
}

const stepping = (steps: number, ms: number, claims) =>
  defineAlgorithm({
    name: "stepping",
    params: { procs: { default: 1 } },
    memory: (shared) => ({ x: shared.register(0) }),
    *process({ x }) {
      for (let i = 0; i < steps && pause(ms); i++) yield* x.write(i + 1);
    },
    claims,
  });

test.runIf(THOROUGH && process.platform !== "win32").each([1, 2])(
  "a suspended job goes on, with %i workers",
  async (workers) => {
    const speak = `if (!hasSpoken && isMainThread === ${workers === 1}) hasSpoken = writeSync(2, "running") > 0;`;
    project({ "mine.ts": plugin(speak) });
    const flags = `--algo ./mine.ts --time 2.5 --watchdog 0.3 --workers ${workers} --no-report`;
    const child = spawn(process.execPath, [MAIN, ...flags.split(" ")]);
    const closed = once(child, "close");
    await Promise.race([once(child.stderr, "data"), closed]);
    // The first batches are so short that the signal would come between two.
    await sleep(300);
    child.kill("SIGSTOP");
    await sleep(800);
    child.kill("SIGCONT");
    expect((await closed)[0]).toBe(0);
  },
);

test.runIf(THOROUGH)("a loop on a worker is stopped, and named in one line", async () => {
  const folder = project({ "mine.ts": plugin("while (!isMainThread);") });
  const { code, stderr } = await fuzz(folder, "--algo ./mine.ts --procs 1 --time 60 --watchdog 0.2 --workers 2");
  expect(code).toBe(2);
  expect(stderr).toMatch(/^fuzz: p0 is broken after its step 1, at mine.ts:5: it then ran for 0.2 s [^\n]*\n$/);
});

test.runIf(THOROUGH)("so is a recursion that catches its own overflow", async () => {
  const folder = project({
    "mine.ts": plugin("const again = () => { try { again(); } catch { again(); } }; again();"),
  });
  const { code, stderr } = await fuzz(folder, "--algo ./mine.ts --procs 1 --watchdog 0.1 --workers 1");
  expect([code, stderr]).toEqual([2, expect.stringContaining("without taking a step")]);
});

test("slow steps do not add up", async () => {
  const algorithm = stepping(70, 10, [atEnd("fine", () => true)]);
  expect((await replay(algorithm, { schedule: "p0*70", watchdog: 0.2 })).verdict).toBe("pass");
});

test.runIf(THOROUGH)("nor do the calls that the engine makes of an oracle or a specification", async () => {
  const history = Array.from({ length: 60 }, (_, i) => ({
    process: 0,
    input: i,
    output: i,
    call: 2 * i,
    return: 2 * i + 1,
  }));
  const spec = { initial: 0, apply: (state) => (pause(10) ? [state] : []) };
  const claims = [
    invariant("slow", () => pause(10)),
    atEnd("checked", () => checkLinearizable(spec, history).verdict === "linearizable"),
  ];
  expect((await replay(stepping(60, 0, claims), { schedule: "p0*60", watchdog: 0.2 })).verdict).toBe("pass");
});

test.runIf(THOROUGH)("the engine's own time is not held against a built-in algorithm", async () => {
  const line = "--algo kk --procs 2 --jobs 2e5 --runs 1 --seed 1 --watchdog 0.001 --shrink-time 0.01 --workers 1";
  expect(await fuzz(project(), `${line} --claim at-most-once --no-report`)).toMatchObject({ code: 0 });
});

test("an oracle that never returns is stopped, and the next search is none the worse", async () => {
  const endless = atEnd("endless", () => {
    for (;;) pause(1);
  });
  const options = { schedule: "p0", watchdog: 0.1 };
  await expect(replay(stepping(1, 0, [endless]), options)).rejects.toThrow("ran for 0.1 s without returning");
  expect((await replay(stepping(1, 0, [atEnd("fine", () => true)]), options)).verdict).toBe("pass");
});
