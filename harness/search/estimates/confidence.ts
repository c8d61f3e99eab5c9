// Confidence intervals that hold whenever sampling stops. Each end comes from a family of bets on the runs. If the true
// mean lay beyond that end, a bet's wealth would be a supermartingale, and by Ville's inequality it would ever reach
// 1/α with a chance of at most α. The chance is shared among the bets, which differ in how much they stake.
import type { Chance, Estimate } from "../../model/result.ts";
import type { Sums } from "./samples.ts";

/** From 32 down to 2⁻¹⁵, to suit any number of runs. */
const STAKES = Array.from({ length: 41 }, (_, i) => 2 ** (5 - i / 2));

/** The wealth is exp(λ · hits) / (1 + p · (e^λ − 1))^runs. */
function leastProbability(hits: number, runs: number, evidence: number): number {
  return Math.max(0, ...STAKES.map((stake) => Math.expm1((stake * hits - evidence) / runs) / Math.expm1(stake)));
}

/**
 * Against the mean m, a run with the total x multiplies the wealth by 1 + λy, where y = x/m − 1 ≥ −1. That is at least
 * exp(λy − ψy²) with ψ = −λ − log(1 − λ), so the sums bound the wealth, by a quadratic in 1/m. It needs no limit on a
 * run's total, nor on its variance.
 */
function leastMean({ runs, sum, squares }: Sums, evidence: number): number {
  const ends = STAKES.map((stake) => {
    const share = stake / (1 + stake);
    const loss = Math.log1p(stake) - share;
    const [a, b, c] = [loss * squares, (share + 2 * loss) * sum, (share + loss) * runs + evidence];
    return b * b > 4 * a * c ? (b + Math.sqrt(b * b - 4 * a * c)) / (2 * c) : 0;
  });
  return Math.max(...ends);
}

/**
 * The interval misses the true mean with a chance of at most `risk`. An expected total gets no upper end: one run in
 * a billion could be long enough to make it anything.
 */
export function estimateOf(of: Chance["of"], sums: Sums, risk: number): Estimate {
  const { runs, open, sum } = sums;
  const evidence = Math.log((2 * STAKES.length) / risk);
  const mean = sum / Math.max(1, runs - open);
  if (of === "total") return { runs, mean, low: leastMean(sums, evidence) };
  const [low, high] = [leastProbability(sum, runs, evidence), 1 - leastProbability(runs - open - sum, runs, evidence)];
  return { runs, mean, low, high };
}
