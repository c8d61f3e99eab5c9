import { plural } from "../run/describe.ts";
import type { Trace, TraceEntry } from "../run/trace.ts";
import { foldLoops, isFold } from "./data/fold.ts";

const WIDEST_COLUMN = 36;
/** With more processes, each line names its process instead. */
const MOST_COLUMNS = 6;

function linesOf({ text, calls = [], events = [], output }: TraceEntry): string[] {
  const end = output === undefined ? [] : [output === "" ? "ends" : `ends with ${output}`];
  return [...calls.map((call) => `[${call}]`), text, ...[...events, ...end].map((event) => `[${event}]`)];
}

/** A trace for a terminal or an assertion: a column for each process, then the source line and the races. */
export function textTrace(trace: Trace, message?: string, folds = true): string {
  const { entries, violatedAt, cycleFrom, omitted } = trace;
  const shown = [...new Set(entries.map(({ process }) => process))].sort((a, b) => a - b);
  const isNarrow = shown.length > MOST_COLUMNS;
  const widest = entries.reduce((width, entry) => Math.max(width, ...linesOf(entry).map((line) => line.length)), 4);
  const width = Math.min(WIDEST_COLUMN, widest) + 2;
  const digits = Math.max(4, String(trace.steps).length);
  const margin = " ".repeat(digits + 4);
  const lines = [`  ${"step".padStart(digits)}  ${isNarrow ? "" : shown.map((p) => `p${p}`.padEnd(width)).join("")}`];
  let previous = 0;
  for (const row of folds ? foldLoops(trace) : entries) {
    if (isFold(row)) {
      lines.push(`${margin}… ${plural(row.laps, "more lap")} like the ${plural(row.period, "step")} above …`);
      continue;
    }
    const { step, process, kind, site, conflicts } = row;
    const isStep = kind !== "crash";
    if (omitted && step > omitted.to && previous <= omitted.to)
      lines.push(`${margin}… steps ${omitted.from} to ${omitted.to} are left out …`);
    if (isStep && step === cycleFrom) lines.push(`${margin}── the steps below repeat for ever ──`);
    previous = step;
    const indent = isNarrow ? `p${process}`.padEnd(6) : " ".repeat(width * shown.indexOf(process));
    const remarks = [site, conflicts && `races with step ${conflicts.join(", ")}`].filter(Boolean).join("  ");
    linesOf(row).forEach((line, i) => {
      if (i !== (row.calls?.length ?? 0)) lines.push(margin + indent + line);
      else {
        const flag = isStep && step === violatedAt ? "✗" : conflicts ? "!" : " ";
        const cell = `${indent}${line}  `.padEnd(isNarrow ? width + 6 : width * shown.length);
        lines.push(`${flag} ${(isStep ? String(step) : "").padStart(digits)}  ${cell}${remarks}`);
      }
    });
  }
  for (const [process, operation] of trace.status === "deadlock" ? trace.pending.entries() : []) {
    if (operation) lines.push(`${margin}p${process} waits at ${operation}  ${trace.pendingSites?.[process] ?? ""}`);
  }
  if (message !== undefined) lines.push(`✗ ${message}`);
  return lines.map((line) => line.trimEnd()).join("\n");
}
