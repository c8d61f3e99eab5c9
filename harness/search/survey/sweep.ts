import { clock } from "../../model/basics/clock.ts";
import type { ParamValues } from "../../model/params.ts";
import { type Finding, overallVerdict, type Result, type Verdict } from "../../model/result.ts";
import { drive } from "../../run/driver.ts";
import { type Budget, type Controls, type Plan, timed } from "../plan.ts";
import { Meter } from "./meter.ts";
import { briefCampaign } from "./survey.ts";
import { PointSolver } from "./sweep-chances.ts";
import type { Grid } from "./sweep-grid.ts";
import { type Metric, MetricSampler, metricsOf } from "./sweep-metrics.ts";

/** The campaign at a point, unless a budget is given. */
const USUAL = { steps: 1_000_000, least: 4, most: 1000 };

export interface SweepOptions extends Pick<Budget, "runs" | "seconds">, Controls {
  /** Stored schedules to replay at a point. */
  readonly known?: (plan: Plan) => readonly Finding[];
  /** Gives the `onViolation` of a point. */
  readonly keeperFor?: (plan: Plan) => Controls["onViolation"];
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

/** A campaign at each point of a grid. */
export async function runSweep(
  { plans, skipped, unlike, seed, axis, swept }: Grid,
  options: SweepOptions = {},
): Promise<Sweep> {
  const { signal, watchdog, runs, seconds } = options;
  const started = clock.now();
  const points: SweepPoint[] = [];
  const meter = new Meter(plans.length, options);
  const solver = new PointSolver(options);
  for (const plan of plans) {
    if (signal?.aborted) break;
    const sampler = new MetricSampler(plan);
    const own = timed({
      ...options,
      keepGoing: true,
      known: options.known?.(plan),
      onProgress: meter.onProgress,
      onViolation: options.keeperFor?.(plan),
    });
    const sampled = await briefCampaign(sampler, own, runs === undefined && seconds === undefined ? USUAL : undefined);
    const result = await solver.improve(plan, sampled, own.deadline);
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
    notes: [...(shortfall ? [shortfall] : []), ...unlike, ...shown],
    seconds: (clock.now() - started) / 1000,
  };
}
