import { mock } from "node:test";
import { afterEach, expect, test, vi } from "vitest";
import { atEnd, campaign, defineAlgorithm, explore, total, worst } from "../../index.ts";

const wide = defineAlgorithm({
  name: "wide",
  params: { procs: { default: 6 } },
  memory: (shared) => ({ x: shared.register(0) }),
  *process({ x }, me) {
    for (let i = 0; i < 20; i++) yield* x.write(((yield* x.read()) * 7 + me.id) % 1009);
  },
  claims: [atEnd("small", ({ memory }) => memory.x.value < 1009), total("steps", { atMost: () => 1000 })],
});

afterEach(() => {
  vi.useRealTimers();
  mock.timers.reset();
});

test.each([
  ["vitest", () => vi.useFakeTimers()],
  ["node:test", () => mock.timers.enable()],
])("every search keeps its time, and hears an abort, under the fake timers of %s", async (_, fake) => {
  const later = setTimeout;
  fake();
  const options = { params: { procs: 6 }, seconds: 0.15, shrinkSeconds: 0.01 };
  for (const [search, verdict] of [
    [() => campaign(wide, options), "pass"],
    [() => worst(wide, { ...options, claim: "steps" }), "pass"],
    [() => explore(wide, options), "inconclusive"],
  ]) {
    // The budget runs from the call, which is a little before a result's own `seconds` start.
    const called = process.uptime();
    const result = await search();
    expect([result.verdict, result.seconds > 0]).toEqual([verdict, true]);
    expect(process.uptime() - called).toBeGreaterThanOrEqual(0.15);
  }

  const controller = new AbortController();
  later(() => controller.abort(), 1);
  await campaign(wide, { ...options, seconds: 1e6, signal: controller.signal });
  expect(controller.signal.aborted).toBe(true);
});
