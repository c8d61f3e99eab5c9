import { clock } from "../../model/basics/clock.ts";
import type { ParamValues } from "../../model/params.ts";
import { type ClaimResult, type Finding, overallVerdict, type Result, type Verdict } from "../../model/result.ts";
import { drive } from "../../run/driver.ts";
import type { Direction, Measurement } from "../../run/marks.ts";
import type { Task } from "../../run/task.ts";
import { type Arena, type Sample, Sampler } from "../campaign/sampler.ts";
import type { Budget, Controls, Plan } from "../plan.ts";
import { Meter } from "./meter.ts";
import { briefCampaign } from "./survey.ts";
import type { Grid } from "./sweep-grid.ts";

/** The campaign at a point, unless a budget is given. */
const USUAL = { steps: 1_000_000, least: 4, most: 1000 };

export interface SweepOptions extends Pick<Budget, "runs" | "seconds">, Controls {
  /** Stored schedules to replay at a point. */
  readonly known?: (plan: Plan) => readonly Finding[];
}

/** The worst value of a claim's metric at one point. */
export interface Metric {
  readonly name: string;
  readonly direction: "at-most" | "at-least";
  readonly worst: number;
  readonly bound?: number;
  readonly curve?: { readonly label: string; readonly value: number };
  /** `worst` divided by the bound or, where there is none, by the curve. */
  readonly ratio?: number;
  readonly verdict: Verdict;
}

export interface SweepPoint {
  readonly plan: Plan;
  readonly params: ParamValues;
  readonly result: Result;
  readonly metrics: readonly Metric[];
}

export interface Sweep extends Pick<Grid, "seed" | "axis" | "swept"> {
  readonly verdict: Verdict;
  readonly points: readonly SweepPoint[];
  readonly notes: readonly string[];
  readonly seconds: number;
}

/**
 * A result gives the value nearest to its bound. Where the bound differs from run to run, as with the number of
 * crashes, that need not be the most extreme value, which is the one that a curve should show.
 */
class ExtremeSampler extends Sampler {
  readonly extremes = new Map<string, Measurement>();

  override *sample(index: number, elsewhere?: Arena): Task<Sample> {
    const sample = yield* super.sample(index, elsewhere);
    sample.arena.instance.claims.forEach(({ id, rule }, i) => {
      const { worst } = sample.run.marks[i];
      if (worst && !elsewhere && isBeyond(rule.direction, worst.value, this.extremes.get(id)?.value))
        this.extremes.set(id, { ...worst });
    });
    return sample;
  }
}

function isBeyond(direction: Direction | undefined, value: number, other: number | undefined): boolean {
  return other === undefined || (direction === "at-least" ? value < other : value > other);
}

function withRatio(metric: Metric): Metric {
  const whole = metric.bound ?? metric.curve?.value ?? 0;
  return whole > 0 ? { ...metric, ratio: metric.worst / whole } : metric;
}

function* metricsOf({ plan, extremes }: ExtremeSampler, claims: readonly ClaimResult[]): Task<Metric[]> {
  yield;
  const { params } = plan.instance(plan.space.home);
  return claims.flatMap(({ id, direction = "at-most", verdict, ...nearest }) => {
    const extreme = verdict === "violated" ? undefined : extremes.get(id);
    const { worst, bound } =
      extreme && isBeyond(direction, extreme.value, nearest.worst)
        ? { worst: extreme.value, bound: Number.isFinite(extreme.bound) ? extreme.bound : undefined }
        : nearest;
    if (worst === undefined || !Number.isFinite(worst)) return [];
    const declared = plan.algorithm.claims.find((claim) => claim.id === id && (claim.when?.(params) ?? true))?.curve;
    const value = declared?.at(params);
    const curve =
      declared && Number.isFinite(value) ? { label: String(declared.label), value: value as number } : undefined;
    const metric = withRatio({ name: id, direction, worst, bound, curve, verdict });
    const { jobs } = params;
    if (id !== "effectiveness" || typeof jobs !== "number") return [metric];
    // Beside n, the few jobs that are left undone cannot be seen, so they are a metric of their own.
    const lost = bound === undefined ? undefined : Math.min(jobs, jobs - bound);
    return [withRatio({ name: "loss", direction: "at-most", worst: jobs - worst, bound: lost, verdict }), metric];
  });
}

/** A campaign at each point of a grid. */
export async function runSweep(
  { plans, skipped, seed, axis, swept }: Grid,
  options: SweepOptions = {},
): Promise<Sweep> {
  const { signal, watchdog, runs, seconds } = options;
  const started = clock.now();
  const points: SweepPoint[] = [];
  const meter = new Meter(plans.length, options);
  for (const plan of plans) {
    if (signal?.aborted) break;
    const sampler = new ExtremeSampler(plan);
    const own = { ...options, keepGoing: true, known: options.known?.(plan), onProgress: meter.onProgress };
    const result = await briefCampaign(sampler, own, runs === undefined && seconds === undefined ? USUAL : undefined);
    meter.finish([result]);
    points.push({
      plan,
      params: plan.space.home,
      result,
      metrics: await drive(metricsOf(sampler, result.claims), watchdog),
    });
  }
  const shortfall =
    points.length < plans.length ? `Interrupted after ${points.length} of ${plans.length} points.` : undefined;
  const shown =
    skipped.length > 5 ? [...skipped.slice(0, 4), `Skipped ${skipped.length - 4} more combinations.`] : skipped;
  return {
    seed,
    axis,
    swept,
    verdict: overallVerdict(
      points.map(({ result }) => result),
      shortfall,
    ),
    points,
    notes: shortfall ? [shortfall, ...shown] : shown,
    seconds: (clock.now() - started) / 1000,
  };
}
