import { expect, test } from "vitest";
import coin from "../../../docs/examples/shared-coin.ts";
import { campaign, defineAlgorithm, expectedTotal, probability } from "../../index.ts";
import { randomFor } from "../../model/basics/random.ts";
import { estimateOf } from "./confidence.ts";
import { addSamples, MOST_INSTANCES } from "./samples.ts";

const sumsOf = (runs, sum, squares = sum, open = 0) => ({ adversary: "a", runs, open, sum, squares });
const OPTIONS = { params: { procs: 2 }, adversary: "random", seed: 1, runs: 600 };
const claiming = (...claims) => ({ ...coin, variants: {}, claims });
const ones = ({ outputs }) => outputs.every((side) => side === 1);

test("an interval keeps its promise to one who stops as soon as it misses", () => {
  const random = randomFor(5);
  let misses = 0;
  for (let trial = 0; trial < 40; trial++) {
    let isMissed = false;
    for (let runs = 1, hits = 0; runs <= 150 && !isMissed; runs++) {
      hits += Number(random.chance(0.3));
      const { low, high } = estimateOf("probability", sumsOf(runs, hits), 0.1);
      isMissed = low > 0.3 || high < 0.3 || estimateOf("total", sumsOf(runs, 50 * hits, 2500 * hits), 0.1).low > 15;
    }
    misses += Number(isMissed);
  }
  expect(misses).toBeLessThanOrEqual(4);
});

test("an interval narrows with the runs, and runs that were cut count both ways", () => {
  const { low, high } = estimateOf("probability", sumsOf(1e6, 3e5), 1e-6);
  expect([low > 0.296, low < 0.3, high > 0.3, high < 0.304]).toEqual([true, true, true, true]);
  expect(estimateOf("probability", sumsOf(1e6, 3e5, 3e5, 2e5), 1e-6).high).toBeGreaterThan(0.5);
});

test("the interval of an expectation is narrow where the totals are alike, and wide where one run makes the mean", () => {
  const lowOf = (...sums) => estimateOf("total", sumsOf(...sums), 1e-6).low;
  expect([lowOf(1000, 7000, 49_000) > 6.8, lowOf(1000, 7000, 49_000) < 7]).toEqual([true, true]);
  expect([lowOf(1000, 7000, 7000 ** 2), lowOf(1000, 0, 0)]).toEqual([0, 0]);
});

test("the instances that are kept do not depend on the order of the runs", () => {
  const all = Array.from({ length: 200 }, (_, i) => ({
    claim: `c${i % 2}`,
    params: { procs: 1 + (i % 49) },
    isHome: i % 49 === 47,
    sums: [sumsOf(1, i)],
  }));
  const [forwards, shuffled] = [[], []];
  addSamples(forwards, all);
  addSamples(shuffled, randomFor(1).shuffle(all));
  expect(shuffled).toEqual(forwards);
  expect([forwards.length, forwards[0].params]).toEqual([2 * MOST_INSTANCES, { procs: 48 }]);
});

test("a campaign passes a claim that it cannot refute, and says that it is not decided", async () => {
  const { claims, findings } = await campaign(coin, { ...OPTIONS, variant: "as-if-fair" });
  expect(claims.map(({ verdict, chance, worst }) => [verdict, chance.decided, worst])).toEqual(
    claims.map(() => ["pass", false, undefined]),
  );
  expect(findings).toEqual([]);
});

test("runs that contradict a bound violate it, and none is a finding", async () => {
  const wrong = claiming(
    probability("often", { of: ones, atLeast: () => 0.8 }),
    probability("seldom", { of: ones, atMost: () => 0.2 }),
    expectedTotal("quick", { atMost: () => 20 }),
  );
  const { claims, findings } = await campaign(wrong, OPTIONS);
  expect(claims.map(({ verdict, cause }) => `${verdict} ${cause}`)).toEqual(new Array(3).fill("violated estimate"));
  expect(findings).toEqual([]);
});

test("a campaign stops soon once an interval excludes the bound", async () => {
  const wrong = claiming(probability("often", { of: ones, atLeast: () => 0.8 }));
  const { verdict, claims } = await campaign(wrong, { ...OPTIONS, runs: undefined, seconds: 1000 });
  expect([verdict, claims[0].chance.falseAlarm]).toEqual(["violated", 1e-6]);
});

test("a run that is given up counts both ways", async () => {
  let steps = 0;
  const signal = {
    get aborted() {
      return steps > 1000;
    },
  };
  const adversary = { name: "stubborn", about: "", start: () => ({ next: () => 0 * steps++ }) };
  const endless = defineAlgorithm({
    name: "endless",
    params: { procs: { default: 1 } },
    memory: () => ({}),
    *process(_, me) {
      for (let i = 0; i < 500_000; i++) yield* me.coin();
    },
    claims: [probability("ends", { of: () => true, atLeast: () => 1 })],
  });
  const { claims } = await campaign(endless, { params: { procs: 1 }, adversary, runs: 1, signal });
  expect(claims[0]).toMatchObject({
    verdict: "inconclusive",
    chance: { estimates: { stubborn: { runs: 1, low: 0, high: 1 } } },
  });
});

test("runs of optimal that are cut take nothing from the verdict", async () => {
  const options = { adversary: "optimal", claim: "all-ones", runs: 5, maxSteps: 200, seed: 1, params: { k: 8 } };
  const { verdict, notes } = await campaign(coin, options);
  expect([verdict, notes.join()]).toEqual(["pass", expect.stringContaining("did not end")]);
});

test("optimal stops soon when the solution violates the claim, as any campaign does", async () => {
  const options = { adversary: "optimal", claim: "all-ones", variant: "as-if-fair", seconds: 1000 };
  expect((await campaign(coin, options)).verdict).toBe("violated");
});

test("optimal needs one claim and one instance, and is inconclusive if it cannot solve that", async () => {
  const optimal = { adversary: "optimal", runs: 5 };
  await expect(campaign(coin, optimal)).rejects.toThrow("Give --claim with one of all-ones, disagree");
  const ranged = { ...optimal, claim: "disagree", params: { procs: { from: 2, to: 3 } } };
  await expect(campaign(coin, ranged)).rejects.toThrow("optimal takes one instance");
  const { verdict, runs, claims } = await campaign(coin, { ...optimal, claim: "disagree", maxStates: 50 });
  expect([verdict, runs, claims[0].message]).toEqual(["inconclusive", 0, expect.stringContaining("--max-states")]);
});
