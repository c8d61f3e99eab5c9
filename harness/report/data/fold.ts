import { plural } from "../../run/describe.ts";
import type { Spin } from "../../run/trace/spins.ts";
import type { Trace } from "../../run/trace/trace.ts";

/** Steps that are shown as one row, where the first of them stands. */
export interface Fold {
  /** Positions in the trace's entries, in order. */
  readonly hidden: readonly number[];
  readonly text: string;
  /** Set for a spin, between whose steps those of other processes stay in view. */
  readonly spinner?: number;
}

const LONGEST_PERIOD = 64;
const LEAST_HIDDEN = 8;

function spinFold({ entries }: Trace, { process, period, repeats }: Spin): Fold {
  const laps = `${plural(repeats.length / period, "more lap")} of ${plural(period, "step")}`;
  const last = entries[repeats[repeats.length - 1]].step;
  return { hidden: repeats, spinner: process, text: `p${process} spins: ${laps}, up to step ${last}` };
}

/** The laps between the first and the last, where the same lines run again and again, whatever their values. */
function loopFolds({ entries, violatedAt, cycleFrom, omitted }: Trace, spins: readonly Fold[]): Fold[] {
  const spun = new Set(spins.flatMap(({ hidden }) => hidden.slice(1)));
  const spinRows = new Set(spins.map(({ hidden }) => hidden[0]));
  const shown = [...entries.keys()].filter((at) => !spun.has(at));
  const marked = [violatedAt, cycleFrom, omitted && omitted.to + 1];
  const shapes = shown.map((at) => {
    const { step, process, kind, site, text, output } = entries[at];
    const stays = kind === "crash" || output !== undefined || marked.includes(step) || spinRows.has(at);
    return stays ? `${at}` : `${process} ${site} ${text.replace(/\(.*|\d+/g, "")}`;
  });
  const folds: Fold[] = [];
  for (let at = 0; at < shapes.length; at++) {
    let best = { period: 1, laps: 0 };
    for (let period = 1; period <= LONGEST_PERIOD; period++) {
      let end = at + period;
      while (end < shapes.length && shapes[end] === shapes[end - period]) end++;
      const laps = Math.floor((end - at) / period) - 2;
      if (laps >= 2 && laps * period > best.laps * best.period) best = { period, laps };
    }
    const { period, laps } = best;
    if (laps * period < LEAST_HIDDEN) continue;
    const lastLap = at + (laps + 1) * period;
    const text = `${plural(laps, "more lap")} like the ${plural(period, "step")} above`;
    folds.push({ hidden: shown.slice(at + period, lastLap), text });
    at = lastLap + period - 1;
  }
  return folds;
}

/** For each entry that is folded away, by position: its fold. A row would save nothing on a single step. */
export function foldsOf(trace: Trace, foldsLoops: boolean): Map<number, Fold> {
  const spins = trace.spins.filter(({ repeats }) => repeats.length > 1).map((spin) => spinFold(trace, spin));
  const folds = foldsLoops ? [...spins, ...loopFolds(trace, spins)] : spins;
  return new Map(folds.flatMap((fold) => fold.hidden.map((at) => [at, fold] as const)));
}
