import { expect, test } from "vitest";
import longLived from "../../../algorithms/assignment/long-lived-assignment.ts";
import kk from "../../../algorithms/at-most-once/kk.ts";
import { atEnd, bound, defineAlgorithm, replay, worst } from "../../index.ts";

const options = { claim: "effectiveness", seed: 1, shrinkSeconds: 0.01 };

const counter = (claims) =>
  defineAlgorithm({
    name: "counter",
    params: { crashes: { default: 0 } },
    memory: (shared) => ({ count: shared.register(0) }),
    *process({ count }) {
      for (let i = 0; i < 5; i++) yield* count.write((yield* count.read()) + 1);
    },
    claims,
  });
const least = (atLeast) => bound("least", { value: ({ memory }) => memory.count.value, atLeast: () => atLeast });

test("it meets the bound of Theorem 4.4, with a witness that replays", async () => {
  const result = await worst(kk, { ...options, params: { procs: 4, jobs: 100 }, runs: 400 });
  expect(result).toMatchObject({ adversary: "guided", verdict: "pass", gap: 0, claims: [{ worst: 94, tight: true }] });
  const { claims } = await replay(kk, result.findings[0]);
  expect(claims.find(({ id }) => id === "effectiveness").worst).toBe(94);
});

test("without crashes, it finds the exact worst value of 6 jobs and 3 processes", async () => {
  const result = await worst(kk, { ...options, params: { procs: 3, jobs: 6, crashes: 0 }, runs: 4000 });
  expect(result.claims).toMatchObject([{ worst: 2 }]);
});

test("it reports the gap to a bound that cannot be met", async () => {
  expect(await worst(counter([least(0)]), { seed: 1, runs: 4000 })).toMatchObject({ verdict: "pass", gap: 2 });
});

test("it stops at a value past the bound, which is a violation", async () => {
  const result = await worst(counter([least(3)]), { seed: 1, runs: 4000, shrinkSeconds: 0.01 });
  expect(result).toMatchObject({ verdict: "violated", findings: [{ kind: "violation", value: 2 }] });
  expect(result.runs).toBeLessThan(4000);
});

test("a run that is cut makes it inconclusive", async () => {
  expect((await worst(counter([least(0)]), { seed: 1, runs: 5, maxSteps: 7 })).verdict).toBe("inconclusive");
});

test("it needs a bound to push", async () => {
  await expect(worst(kk, { runs: 1 })).rejects.toThrow(/Name the bound to push with --claim: effectiveness/);
  await expect(worst(kk, { claim: "at-most-once" })).rejects.toThrow("at-most-once is not a bound");
  await expect(worst(counter([atEnd("fine", () => true)]))).rejects.toThrow("claims no bound");
});

test("a shrunk schedule that is worse than any the search saw gives the worst value", async () => {
  const params = { procs: 2, rounds: 10 };
  const result = await worst(longLived, { variant: "unframed", claim: "blocked-items", params, seed: 1 });
  const [{ value, bound }] = result.findings;
  expect(result).toMatchObject({ claims: [{ worst: value }], gap: bound - value });
});
