// No test here reads a real clock. Each step of a process, whoever plays it, costs a set time and memory.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { THOROUGH } from "../effort.testing.ts";
import { clock } from "../model/basics/clock.ts";
import { Actor } from "../run/actor.ts";
import { fuzz, fuzzHere, ROOT, scratch } from "./cli.testing.ts";

const FAULTS = join(ROOT, "harness/cli/fixtures/faults");
const MB = 2 ** 20;

afterEach(() => vi.restoreAllMocks());

/** From now on, the time is a function of the steps taken. */
function metered(msAfter: (steps: number) => number) {
  const [{ resume }, { now }] = [Actor.prototype, clock];
  const meter = { steps: 0 };
  Actor.prototype.resume = function (response) {
    meter.steps++;
    resume.call(this, response);
  };
  clock.now = () => msAfter(meter.steps);
  onTestFinished(() => {
    Actor.prototype.resume = resume;
    clock.now = now;
  });
  return meter;
}

function plugin(body: string, claims: string, before = "") {
  const folder = scratch();
  const source = `import { atEnd, defineAlgorithm, invariant, lockFree } from "schedfuzz";
    ${before}
    export default defineAlgorithm({
      name: "subject",
      params: { procs: { default: 1 }, crashes: { default: 0 } },
      maxSteps: () => 2e6,
      memory: (shared) => ({ x: shared.register(0) }),
      *process({ x }, me) { ${body} },
      claims: [${claims}],
    });`;
  writeFileSync(join(folder, "subject.mjs"), source);
  return folder;
}

const COUNTS = "for (let i = 0; i < 1e6; i++) yield* x.write(i);";
const below = (n: number) => `invariant("small", ({ memory }) => memory.x.value < ${n})`;

describe("--time holds to within 2 s", () => {
  test.each([
    ["worst, in a pilot run", "worst --algo kk --claim effectiveness --jobs 1e5", 0.02],
    ["worst, with a long witness", "worst --algo kk --claim effectiveness --jobs 3000", 0.02],
    ["a campaign of long runs", "--algo kk --jobs 3000 --workers 1", 0.02],
    ["a point of a sweep", "sweep --algo kk --jobs 3000", 0.02],
    ["the audit of checkpoints", ["explore", "--algo", join(FAULTS, "endless-tickets.ts")], 0.2],
  ])("in %s", async (_, line, ms) => {
    metered((steps) => ms * steps);
    const words = typeof line === "string" ? line.split(" ") : line;
    const { code } = await fuzzHere(scratch(), [...words, "--time", "2", "--no-report"]);
    expect([0, 3]).toContain(code);
    expect(clock.now()).toBeLessThan(4000);
  });

  test("in the proof of a long cycle", async () => {
    const folder = plugin("for (;;) yield* x.write(((yield* x.read()) + 1) % 4000);", "lockFree()");
    metered((steps) => 0.1 * steps);
    const { code } = await fuzzHere(folder, "explore --algo subject.mjs --time 1.5 --no-report");
    expect([1, 3]).toContain(code);
    expect(clock.now()).toBeLessThan(3500);
  });

  test("and a violation in a run that is given up is saved as it is, with no trace", async () => {
    const folder = plugin(COUNTS, below(80_000));
    metered((steps) => 0.02 * steps);
    const { code, stdout } = await fuzzHere(folder, "--algo subject.mjs --procs 1 --time 2 --workers 1");
    expect(clock.now()).toBeLessThan(4000);
    expect([code, stdout]).toEqual([1, expect.stringMatching(/may not be minimal.*The trace is left out/s)]);
    const replayed = await fuzzHere(folder, "corpus --json");
    expect(replayed).toMatchObject({ code: 0, json: { entries: [{ kind: "violation", steps: 80_001 }] } });
  });
});

describe("wherever the time runs out, no check is skipped for a pass", () => {
  const forgetful = `for (let i = 0; i < 40; i++) {
    me.checkpoint(() => i);
    const coin = yield* me.coin();
    me.checkpoint(() => -1 - i);
    yield* x.read();
    yield* x.write(i === 39 ? coin : 0);
  }`;
  const leftover = 'atEnd("rare", () => ++runs !== 1e9 && (runs > 1 || memory))';
  test.each([
    ["explore", forgetful, below(1), ""],
    ["--runs 3 --workers 1", "yield* x.write(Math.min(runs, 2));", leftover, "let runs = 0; const memory = true;"],
  ])("%s", async (command, body, claims, before) => {
    let end = Infinity;
    const meter = metered((steps) => (steps < end ? 0 : 1e9));
    const line = `${command} --algo subject.mjs --procs 1 --time 1 --no-report`;
    expect((await fuzzHere(plugin(body, claims, before), line)).code).toBe(2);
    for (const total = meter.steps, shares = [0.01, 0.3, 0.6, 0.9]; shares.length > 0; ) {
      [meter.steps, end] = [0, Math.ceil(total * (shares.pop() as number))];
      expect((await fuzzHere(plugin(body, claims, before), line)).code).not.toBe(0);
    }
  });
});

test("a campaign that wakes long after its time was up still checks the plug-in, and passes", async () => {
  metered((steps) => (steps < 5000 ? 0 : 1e9));
  const folder = plugin("yield* x.write(1);", below(2));
  expect((await fuzzHere(folder, "--algo subject.mjs --procs 1 --time 1 --workers 1 --no-report")).code).toBe(0);
});

describe("memory", () => {
  const GROWS = "for (let i = 0; ; i++) yield* x.write(i);";

  function growing() {
    const meter = metered((steps) => steps);
    vi.spyOn(process.memoryUsage, "rss").mockImplementation(() => 0.005 * MB * meter.steps);
    return meter;
  }

  test.each(["explore", "--workers 1"])("%s stops near --max-memory", async (command) => {
    const meter = growing();
    const line = `${command} --algo subject.mjs --max-memory 100MB --no-report`;
    const { code, stdout } = await fuzzHere(plugin(GROWS, below(1e9)), line);
    expect([code, stdout]).toEqual([3, expect.stringContaining("limit of 100 MB")]);
    expect(0.005 * meter.steps).toBeLessThan(200);
  });

  test("a container's limit comes before a larger --max-memory", async () => {
    growing();
    vi.spyOn(process, "constrainedMemory").mockReturnValue(125 * MB);
    const line = "explore --algo subject.mjs --max-memory 8GB --max-states 1e5 --no-report";
    const { code, stdout } = await fuzzHere(plugin(GROWS, below(1e9)), line);
    expect([code, stdout]).toEqual([3, expect.stringMatching(/limit of 100 MB.*container/)]);
  });

  test.runIf(THOROUGH)("a full heap ends the search before the runtime does", async () => {
    const folder = plugin("const kept = []; for (;;) kept.push(Array(20000).fill(yield* x.read()));", below(1));
    const line = "--algo subject.mjs --workers 1 --max-memory 8GB --no-report";
    const { code, stdout } = await fuzz(folder, line, { NODE_OPTIONS: "--max-old-space-size=128" });
    expect([code, stdout]).toEqual([3, expect.stringContaining("heap is nearly full")]);
  });
});
