import { UsageError } from "../model/basics/errors.ts";
import type { OperationId } from "../model/claim.ts";
import type { Cause } from "../model/result.ts";

export type Direction = "at-most" | "at-least";

export interface Measurement {
  readonly value: number;
  readonly bound: number;
  readonly what?: string;
}

export interface Violation {
  readonly cause: Cause;
  readonly message: string;
  /** The number of decisions up to and including the one that violates the claim. */
  readonly at: number;
  readonly unplaced?: OperationId;
}

/** The distance from a value to its bound: 0 meets it, and less violates it. */
export function slackOf(direction: Direction | undefined, value: number, bound: number): number {
  if (!Number.isFinite(bound)) return Infinity;
  return direction === "at-least" ? value - bound : bound - value;
}

/**
 * Whether a value is worse than `other`: it leaves less slack in proportion to its bound, or as much and is
 * more extreme.
 */
export function isWorse(
  direction: Direction | undefined,
  value: number,
  bound: number,
  other: Measurement | undefined,
): boolean {
  if (other === undefined) return true;
  if (bound !== other.bound) {
    const room = (v: number, b: number): number =>
      slackOf(direction, v, b) / (Number.isFinite(b) ? Math.max(1, Math.abs(b)) : 1);
    const [own, others] = [room(value, bound), room(other.value, other.bound)];
    if (own !== others) return own < others;
  }
  return direction === "at-least" ? value < other.value : value > other.value;
}

/** Whether a value is larger than `other` or, for a lower bound, less. Of equal values, the tighter bound counts. */
export function isMoreExtreme(
  direction: Direction | undefined,
  value: number,
  bound: number,
  other: Measurement | undefined,
): boolean {
  if (other === undefined) return true;
  if (value !== other.value) return direction === "at-least" ? value < other.value : value > other.value;
  return slackOf(direction, value, bound) < slackOf(direction, value, other.bound);
}

export function describeMeasurement(
  id: string,
  direction: Direction | undefined,
  { value, bound, what }: Measurement,
): string {
  const slack = slackOf(direction, value, bound);
  const subject = `${what ?? id}: ${value}`;
  if (slack === Infinity) return subject;
  const side = direction === "at-least" ? "at least" : "at most";
  return `${subject}, ${slack < 0 ? "against" : slack === 0 ? "exactly" : "within"} the bound of ${side} ${bound}`;
}

export function impossibleBound(id: string, bound: number): UsageError {
  const [side, source] = bound < 0 ? ["at most", "Math.max"] : ["at least", "Math.min"];
  return new UsageError(
    `The bound of the claim ${id} is ${side} ${bound}, which no value can keep: is it ${source} of nothing? To measure without a bound, give ${-bound}.`,
  );
}

/** What is known of one claim. */
export class Mark {
  violation: Violation | undefined = undefined;
  worst: Measurement | undefined = undefined;
  /** The largest value or, for a lower bound, the least. Where the bound varies, that need not be the worst. */
  extreme: Measurement | undefined = undefined;
  unknown: string | undefined = undefined;
  reached = false;
  /** How often a value was held against a finite bound or, for a claim with no metric, `reach` was called. */
  rulings = 0;
}

/** Where the oracles' rulings go. Claims are given by their position in the instance. */
export interface Scorecard {
  fail(claim: number, cause: Cause, message: string, unplaced?: OperationId): void;
  measure(claim: number, value: number, bound: number, what: string | undefined): void;
  readonly marks: readonly Mark[];
}
