import { describeParams, formatParam } from "../../model/params.ts";
import type { Result } from "../../model/result.ts";
import { plural } from "../../run/describe.ts";
import type { Sweep } from "../../search/survey/sweep.ts";
import type { Metric } from "../../search/survey/sweep-metrics.ts";
import { exactly, limitOf, nameOf } from "./words.ts";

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
  readonly direction: Metric["direction"];
  readonly series: readonly Series[];
  /** Whether every value is its bound, so that a chart of the ratio would show nothing. */
  readonly isTight: boolean;
  readonly crossings: readonly Crossing[];
  /** What the chart shows, in words. */
  readonly remarks: readonly string[];
}

/** It names `procs` also where that differs by default, since a saved chart has no notes beside it. */
export function seriesLabel({ axis, swept, points }: SweepRecord, point: PointRecord): string {
  const differs = (name: string): boolean =>
    swept.includes(name) || (name === "procs" && points.some(({ params }) => params.procs !== point.params.procs));
  const others = Object.entries(point.params).filter(([name]) => name !== axis && differs(name));
  return others.length === 0 ? nameOf(point) : `${nameOf(point)}, ${describeParams(Object.fromEntries(others))}`;
}

/** A formula such as n − O(m² log n log m) falls below 0 on small instances, where it says nothing of a count. */
export function hasIdleBound({ direction, extreme, extremeBound = 0 }: Metric): boolean {
  return direction === "at-least" && extremeBound < 0 && extreme >= 0;
}

/** The bound that stands beside `extreme` in a table. */
export function boundText(metric: Metric): string {
  return hasIdleBound(metric) ? "bound below 0" : limitOf({ bound: metric.extremeBound, direction: metric.direction });
}

/** `extreme` as a share of its bound. At a violation it is the violating value's, so that it lies past 1. */
export function shareOfBound({ verdict, worst, bound, extreme, extremeBound }: Metric): number | undefined {
  const [value, whole = 0] = verdict === "violated" ? [worst, bound] : [extreme, extremeBound];
  return whole > 0 ? value / whole : undefined;
}

export function multipleOfCurve({ extreme, curve }: Metric): number | undefined {
  return curve && curve.value > 0 ? extreme / curve.value : undefined;
}

function idleBoundsOf({ label, readings }: Series, axis: string): string[] {
  const places = readings.filter(hasIdleBound).map(({ x }) => (typeof x === "number" ? exactly(x) : x));
  if (places.length === 0) return [];
  const where = places.length > 3 ? plural(places.length, "point") : `${axis} ${places.join(" and ")}`;
  return [`The bound of ${label} is below 0 at ${where}, where it says nothing of a count.`];
}

/** Any two points lie on a power law, so they are no evidence of one. */
const LEAST_FITTED = 3;
/** The share of the variance that a power law must explain. */
const LEAST_FIT = 0.95;

/** The slope of the least-squares line through the logarithms, if that line describes them. */
function exponentOf(readings: readonly Reading[]): number | undefined {
  if (readings.length < LEAST_FITTED) return undefined;
  const centredLogs = (values: readonly number[]): number[] => {
    const mean = values.reduce((sum, value) => sum + Math.log(value), 0) / values.length;
    return values.map((value) => Math.log(value) - mean);
  };
  const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, one, i) => sum + one * b[i], 0);
  const xs = centredLogs(readings.map(({ x }) => Number(x)));
  const ys = centredLogs(readings.map(({ extreme }) => extreme));
  // A value of 0 or less makes this NaN, which is no fit.
  const fit = dot(xs, ys) ** 2 / (dot(xs, xs) * dot(ys, ys));
  return fit >= LEAST_FIT ? dot(xs, ys) / dot(xs, xs) : undefined;
}

/** An exact worst value and the mean under some adversary are two things, and no trend runs from one to the other. */
function byBasis(series: Series): Series[] {
  if (series.readings.every(({ basis }) => basis === series.readings[0].basis)) return [series];
  return ["exact", "estimate"].map((basis) => ({
    ...series,
    label: `${series.label} (${basis})`,
    readings: series.readings.filter((reading) => reading.basis === basis),
  }));
}

function trendOf({ label, readings }: Series, axis: string): string[] {
  const [first, last] = [readings[0], readings[readings.length - 1]];
  if (readings.length < 2 || typeof first.x !== "number" || typeof last.x !== "number") return [];
  if (readings.every(({ extreme }) => extreme === first.extreme))
    return [`${label} stays at ${exactly(first.extreme)}.`];
  const power = exponentOf(readings);
  const like = power === undefined ? "" : `, like ${axis}^${power.toFixed(2)} over ${readings.length} points`;
  return [`${label} goes from ${exactly(first.extreme)} to ${exactly(last.extreme)}${like}.`];
}

/** Where one series gets below another and stays there. */
function crossingOf(a: Series, b: Series): Crossing[] {
  const gaps = a.readings.flatMap(({ x, extreme }) => {
    const other = b.readings.find((reading) => reading.x === x);
    return other && typeof x === "number" && other.extreme !== extreme ? { x, isBelow: extreme < other.extreme } : [];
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
      const isTight = series.every(({ readings }) =>
        readings.every(({ extreme, extremeBound, verdict }) => extreme === extremeBound && verdict !== "violated"),
      );
      const overtakings = crossings.map(
        ({ low, high, from, to }) => `${low} falls below ${high} between ${axis} ${exactly(from)} and ${exactly(to)}.`,
      );
      const trends = remarked.flatMap(byBasis).flatMap((one) => trendOf(one, axis));
      return {
        name,
        direction: series[0].readings[0].direction,
        series,
        isTight,
        crossings,
        remarks: [
          ...trends,
          ...overtakings,
          ...remarked.flatMap((one) => idleBoundsOf(one, axis)),
          ...(isTight ? ["Every value meets its bound exactly."] : []),
        ],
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
