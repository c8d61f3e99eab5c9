import type { Trace, TraceEntry } from "../../run/trace.ts";

/** Laps of a loop that are left out, between its first lap and its last. */
export interface Fold {
  readonly laps: number;
  /** Steps in one lap. */
  readonly period: number;
  readonly hidden: readonly TraceEntry[];
}

const LONGEST_PERIOD = 64;
const LEAST_HIDDEN = 8;

export const isFold = (row: TraceEntry | Fold): row is Fold => "laps" in row;

/** Folds each stretch in which the same lines run again and again, whatever their values. Marked steps stay. */
export function foldLoops({ entries, violatedAt, cycleFrom, omitted }: Trace): (TraceEntry | Fold)[] {
  const shapes = entries.map(({ step, process, kind, site, text, output }, i) => {
    const isMarked =
      kind === "crash" || output !== undefined || [violatedAt, cycleFrom, omitted && omitted.to + 1].includes(step);
    return isMarked ? `${i}` : `${process} ${site} ${text.replace(/\(.*|\d+/g, "")}`;
  });
  const rows: (TraceEntry | Fold)[] = [];
  for (let at = 0; at < entries.length; ) {
    let best = { period: 1, laps: 0 };
    for (let period = 1; period <= LONGEST_PERIOD; period++) {
      let end = at + period;
      while (end < shapes.length && shapes[end] === shapes[end - period]) end++;
      const laps = Math.floor((end - at) / period) - 2;
      if (laps >= 2 && laps * period > best.laps * best.period) best = { period, laps };
    }
    const { period, laps } = best;
    if (laps * period < LEAST_HIDDEN) {
      rows.push(entries[at++]);
      continue;
    }
    const lastLap = at + (laps + 1) * period;
    rows.push(
      ...entries.slice(at, at + period),
      { laps, period, hidden: entries.slice(at + period, lastLap) },
      ...entries.slice(lastLap, lastLap + period),
    );
    at = lastLap + period;
  }
  return rows;
}
