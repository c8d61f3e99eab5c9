import { describeParams, formatParam } from "../../model/params.ts";
import type { Result } from "../../model/result.ts";
import { plural } from "../../run/describe.ts";
import type { Metric, Sweep } from "../../search/survey/sweep.ts";
import { exactly, nameOf } from "./words.ts";

/** A point as it is published: plain data, with the paths of what was written for it. */
export interface PointRecord
  extends Pick<Result, "algorithm" | "variant" | "params" | "adversary" | "runs" | "steps" | "verdict" | "claims"> {
  readonly metrics: readonly Metric[];
  readonly saved: readonly object[];
  readonly report: string | null;
}

export interface SweepRecord extends Omit<Sweep, "points"> {
  readonly command: "sweep";
  readonly points: readonly PointRecord[];
  readonly reproduce: string;
}

export interface Reading extends Metric {
  /** The value of the axis. */
  readonly x: number | string;
}

/** One line of a chart: an algorithm and variant, with the swept parameters other than the axis fixed. */
export interface Series {
  readonly label: string;
  /** The same in every chart, so that a series keeps its colour and symbol. */
  readonly index: number;
  readonly readings: readonly Reading[];
}

/** Between `from` and `to` on the axis, the series `low` gets below the series `high` for good. */
export interface Crossing {
  readonly low: string;
  readonly high: string;
  readonly from: number;
  readonly to: number;
}

export interface MetricData {
  readonly name: string;
  readonly series: readonly Series[];
  /** Whether every value is its bound, so that a chart of the ratio would show nothing. */
  readonly isTight: boolean;
  readonly crossings: readonly Crossing[];
  /** What the chart shows, in words. */
  readonly remarks: readonly string[];
}

export function seriesLabel({ axis, swept }: Pick<Sweep, "axis" | "swept">, point: PointRecord): string {
  const others = Object.entries(point.params).filter(([name]) => name !== axis && swept.includes(name));
  return others.length === 0 ? nameOf(point) : `${nameOf(point)}, ${describeParams(Object.fromEntries(others))}`;
}

function trendOf({ label, readings }: Series, axis: string): string[] {
  const [first, last] = [readings[0], readings[readings.length - 1]];
  if (readings.length < 2 || typeof first.x !== "number" || typeof last.x !== "number") return [];
  if (readings.every(({ worst }) => worst === first.worst)) return [`${label} stays at ${exactly(first.worst)}.`];
  const power = Math.log(last.worst / first.worst) / Math.log(last.x / first.x);
  const like = Number.isFinite(power) && first.x > 0 ? `, like ${axis}^${power.toFixed(2)}` : "";
  return [`${label} goes from ${exactly(first.worst)} to ${exactly(last.worst)}${like}.`];
}

/** Where one series gets below another and stays there. */
function crossingOf(a: Series, b: Series): Crossing[] {
  const gaps = a.readings.flatMap(({ x, worst }) => {
    const other = b.readings.find((reading) => reading.x === x);
    return other && typeof x === "number" && other.worst !== worst ? { x, isBelow: worst < other.worst } : [];
  });
  const before = gaps.findLastIndex(({ isBelow }) => isBelow !== gaps[gaps.length - 1].isBelow);
  if (before < 0) return [];
  const [low, high] = gaps[before].isBelow ? [b, a] : [a, b];
  return [{ low: low.label, high: high.label, from: gaps[before].x, to: gaps[before + 1].x }];
}

/** With more series, the remarks would be longer than the table. */
const MOST_REMARKED = 6;
/** What is lost and what it costs come first, side by side. */
const LEADING = ["loss", "work"];

export function metricsOf(sweep: SweepRecord): MetricData[] {
  const { axis, points } = sweep;
  const labels = [...new Set(points.map((point) => seriesLabel(sweep, point)))];
  const byMetric = new Map<string, Map<string, Reading[]>>();
  for (const point of points) {
    const value = point.params[axis];
    for (const metric of value === undefined ? [] : point.metrics) {
      const own = byMetric.get(metric.name) ?? new Map<string, Reading[]>();
      const label = seriesLabel(sweep, point);
      own.set(label, [
        ...(own.get(label) ?? []),
        { ...metric, x: typeof value === "number" ? value : formatParam(value) },
      ]);
      byMetric.set(metric.name, own);
    }
  }
  const placeOf = (name: string): number => (LEADING.includes(name) ? LEADING.indexOf(name) : LEADING.length);
  return [...byMetric]
    .sort(([a], [b]) => placeOf(a) - placeOf(b))
    .map(([name, own]) => {
      const series = [...own].map(([label, readings]) => ({ label, index: labels.indexOf(label), readings }));
      const remarked = series.length > MOST_REMARKED ? [] : series;
      const crossings = remarked.flatMap((a, i) => remarked.slice(i + 1).flatMap((b) => crossingOf(a, b)));
      const isTight = series.every(({ readings }) => readings.every(({ worst, bound }) => worst === bound));
      const overtakings = crossings.map(
        ({ low, high, from, to }) => `${low} falls below ${high} between ${axis} ${exactly(from)} and ${exactly(to)}.`,
      );
      const trends = remarked.flatMap((one) => trendOf(one, axis));
      return {
        name,
        series,
        isTight,
        crossings,
        remarks: [...trends, ...overtakings, ...(isTight ? ["Every value meets its bound exactly."] : [])],
      };
    });
}

export function sweepHeadline({ verdict, points }: SweepRecord): string {
  const count = points.filter((point) => point.verdict === verdict).length;
  const all = plural(points.length, "point");
  if (verdict === "violated") return `A claim is violated at ${count} of ${all}.`;
  if (verdict === "pass") return `No claim was violated at ${points.length === 1 ? "the one point" : `any of ${all}`}.`;
  return count > 0 ? `The check was cut short at ${count} of ${all}.` : "The sweep was cut short.";
}
