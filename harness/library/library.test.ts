import fc from "fast-check";
import { describe, expect, test } from "vitest";
import boundedBuffer from "../../docs/examples/bounded-buffer.ts";
import lostUpdate from "../../docs/examples/lost-update.ts";
import peterson from "../../docs/examples/peterson.ts";
import * as schedfuzz from "../index.ts";

const { assertPass, campaign, defineAlgorithm, explore, replay, runSchedule, schedules, total, worst } = schedfuzz;

const adder = defineAlgorithm({
  name: "adder",
  params: { procs: { default: 3 } },
  memory: (shared) => ({ count: shared.compareAndSwap(0) }),
  *process({ count }) {
    for (;;) {
      const seen = yield* count.read();
      if (yield* count.compareAndSwap(seen, seen + 1)) return seen;
    }
  },
  claims: [total("steps", { atMost: ({ procs }) => procs * (procs + 1) })],
});

function failureOf(result: Parameters<typeof assertPass>[0]): string {
  try {
    assertPass(result);
  } catch (error) {
    return (error as Error).message;
  }
  throw new Error("it passed");
}

describe("the searches", () => {
  test("a campaign returns plain data that depends on the seed alone", async () => {
    const options = { params: { procs: { from: 2, to: 4 } }, seed: 5, runs: 64 };
    const [first, second] = [await campaign(lostUpdate, options), await campaign(lostUpdate, options)];
    expect(first).toMatchObject({ verdict: "violated", runs: 64, findings: [{ params: { procs: 2 }, steps: 4 }] });
    expect({ ...JSON.parse(JSON.stringify(first)), seconds: 0 }).toEqual({ ...second, seconds: 0 });
  });

  test("explore and worst find the same worst value, and its witness replays", async () => {
    for (const { claims, findings } of [await explore(adder), await worst(adder, { seed: 1, runs: 300 })]) {
      expect(claims).toMatchObject([{ id: "steps", verdict: "pass", worst: 12, tight: true }]);
      expect(await replay(adder, findings[0])).toMatchObject({ verdict: "pass", steps: 12 });
    }
  });

  test.each([
    ["stops early", "p0"],
    ["cannot be followed", "p0*3"],
  ])("a schedule that %s is no pass", async (_, schedule) => {
    expect((await replay(lostUpdate, { schedule })).verdict).toBe("inconclusive");
  });

  test("a search that is aborted is no pass", async () => {
    expect((await campaign(adder, { runs: 100, signal: AbortSignal.abort() })).verdict).toBe("inconclusive");
  });

  test.each<[typeof campaign | typeof explore | typeof replay, unknown, string]>([
    [campaign, { procs: 3 }, "Parameters go in an object of their own"],
    [campaign, { run: 3 }, 'Unknown option of campaign: "run". Did you mean "runs"?'],
    [campaign, { runs: 0 }, "runs must be a whole number from 1"],
    [campaign, { adversary: "stal" }, 'Did you mean "stall"?'],
    [campaign, { adversary: [] }, "The list of adversaries is empty"],
    [campaign, { params: { jobs: 3 } }, "adder has no parameter --jobs"],
    [explore, { params: { procs: { from: 2, to: 3 } } }, "explore takes one instance"],
    [explore, null, "The options of explore must be an object"],
    [replay, {}, "replay needs a schedule as text"],
    [replay, { schedule: "q0" }, '"q0" is no decision'],
  ])("bad options are refused (%#)", async (search, options, message) => {
    await expect(search(adder, options as never)).rejects.toThrow(message);
  });
});

describe("assertPass", () => {
  test("lets a pass through", async () => {
    expect(assertPass(await explore(adder))).toBeUndefined();
  });

  test("throws with the minimized trace, and with a call that replays it", async () => {
    const message = failureOf(await campaign(peterson, { variant: "turn-first", seed: 1, runs: 400 }));
    expect(message).toMatch(/^peterson \(turn-first\) violates mutual-exclusion \(campaign, seed 1\)\./);
    expect(message).toMatch(/✗ +9 +critical\.enter\(\) +docs\/examples\/peterson\.ts:32\n/);
    const [, schedule] = /To replay it: assertPass\(await replay\(algorithm, (.*)\)\)/.exec(message) ?? [];
    expect(failureOf(await replay(peterson, JSON.parse(schedule)))).toContain("p0 and p1 are inside critical at once");
  });

  test("shows where the processes of a deadlock wait", async () => {
    expect(failureOf(await explore(boundedBuffer, { variant: "notify-one" }))).toMatch(
      /p0 waits at .+ +bounded-buffer\.ts:21\n +p\d waits at /,
    );
  });

  test("throws for an inconclusive result", async () => {
    expect(failureOf(await explore(adder, { maxStates: 5 }))).toMatch(/is inconclusive.*--max-states/s);
  });

  test("throws if the await is forgotten", async () => {
    const search = explore(adder);
    expect(failureOf(search as never)).toContain("assertPass is given a promise");
    await search;
  });
});

describe("schedules", () => {
  test("gives whole runs, with and without crashes", () => {
    const runs = fc.sample(schedules(adder), { seed: 1, numRuns: 100 }).map((one) => runSchedule(adder, one));
    for (const { verdict, memory, finished, crashed, outputs } of runs) {
      expect([verdict, [...finished, ...crashed].sort()]).toEqual(["pass", [0, 1, 2]]);
      expect(finished.map((p) => outputs[p]).sort()).toEqual([...Array(memory.count.value).keys()]);
    }
    expect(new Set(runs.map(({ crashed }) => crashed.length))).toEqual(new Set([0, 1, 2]));
  });

  test.each([1, 2, 3, 4, 5])("shrinks to the shortest counterexample from seed %i", (seed) => {
    const isExact = (schedule: schedfuzz.Schedule): boolean => {
      const { memory, finished } = runSchedule(lostUpdate, schedule);
      return memory.count.value >= finished.length;
    };
    const { counterexample } = fc.check(fc.property(schedules(lostUpdate, { params: { procs: 4 } }), isExact), {
      seed,
    });
    expect(counterexample && runSchedule(lostUpdate, counterexample[0])).toMatchObject({
      steps: 4,
      verdict: "violated",
    });
  });
});
