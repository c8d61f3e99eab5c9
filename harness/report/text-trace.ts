import { basename } from "node:path";
import type { Trace, TraceEntry } from "../run/trace/trace.ts";
import { foldsOf } from "./data/fold.ts";
import { GAP, layoutOf, oneLine, padded, widthOf, wrapped } from "./text-layout.ts";

export interface TextOptions {
  /** What is violated, for the last line. */
  readonly message?: string;
  /** Set for a run that was stopped before its end, to say where its processes stand. */
  readonly isCut?: boolean;
  /** Unless false, spins and long loops are folded. */
  readonly folds?: boolean;
  /** The most rows after folding: a quarter from the start, and the rest from the end. */
  readonly rows?: number;
  /** The width of the terminal. */
  readonly columns?: number;
}

const COLUMNS = 120;
const LEAST_COLUMNS = 40;
/** A source line may take this much of the width. */
const SITE_SHARE = 0.35;
const MOST_STANDING = 12;

/** A step or a crash, or a remark in its place. */
interface Row {
  readonly entry: TraceEntry;
  /** Set for a fold. */
  readonly remark?: string;
  /** The last step that it stands for. */
  readonly last: number;
}

function cellsOf({ text, calls = [], events = [], output }: TraceEntry): string[] {
  const end = output === undefined ? [] : [output === "" ? "ends" : `ends with ${output}`];
  const tagged = (tags: readonly string[]): string[] => tags.map((tag) => `[${tag}]`);
  return [...tagged(calls), text, ...tagged([...events, ...end])].map(oneLine);
}

const racesOf = ({ conflicts }: TraceEntry): string => (conflicts ? `races with step ${conflicts.join(", ")}` : "");

function rowsOf(trace: Trace, { folds = true }: TextOptions): Row[] {
  const folded = folds ? foldsOf(trace, true) : undefined;
  return trace.entries.flatMap((entry, at) => {
    const fold = folded?.get(at);
    if (fold === undefined) return { entry, last: entry.step };
    const last = fold.spinner === undefined ? trace.entries[fold.hidden[fold.hidden.length - 1]].step : entry.step;
    return fold.hidden[0] === at ? { entry, remark: fold.text, last } : [];
  });
}

/** The violating step, the start of a cycle and the last crashes stay, wherever they are. Undefined marks what does not. */
function shortened(rows: readonly Row[], { violatedAt, cycleFrom }: Trace, most: number): (Row | undefined)[] {
  const head = Math.ceil(most / 4);
  const tail = rows.length - (most - head);
  if (tail - head < 4) return [...rows];
  const isMarked = ({ entry }: Row): boolean => entry.step === violatedAt || entry.step === cycleFrom;
  const crashes = new Set(rows.filter(({ entry }) => entry.kind === "crash").slice(-head));
  return rows.map((row, i) => (i < head || i >= tail || isMarked(row) || crashes.has(row) ? row : undefined));
}

/** Sites as they are printed: whole if there is room to spare, or else by their files' names, cut to `width`. */
function sitesWithin(sites: readonly string[], spare: number, width: number): Map<string | undefined, string> {
  const filesOf = (list: readonly string[]): number => new Set(list.map((site) => site.replace(/:\d+$/, ""))).size;
  const names = sites.map((site) => basename(site));
  const keepsPaths = sites.every((site) => widthOf(site) <= spare) || filesOf(names) < filesOf(sites);
  const ending = (site: string): string => {
    const characters = [...oneLine(site)];
    if (widthOf(characters.join("")) <= width) return characters.join("");
    while (widthOf(characters.join("")) >= width) characters.shift();
    return `…${characters.join("")}`;
  };
  return new Map(sites.map((site, i) => [site, ending(keepsPaths ? site : names[i])]));
}

/** Where the live processes are, if the run stops with some. */
function standingOf({ status, pending, pendingSites }: Trace, isCut = false): { text: string; site?: string }[] {
  if (status !== "deadlock" && !isCut) return [];
  const verb = status === "deadlock" ? "waits at" : "is cut before";
  const all = pending.flatMap((next, p) =>
    next ? { text: oneLine(`p${p} ${verb} ${next}`), site: pendingSites?.[p] } : [],
  );
  return all.length <= MOST_STANDING + 1
    ? all
    : [...all.slice(0, MOST_STANDING), { text: `and ${all.length - MOST_STANDING} more processes` }];
}

/** A trace for a terminal or an assertion: a column for each process, then the source line and the races. */
export function textTrace(trace: Trace, options: TextOptions = {}): string {
  const { violatedAt, cycleFrom, omitted } = trace;
  const columns = Math.max(LEAST_COLUMNS, options.columns ?? COLUMNS);
  const rows = shortened(rowsOf(trace, options), trace, options.rows ?? Infinity);
  const entries = rows.flatMap((row) => (row && row.remark === undefined ? row.entry : []));
  const standing = standingOf(trace, options.isCut);
  const lanes = [...new Set(entries.map(({ process }) => process))].sort((a, b) => a - b);
  const laneOf = new Map(lanes.map((process, lane) => [process, lane]));
  const digits = Math.max(4, String(trace.steps).length);
  const margin = " ".repeat(digits + 4);
  const prefix = `p${lanes.at(-1)}`.length + GAP;
  const cells = entries.flatMap((entry) =>
    cellsOf(entry).map((cell) => ({ lane: laneOf.get(entry.process) ?? 0, width: widthOf(cell) })),
  );
  const inside = columns - margin.length;
  const used = [...new Set([...entries, ...standing].flatMap(({ site }) => site ?? []))];
  const spare = inside - layoutOf(cells, lanes.length, Infinity, prefix).width;
  const forRaces = entries.reduce(
    (most, entry) => Math.max(most, entry.conflicts ? GAP + racesOf(entry).length : 0),
    0,
  );
  const sites = sitesWithin(used, spare - forRaces, Math.max(spare, Math.floor(inside * SITE_SHARE)));
  const siteWidth = [...sites.values()].reduce((most, site) => Math.max(most, widthOf(site)), 0);
  const { pitch, width: ofLanes } = layoutOf(cells, lanes.length, inside - siteWidth, prefix);
  const width = Math.min(inside - siteWidth, Math.max(ofLanes, ...standing.map(({ text }) => widthOf(text) + GAP)));

  const heading = pitch === 0 ? "" : lanes.map((p) => `p${p}`.padEnd(pitch)).join("");
  const lines = [`  ${"step".padStart(digits)}  ${heading}`];
  const remark = (text: string, indent = 0): number =>
    lines.push(...wrapped(text, inside - indent).map((line) => margin + " ".repeat(indent) + line));

  function addStep(entry: TraceEntry): void {
    const { step, process, kind, site, conflicts, calls = [] } = entry;
    const indent = pitch === 0 ? `p${process}`.padEnd(prefix) : " ".repeat(pitch * (laneOf.get(process) ?? 0));
    const races = racesOf(entry);
    const isBeside = width + siteWidth + GAP + races.length <= inside;
    const flag = kind !== "crash" && step === violatedAt ? "✗" : conflicts ? "!" : " ";
    const own = cellsOf(entry).toSpliced(calls.length + 1, 0, ...(races && !isBeside ? [`(${races})`] : []));
    own.forEach((cell, i) => {
      const [first, ...rest] = wrapped(cell, width - GAP - indent.length);
      const number = (kind === "crash" ? "" : String(step)).padStart(digits);
      const remarks = `${padded(sites.get(site) ?? "", siteWidth && siteWidth + GAP)}${isBeside ? races : ""}`;
      lines.push(
        i === calls.length ? `${flag} ${number}  ${padded(indent + first, width)}${remarks}` : margin + indent + first,
        ...rest.map((line) => margin + " ".repeat(indent.length) + line),
      );
    });
  }

  let previous = 0;
  rows.forEach((row, i) => {
    if (row === undefined) return;
    const { entry, last } = row;
    const isStep = entry.kind !== "crash";
    const upTo = isStep ? entry.step - 1 : entry.step;
    const isShortened = i > 0 && rows[i - 1] === undefined;
    const isOmitted = omitted !== undefined && upTo >= omitted.from && previous < omitted.to;
    if ((isShortened || isOmitted) && upTo > previous)
      remark(
        `… steps ${isShortened ? previous + 1 : Math.max(previous + 1, omitted?.from ?? 0)} to ${upTo} are left out …`,
      );
    if (isStep && entry.step === cycleFrom) remark("── the steps below repeat for ever ──");
    previous = last;
    if (row.remark === undefined) addStep(entry);
    else remark(`… ${row.remark} …`);
  });
  for (const { text, site } of standing) {
    const [first, ...rest] = wrapped(text, width - GAP);
    lines.push(...[padded(first, width) + (sites.get(site) ?? ""), ...rest].map((line) => margin + line));
  }
  if (options.message !== undefined) lines.push(`✗ ${options.message}`);
  return lines.map((line) => line.trimEnd()).join("\n");
}
