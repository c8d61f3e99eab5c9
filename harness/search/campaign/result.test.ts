import { expect, test } from "vitest";
import { atEnd, bound, campaign, defineAdversary, defineAlgorithm, replay, worst } from "../../index.ts";

/** Sampling by `turns` ends each run with 2 writes lost or more; only a run with fewer switches loses none. */
const counter = defineAlgorithm({
  name: "counter",
  params: { crashes: { default: 0 } },
  memory: (shared) => ({ count: shared.register(0) }),
  *process({ count }) {
    for (let i = 0; i < 20; i++) yield* count.write((yield* count.read()) + 1);
  },
  claims: [
    bound("finishers", { value: ({ finished }) => finished.length, atMost: () => 2 }),
    atEnd("some-lost", ({ memory }) => memory.count.value < 40),
  ],
});
const turns = defineAdversary({
  name: "turns",
  start: (run) => ({ next: () => run.enabled[run.steps % run.enabled.length] }),
});
const params = { procs: 2 };

test("a violation that only the shrinking of a witness meets is reported, and replays", async () => {
  const result = await campaign(counter, { adversary: turns, params, seed: 1, runs: 4 });
  expect(result.verdict).toBe("violated");
  expect(result.claims[1]).toMatchObject({ id: "some-lost", verdict: "violated", foundBy: { shrinking: 1 } });
  expect((await replay(counter, result.findings[0])).verdict).toBe("violated");
});

test("so is one that guided search meets there", async () => {
  const least = bound("most", { value: ({ memory }) => memory.count.value, atMost: () => 39 });
  const result = await worst({ ...counter, claims: [least] }, { params, seed: 3, runs: 1 });
  expect(result).toMatchObject({ verdict: "violated", claims: [{ worst: 40 }], gap: -1 });
});

test("a replay that stops early says so, and blames no budget", async () => {
  const { claims } = await replay(counter, { params, schedule: "p0*3" });
  expect(claims.map(({ verdict, cause }) => [verdict, cause])).toEqual(Array(2).fill(["inconclusive", "unfinished"]));
});
