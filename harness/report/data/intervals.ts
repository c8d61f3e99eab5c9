import type { Trace, TraceOperation } from "../../run/trace/trace.ts";

const MOST_OPERATIONS = 60;

/** An operation on a grid whose lines are the calls and returns in order, so that overlaps are true and labels fit. */
export interface Interval {
  readonly operation: TraceOperation;
  readonly row: number;
  readonly from: number;
  readonly to: number;
}

export interface History {
  /** The process of each row. An operation inside another of the same process is one row lower. */
  readonly rows: readonly number[];
  readonly columns: number;
  readonly intervals: readonly Interval[];
  /** Whether the run has operations that are not drawn. */
  readonly isPartial: boolean;
}

/** The operations up to and around the one that cannot be placed, or else the last ones. */
export function historyOf({ operations, omitted }: Trace): History | undefined {
  if (operations.length === 0) return undefined;
  const unplaced = operations.findIndex((operation) => operation.unplaced);
  const end = unplaced < 0 ? operations.length : Math.max(MOST_OPERATIONS, unplaced + MOST_OPERATIONS / 4);
  const shown = operations.slice(0, end).slice(-MOST_OPERATIONS);

  // A call comes before its step, and a return after it.
  const endsOf = ({ call, return: back }: TraceOperation): [number, number] => [2 * call, 2 * (back ?? Infinity) + 1];
  const lines = [...new Set(shown.flatMap(endsOf))].sort((a, b) => a - b);
  const rows: number[] = [];
  const intervals: Interval[] = [];
  for (const process of [...new Set(shown.map(({ process }) => process))].sort((a, b) => a - b)) {
    const busyUntil: number[] = [];
    for (const operation of shown.filter((one) => one.process === process)) {
      const [from, to] = endsOf(operation).map((time) => lines.indexOf(time));
      const free = busyUntil.findIndex((until) => until < from);
      const depth = free < 0 ? busyUntil.length : free;
      busyUntil[depth] = to;
      intervals.push({ operation, row: rows.length + depth, from, to });
    }
    rows.push(...busyUntil.map(() => process));
  }
  return {
    rows,
    columns: lines.length - 1,
    intervals,
    isPartial: omitted !== undefined || shown.length < operations.length,
  };
}
