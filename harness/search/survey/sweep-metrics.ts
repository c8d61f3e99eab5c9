// What a sweep measures at one point.
import type { ClaimResult, Verdict } from "../../model/result.ts";
import type { Direction, Measurement } from "../../run/marks.ts";
import type { Player } from "../../run/play.ts";
import type { Run } from "../../run/run.ts";
import type { Task } from "../../run/task.ts";
import { type Arena, type Sample, Sampler } from "../campaign/sampler.ts";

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
}

function isBeyond(direction: Direction | undefined, value: number, other: number): boolean {
  return direction === "at-least" ? value < other : value > other;
}

/** Of equal values, the one with the tighter bound counts. */
function moreExtreme(direction: Direction | undefined, held: Measurement | undefined, next: Measurement): Measurement {
  if (held === undefined || isBeyond(direction, next.value, held.value)) return next;
  const isTighter = !Number.isFinite(held.bound) || isBeyond(direction, held.bound, next.bound);
  return next.value === held.value && Number.isFinite(next.bound) && isTighter ? next : held;
}

/** A run keeps only the value nearest to its bound, which need not be the one that a curve should show. */
export class MetricSampler extends Sampler {
  readonly worsts = new Map<string, Measurement>();
  readonly extremes = new Map<string, Measurement>();
  private isCounting = false;

  override *sample(index: number, elsewhere?: Arena): Task<Sample> {
    this.isCounting = elsewhere === undefined;
    const sample = yield* super.sample(index, elsewhere);
    this.isCounting = false;
    sample.arena.instance.claims.forEach(({ id, rule }, i) => {
      const [{ worst }, held] = [sample.run.marks[i], this.worsts.get(id)];
      if (worst && !elsewhere && (!held || isBeyond(rule.direction, worst.value, held.value)))
        this.worsts.set(id, { ...worst });
    });
    return sample;
  }

  override *conduct(index: number, arena: Arena, run: Run, player: Player): Task<Sample> {
    if (this.isCounting) this.listenTo(run);
    return yield* super.conduct(index, arena, run, player);
  }

  /** Only a sweep needs every measurement, so the runs of other searches do not pay for keeping them. */
  private listenTo(run: Run): void {
    const hear = (claim: number, measurement: Measurement): void => {
      const { id, rule } = run.instance.claims[claim];
      this.extremes.set(id, moreExtreme(rule.direction, this.extremes.get(id), measurement));
    };
    for (const [claim, { worst }] of run.marks.entries()) if (worst) hear(claim, worst);
    const measure = run.measure.bind(run);
    run.measure = (claim, value, bound, what) => {
      hear(claim, { value, bound });
      measure(claim, value, bound, what);
    };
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

export function* metricsOf({ plan, worsts, extremes }: MetricSampler, claims: readonly ClaimResult[]): Task<Metric[]> {
  yield;
  const { params } = plan.instance(plan.space.home);
  return claims.flatMap(({ id, direction = "at-most", verdict, ...nearest }) => {
    const held = verdict === "violated" ? undefined : worsts.get(id);
    const { worst, bound } =
      held && (nearest.worst === undefined || isBeyond(direction, held.value, nearest.worst))
        ? { worst: held.value, bound: finite(held.bound) }
        : nearest;
    if (worst === undefined || !Number.isFinite(worst)) return [];
    // A stored schedule is not sampled, and may have gone further than any run.
    const far = moreExtreme(direction, extremes.get(id), { value: worst, bound: bound ?? Infinity });
    const declared = plan.algorithm.claims.find((claim) => claim.id === id && (claim.when?.(params) ?? true))?.curve;
    const value = declared?.at(params);
    const curve =
      declared && Number.isFinite(value) ? { label: String(declared.label), value: value as number } : undefined;
    const [extreme, extremeBound] = [far.value, finite(far.bound)];
    const metric = withRatio({ name: id, direction, worst, bound, curve, verdict, extreme, extremeBound });
    return id === "effectiveness" && typeof params.jobs === "number" ? [lossOf(metric, params.jobs), metric] : [metric];
  });
}
