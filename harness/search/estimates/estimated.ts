// A campaign's word on a probability or an expectation. It is about the adversaries that played, and no others.
import type { ParamValues } from "../../model/params.ts";
import type { Chance, ClaimResult, Distribution, Estimate } from "../../model/result.ts";
import { plural } from "../../run/describe.ts";
import type { CheckedClaim } from "../../run/instance.ts";
import { headingOf } from "../explore/chance/judge.ts";
import type { Plan } from "../plan.ts";
import { estimateOf } from "./confidence.ts";
import { type InstanceSample, MOST_INSTANCES, type Sums } from "./samples.ts";

/** For all intervals of one campaign together. */
export const FALSE_ALARM = 1e-6;

interface Reading {
  readonly claim: CheckedClaim;
  readonly params: ParamValues;
  readonly sums: readonly Sums[];
  readonly estimates: Readonly<Record<string, Estimate>>;
  /** The adversary whose interval lies furthest past the bound or, if none does, whose mean is the worst. */
  readonly leader: string;
  readonly contradicts: boolean;
}

function readingOf(plan: Plan, { claim: id, params, sums }: InstanceSample, instances: number): Reading[] {
  const claim = plan.instance(params).claims.find((one) => one.id === id);
  if (claim?.rule.chance === undefined) return [];
  const { of, bound } = claim.rule.chance;
  const risk = FALSE_ALARM / (instances * plan.contenders.length * plan.algorithm.claims.length);
  const entries = sums.map((own) => [own.adversary, estimateOf(of, own, risk)] as const);
  const isLower = claim.rule.direction === "at-least";
  const excess = ({ low, high = Infinity }: Estimate): number =>
    Math.max(0, (isLower ? bound - high : low - bound) || 0);
  const [[leader, worst]] = entries.toSorted(
    ([, a], [, b]) => excess(b) - excess(a) || (isLower ? a.mean - b.mean : b.mean - a.mean),
  );
  return [{ claim, params, sums, estimates: Object.fromEntries(entries), leader, contradicts: excess(worst) > 0 }];
}

const rounded = (value: number): number => Number(value.toPrecision(4));

function describeEstimate({ leader, estimates }: Reading): string {
  const { mean, low, high, runs } = estimates[leader];
  const range = high === undefined ? `at least ${rounded(low)}` : `${rounded(low)} to ${rounded(high)}`;
  return `about ${rounded(mean)} under ${leader} (${range}, from ${plural(runs, "run")})`;
}

function eventsOf({ sums }: Reading): Distribution {
  const pairs = ({ runs, open, sum }: Sums) => [[0, runs - open - sum] as const, [1, sum] as const];
  return {
    of: "value",
    byAdversary: Object.fromEntries(sums.map((own) => [own.adversary, pairs(own).filter(([, count]) => count > 0)])),
  };
}

function readingsOf(plan: Plan, id: string, samples: readonly InstanceSample[]): Reading[] {
  const own = samples.filter(({ claim }) => claim === id);
  return own.flatMap((sample) => readingOf(plan, sample, plan.space.generated || own.length > 1 ? MOST_INSTANCES : 1));
}

/** The claims with an interval that excludes the bound. */
export function contradicted(plan: Plan, samples: readonly InstanceSample[]): string[] {
  const ids = [...new Set(samples.map(({ claim }) => claim))];
  return ids.filter((id) => readingsOf(plan, id, samples).some(({ contradicts }) => contradicts));
}

export interface Estimated {
  readonly result: ClaimResult;
  readonly params?: ParamValues;
}

/** What the runs show of a claim. `totals` is how the totals of the home instance spread. */
export function estimated(
  plan: Plan,
  declared: CheckedClaim,
  samples: readonly InstanceSample[],
  totals: Distribution | undefined,
  shortfall: string | undefined,
): Estimated {
  const { of } = declared.rule.chance as NonNullable<typeof declared.rule.chance>;
  const runsOf = ({ sums }: Reading): number => sums.reduce((all, { runs }) => all + runs, 0);
  const readings = readingsOf(plan, declared.id, samples);
  const reading = readings.find(({ contradicts }) => contradicts) ?? readings.sort((a, b) => runsOf(b) - runsOf(a))[0];
  if (reading === undefined) {
    const why = {
      cause: shortfall ? "budget" : "unreached",
      message: shortfall ?? "no run put it to the test",
    } as const;
    return { result: { ...headingOf(declared), verdict: "inconclusive", ...why, chance: { of, decided: false } } };
  }
  const { claim, params, estimates, contradicts } = reading;
  const chance: Chance = { of, decided: false, estimates, falseAlarm: FALSE_ALARM };
  const distribution = of === "probability" ? eventsOf(reading) : plan.space.isHome(params) ? totals : undefined;
  const said = describeEstimate(reading);
  let ruling: Pick<ClaimResult, "verdict" | "cause" | "message">;
  if (contradicts) {
    const what = of === "total" ? "the expected total" : "the probability";
    const side = claim.rule.direction === "at-least" ? "at least" : "at most";
    const message = `${what} is ${said}, against the bound of ${side} ${claim.rule.chance?.bound}. The chance of a false alarm is at most one in a million`;
    ruling = { verdict: "violated", cause: "estimate", message };
  } else if (shortfall) ruling = { verdict: "inconclusive", cause: "budget", message: shortfall };
  else
    ruling = {
      verdict: "pass",
      message: Number.isFinite(claim.rule.chance?.bound) ? `not refuted, and not decided: ${said}` : said,
    };
  const runs = Number.isFinite(claim.rule.chance?.bound) ? runsOf(reading) : 0;
  return { result: { ...headingOf(claim), ...ruling, runs, chance, ...(distribution && { distribution }) }, params };
}

/** A solved claim, with what the runs showed beside it. They have no say in the verdict. */
export function withEstimates(solved: ClaimResult, { chance, distribution }: ClaimResult): ClaimResult {
  const byAdversary = { ...solved.distribution?.byAdversary, ...distribution?.byAdversary };
  return {
    ...solved,
    ...(chance && { chance: { ...chance, decided: solved.chance?.decided ?? false } }),
    ...(Object.keys(byAdversary).length > 0 && { distribution: { of: "value", byAdversary } }),
  };
}
