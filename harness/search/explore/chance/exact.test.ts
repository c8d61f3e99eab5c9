import fc from "fast-check";
import { expect, test } from "vitest";
import { SCALE, THOROUGH, tries } from "../../../effort.testing.ts";
import { campaign, explore } from "../../../index.ts";
import { Plan } from "../../plan.ts";
import { runExplore } from "../explore.ts";
import { algorithmOf, bruteForce, compare, programs } from "./reference.testing.ts";

const claimIn = ({ claims }, id) => claims.find((claim) => claim.id === id);

test("the solver agrees with every memoryless strategy tried in exact fractions", {
  timeout: 60_000 * SCALE,
}, async () => {
  const seen = { fractional: 0, spread: 0, unbounded: 0, trapped: 0, free: 0, crashing: 0 };
  for (const [i, program] of fc.sample(programs, { seed: 16, numRuns: tries(120, 40), unbiased: true }).entries()) {
    const right = bruteForce(program, SCALE > 1 ? 3000 : 100);
    if (right === undefined) continue;
    const treatAs = i % 8 === 0 ? "large" : "small";
    const result = await runExplore(new Plan(algorithmOf(program), [], {}), { shrinkSeconds: 0.001, treatAs });
    const about = (id) => `${id} of ${JSON.stringify(program)}`;
    for (const [id, value] of Object.entries(right.values)) {
      const { interval, unbounded = false, verdict } = claimIn(result, id);
      expect([verdict, unbounded], about(id)).toEqual(["pass", value === Infinity]);
      if (unbounded) continue;
      expect([compare(interval[0], value) <= 0, compare(interval[1], value) >= 0], about(id)).toEqual([true, true]);
      expect(interval[1] - interval[0], about(id)).toBeLessThanOrEqual(1e-9 * interval[0]);
    }
    for (const [id, holds] of Object.entries(right.progress))
      expect(claimIn(result, id).verdict, about(id)).toBe(holds ? "pass" : "violated");
    const [least, most] = [right.values["least-chance"], right.values["most-chance"]];
    seen.fractional += Number(least[1] > 1n || most[1] > 1n);
    seen.spread += Number(compare(least, most) < 0);
    seen.unbounded += Number(right.values["most-cost"] === Infinity);
    seen.trapped += Number(claimIn(result, "starvation-free").message?.includes("however the coins fall") ?? false);
    seen.free += Number(right.progress["starvation-free"]);
    seen.crashing += result.params.crashes;
  }
  expect(Object.entries(seen).filter(([, count]) => count < (THOROUGH ? 3 : 1))).toEqual([]);
});

test.runIf(THOROUGH)("runs of optimal average the value that was solved for", { timeout: 60_000 * SCALE }, async () => {
  let compared = 0;
  for (const [seed, program] of fc.sample(programs, { seed: 61, numRuns: 16 * SCALE, unbiased: true }).entries()) {
    const claim = ["least-chance", "most-chance", "least-cost", "most-cost"][seed % 4];
    const options = { adversary: "optimal", claim, runs: 600, seed };
    if ((await explore(algorithmOf(program), { claim })).claims[0].unbounded) continue;
    const { worst, chance, distribution } = claimIn(await campaign(algorithmOf(program), options), claim);
    const { mean, low, high = Infinity, runs } = chance.estimates.optimal;
    const squares = distribution.byAdversary.optimal.reduce(
      (sum, [value, count]) => sum + count * (value - worst) ** 2,
      0,
    );
    const about = `${claim} of ${JSON.stringify(program)}`;
    expect([low <= worst, worst <= high], about).toEqual([true, true]);
    expect(Math.abs(mean - worst), about).toBeLessThanOrEqual((5 * Math.sqrt(squares)) / runs);
    compared++;
  }
  expect(compared).toBeGreaterThan(8);
});
