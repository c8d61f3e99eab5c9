// What a sweep measures at one point.

import { type ClaimResult, type Verdict, worstEstimate } from "../../model/result.ts";
import type { Direction, Measurement } from "../../run/marks.ts";
import { isMoreExtreme } from "../../run/marks.ts";
import type { Task } from "../../run/task.ts";
import type { Arena } from "../campaign/arena.ts";
import { type Sample, Sampler } from "../campaign/sampler.ts";

/** A claim's metric at one point. Its bound may differ from run to run, and within a run. */
export interface Metric {
  readonly name: string;
  readonly direction: Direction;
  /** Each run has a value that is nearest to its bound. This is the most extreme of those, or the violating one. */
  readonly worst: number;
  /** The bound that applied to `worst`. */
  readonly bound?: number;
  readonly curve?: { readonly label: string; readonly value: number };
  /** `worst` divided by the bound or, where there is none, by the curve. */
  readonly ratio?: number;
  readonly verdict: Verdict;
  /** The largest value that was measured, or the least for a lower bound, however far it was from its bound. */
  readonly extreme: number;
  /** The bound that applied to `extreme`. */
  readonly extremeBound?: number;
  /** For a probability or an expectation: whether it was solved, or is the worst mean of the adversaries played. */
  readonly basis?: "exact" | "estimate";
  /** The ends of its interval: a sure one, or that mean's confidence interval. */
  readonly low?: number;
  readonly high?: number;
}

function isBeyond(direction: Direction | undefined, value: number, other: number): boolean {
  return direction === "at-least" ? value < other : value > other;
}

function moreExtreme(direction: Direction | undefined, held: Measurement | undefined, next: Measurement): Measurement {
  return held === undefined || isMoreExtreme(direction, next.value, next.bound, held) ? next : held;
}

/** A tally keeps only the value nearest to its bound, which need not be the one that a curve should show. */
export class MetricSampler extends Sampler {
  readonly worsts = new Map<string, Measurement>();
  readonly extremes = new Map<string, Measurement>();

  override *sample(index: number, elsewhere?: Arena): Task<Sample> {
    const sample = yield* super.sample(index, elsewhere);
    if (elsewhere) return sample;
    sample.arena.instance.claims.forEach(({ id, rule: { direction } }, i) => {
      const [{ worst, extreme }, held] = [sample.run.marks[i], this.worsts.get(id)];
      if (worst && (!held || isBeyond(direction, worst.value, held.value))) this.worsts.set(id, worst);
      if (extreme) this.extremes.set(id, moreExtreme(direction, this.extremes.get(id), extreme));
    });
    return sample;
  }
}

const finite = (bound: number): number | undefined => (Number.isFinite(bound) ? bound : undefined);

function withRatio(metric: Metric): Metric {
  const whole = metric.bound ?? metric.curve?.value ?? 0;
  return whole > 0 ? { ...metric, ratio: metric.worst / whole } : metric;
}

/** Beside n, the few jobs that are left undone cannot be seen, so they are a metric of their own. */
function lossOf({ worst, bound, verdict, extreme, extremeBound }: Metric, jobs: number): Metric {
  const lost = (done: number | undefined) => (done === undefined ? undefined : Math.min(jobs, jobs - done));
  return withRatio({
    name: "loss",
    direction: "at-most",
    worst: jobs - worst,
    bound: lost(bound),
    verdict,
    extreme: jobs - extreme,
    extremeBound: lost(extremeBound),
  });
}

function basisOf(claim: ClaimResult): Partial<Pick<Metric, "worst" | "basis" | "low" | "high">> {
  if (claim.chance?.decided) return { basis: "exact", low: claim.interval?.[0], high: claim.interval?.[1] };
  const { mean, low, high } = worstEstimate(claim) ?? {};
  return { basis: "estimate", worst: mean && Number(mean.toPrecision(4)), low, high };
}

export function* metricsOf({ plan, worsts, extremes }: MetricSampler, claims: readonly ClaimResult[]): Task<Metric[]> {
  yield;
  const { params } = plan.instance(plan.space.home);
  return claims.flatMap((claim) => {
    const { id, direction = "at-most", verdict } = claim;
    const { worst: mean, ...basis } = claim.chance ? basisOf(claim) : {};
    const nearest = { worst: claim.worst ?? mean, bound: claim.bound };
    const held = verdict === "violated" || claim.chance ? undefined : worsts.get(id);
    const { worst, bound } =
      held && (nearest.worst === undefined || isBeyond(direction, held.value, nearest.worst))
        ? { worst: held.value, bound: finite(held.bound) }
        : nearest;
    if (worst === undefined || !Number.isFinite(worst)) return [];
    // A stored schedule is not sampled, and may have gone further than any run.
    const far = moreExtreme(direction, claim.chance ? undefined : extremes.get(id), {
      value: worst,
      bound: bound ?? Infinity,
    });
    const declared = plan.algorithm.claims.find((claim) => claim.id === id && (claim.when?.(params) ?? true))?.curve;
    const value = declared?.at(params);
    const curve =
      declared && Number.isFinite(value) ? { label: String(declared.label), value: value as number } : undefined;
    const [extreme, extremeBound] = [far.value, finite(far.bound)];
    const metric = withRatio({ name: id, direction, worst, bound, curve, verdict, extreme, extremeBound, ...basis });
    return id === "effectiveness" && typeof params.jobs === "number" ? [lossOf(metric, params.jobs), metric] : [metric];
  });
}
