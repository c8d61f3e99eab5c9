import fc from "fast-check";
import { expect, test } from "vitest";
import { JobSet } from "./job-set.ts";

const capacities = fc.oneof(fc.integer({ min: 1, max: 300 }), fc.constantFrom(31, 32, 33, 64, 128, 256));
const picks = fc.array(fc.nat(), { maxLength: 200, size: "max" });

test("a JobSet behaves as a sorted list", () => {
  const property = fc.property(capacities, fc.option(picks), picks, picks, (capacity, given, removals, skips) => {
    const all = Array.from({ length: capacity }, (_, i) => i + 1);
    const input = given?.map((pick) => all[pick % capacity]);
    const set = input ? JobSet.of(capacity, input) : new JobSet(capacity);
    // Some removals repeat, and some are of 0 or of a job past the capacity.
    const removed = removals.map((pick) => pick % (capacity + 2));
    for (const job of removed) set.remove(job);

    const model = all.filter((job) => (input?.includes(job) ?? true) && !removed.includes(job));
    expect(set.size).toBe(model.length);
    expect(set.members()).toEqual(model);
    expect([0, ...all, capacity + 1].filter((job) => set.has(job))).toEqual(model);
    const except = model.filter((_, i) => skips.some((pick) => pick % capacity === i));
    const others = model.filter((job) => !except.includes(job));
    expect(others.map((_, i) => set.select(i + 1, except))).toEqual(others);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("its content tells sets apart by their members, not by the order of removal", () => {
  const without = (...jobs: number[]): JobSet => {
    const set = new JobSet(70);
    for (const job of jobs) set.remove(job);
    return set;
  };
  expect(without(32, 65, 1)).toEqual(without(1, 32, 65));
  expect(without(32)).not.toEqual(without(64));
});
