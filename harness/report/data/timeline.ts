import { plural } from "../../run/describe.ts";
import type { Trace, TraceEntry } from "../../run/trace/trace.ts";
import { foldsOf } from "./fold.ts";

/** A process that others overtake by this many steps, and by two for each of them, is stalled. */
const LEAST_STALL = 4;
/** A trace this short is read whole, but for its spins. */
const NEVER_FOLDED = 48;
const MOST_LANES = 24;

/** What a lane shows beside another process's step. */
export type LaneState = "absent" | "live" | "stalled";

/** One decision, with what a reader is told about it. */
export interface Moment {
  readonly entry: TraceEntry;
  /** 0 before the steps that the trace leaves out, 1 after them, and undefined for a crash among them. */
  readonly part: 0 | 1 | undefined;
  readonly isViolation: boolean;
  readonly inCycle: boolean;
  /** Races, in words. */
  readonly races: readonly string[];
  /** Set if the process is held back after this step. */
  readonly stall?: string;
  /** By position in `Timeline.lanes`. */
  readonly states: readonly LaneState[];
}

export type Row =
  | { readonly type: "moment"; readonly at: number; readonly fold?: number }
  | { readonly type: "fold"; readonly at: number; readonly text: string; readonly spinner?: number }
  | { readonly type: "gap" | "cycle"; readonly text: string };

export interface Timeline {
  /** The processes that are drawn, in order of id. */
  readonly lanes: readonly number[];
  readonly moments: readonly Moment[];
  /** Rows refer to moments by position. A folded moment names the position of its fold. */
  readonly rows: readonly Row[];
  /** The moment to show first: the violation, the start of the cycle, or else the first */
  readonly focus: number;
  /** What the page leaves out. */
  readonly notes: readonly string[];
}

function partOf({ omitted }: Trace, { step, kind }: TraceEntry): Moment["part"] {
  if (omitted === undefined || step < omitted.from) return 0;
  return step > omitted.to || (kind === "crash" && step === omitted.to) ? 1 : undefined;
}

function racesOf({ kind, step, conflicts = [] }: TraceEntry): string[] {
  const list = (steps: number[]): string => `step ${steps.slice(0, 3).join(", ")}${steps.length > 3 ? ", …" : ""}`;
  if (conflicts.length === 0) return [];
  if (kind === "job") return [`same job as ${list(conflicts)}`];
  const [earlier, later] = [conflicts.filter((other) => other < step), conflicts.filter((other) => other > step)];
  return [
    ...(earlier.length > 0 ? [`missed by the read at ${list(earlier)}`] : []),
    ...(later.length > 0 ? [`made stale by ${list(later)}`] : []),
  ];
}

/** For each entry, the next one of the same process. */
function successors(entries: readonly TraceEntry[]): (TraceEntry | undefined)[] {
  const upcoming = new Map<number, TraceEntry>();
  const next = entries.toReversed().map((entry) => {
    const following = upcoming.get(entry.process);
    upcoming.set(entry.process, entry);
    return following;
  });
  return next.reverse();
}

function stallAfter(trace: Trace, entry: TraceEntry, next: TraceEntry | undefined, least: number): string | undefined {
  const pending = trace.pending[entry.process];
  if (entry.kind === "crash" || (next === undefined && pending === undefined)) return undefined;
  const until = next === undefined ? trace.steps : next.kind === "crash" ? next.step : next.step - 1;
  // It may have stepped in the part that is left out.
  const isUnknown = trace.omitted && entry.step < trace.omitted.from && until >= trace.omitted.from;
  if (isUnknown) return undefined;
  if (next === undefined && trace.cycleFrom !== undefined)
    return entry.step < trace.cycleFrom ? `stalls for ever, before ${pending}` : undefined;
  if (until - entry.step < least) return undefined;
  return next ? `stalls for ${plural(until - entry.step, "step")}` : `stalls to the end, before ${pending}`;
}

function momentsOf(trace: Trace, lanes: readonly number[]): Moment[] {
  const { entries, violatedAt, cycleFrom } = trace;
  const next = successors(entries);
  const least = Math.max(LEAST_STALL, 2 * lanes.length);
  const states = new Map<number, LaneState>();
  const lastOf = new Map(entries.map((entry) => [entry.process, entry]));
  return entries.map((entry, i) => {
    const { step, process, kind, output } = entry;
    const part = partOf(trace, entry);
    const isStep = kind !== "crash";
    const stall = stallAfter(trace, entry, next[i], least);
    states.set(process, !isStep || output !== undefined ? "absent" : stall ? "stalled" : "live");
    const hasEndedUnseen = (p: number): boolean =>
      part === 1 && trace.pending[p] === undefined && partOf(trace, lastOf.get(p) as TraceEntry) !== 1;
    return {
      entry,
      part,
      isViolation: isStep && step === violatedAt && cycleFrom === undefined,
      inCycle: cycleFrom !== undefined && step >= cycleFrom,
      races: racesOf(entry),
      stall,
      states: lanes.map((p) => (hasEndedUnseen(p) ? "absent" : (states.get(p) ?? "absent"))),
    };
  });
}

function rowsOf(trace: Trace, moments: readonly Moment[]): Row[] {
  const { omitted, cycleFrom, steps } = trace;
  const folds = foldsOf(trace, moments.length > NEVER_FOLDED);
  const rows: Row[] = [];
  moments.forEach(({ part, inCycle }, at) => {
    const [before, fold] = [moments[at - 1], folds.get(at)];
    if (omitted && part !== 0 && before?.part === 0)
      rows.push({ type: "gap", text: `${plural(omitted.to - omitted.from + 1, "step")} left out` });
    if (cycleFrom !== undefined && inCycle && !before?.inCycle)
      rows.push({ type: "cycle", text: `A cycle of ${plural(steps - cycleFrom + 1, "step")}, which repeats for ever` });
    if (fold?.hidden[0] === at) rows.push({ type: "fold", at, text: fold.text, spinner: fold.spinner });
    rows.push({ type: "moment", at, fold: fold?.hidden[0] });
  });
  return rows;
}

/** A trace as the viewer shows it. */
export function timelineOf(trace: Trace): Timeline {
  const { entries, omitted, steps } = trace;
  // What happens last matters most, so those processes keep their lanes.
  const active = [...new Set(entries.map(({ process }) => process).reverse())];
  const lanes = active.slice(0, MOST_LANES).sort((a, b) => a - b);
  const moments = momentsOf(trace, lanes);
  const marked = moments.findIndex(({ isViolation, inCycle }) => isViolation || inCycle);
  const idle = trace.procs - active.length;
  const notes = [
    omitted &&
      `The run has ${plural(steps, "step")}. Steps ${omitted.from.toLocaleString("en")} to ${omitted.to.toLocaleString("en")} are left out here; fuzz replay --full prints them all.`,
    active.length > lanes.length && `Only the ${lanes.length} processes that step last have lanes.`,
    idle > 0 && `${plural(idle, "other process takes", "other processes take")} no step${omitted ? " here" : ""}.`,
  ].filter((note) => typeof note === "string");
  return { lanes, moments, rows: rowsOf(trace, moments), focus: Math.max(0, marked), notes };
}
