// What a page says of a probability or an expectation, and of the runs that show its worst adversary.
import type { ClaimResult, Pivot, TypicalRun } from "../../model/result.ts";
import type { Trace, TraceEntry } from "../../run/trace/trace.ts";
import { figure } from "./words.ts";

const quantityOf = ({ chance }: ClaimResult): string => (chance?.of === "total" ? "expected total" : "probability");

function describePivot(claim: ClaimResult, { stake }: Pivot): string {
  const way = claim.direction === "at-least" ? "raise" : "lower";
  return `another decision here could ${way} the ${quantityOf(claim)} by ${figure(stake)}`;
}

/** The decisions that matter most, as a line for each. */
export function pivotsOf(claim: ClaimResult, { pivots }: TypicalRun): string[] {
  return pivots.map(
    (pivot) => `${pivot.isCrash ? "The crash after step" : "Step"} ${pivot.step}: ${describePivot(claim, pivot)}.`,
  );
}

/** The same trace, with a mark on each decision that matters most. */
export function withPivots(trace: Trace, claim: ClaimResult, { pivots }: TypicalRun): Trace {
  const entryOf = ({ step, isCrash }: Pivot): TraceEntry | undefined =>
    trace.entries.find((entry) => entry.step === step && (entry.kind === "crash") === isCrash);
  const marks = new Map(pivots.map((pivot) => [entryOf(pivot), `★ ${describePivot(claim, pivot)}`]));
  const entries = trace.entries.map((entry) => {
    const mark = marks.get(entry);
    return mark === undefined ? entry : { ...entry, calls: [mark, ...(entry.calls ?? [])] };
  });
  return { ...trace, entries };
}

/** One bar of a gauge: the exact value, or an adversary's mean with its confidence interval. */
export interface Reading {
  readonly label: string;
  readonly value: number;
  readonly isExact: boolean;
  readonly low?: number;
  readonly high?: number;
}

export interface Gauge {
  readonly claim: string;
  readonly quantity: string;
  readonly bound?: number;
  readonly isLower: boolean;
  readonly readings: readonly Reading[];
}

/** The value of a claim against its bound, beside the mean of each adversary that played. */
export function gaugeOf(claim: ClaimResult): Gauge[] {
  const { id, chance, worst, bound, direction, distribution } = claim;
  if (chance === undefined) return [];
  const readings: Reading[] = worst === undefined ? [] : [{ label: "exact worst", value: worst, isExact: true }];
  for (const [label, { mean, low, high }] of Object.entries(chance.estimates ?? {}))
    readings.push({ label, value: mean, isExact: false, low, high });
  for (const [label, pairs] of Object.entries(distribution?.byAdversary ?? {})) {
    const runs = pairs.reduce((sum, [, count]) => sum + count, 0);
    if (chance.estimates?.[label] || runs === 0) continue;
    readings.push({
      label,
      value: pairs.reduce((sum, [value, count]) => sum + value * count, 0) / runs,
      isExact: false,
    });
  }
  const gauge = { claim: id, quantity: quantityOf(claim), bound, isLower: direction === "at-least", readings };
  return readings.length > 0 ? [gauge] : [];
}
