import { formatParam } from "../../model/params.ts";
import type { SweepRecord } from "./sweep.ts";

type Cell = string | number | undefined;

/** RFC 4180. Text that a spreadsheet would run as a formula gets an apostrophe first; numbers stay numbers. */
function cellOf(value: Cell): string {
  if (typeof value !== "string") return `${value ?? ""}`;
  const text = /^(\s*[=+\-@]|[\t\r])/.test(value) ? `'${value}` : value;
  return /[",;\r\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvOf(rows: readonly (readonly Cell[])[]): string {
  return rows.map((row) => `${row.map(cellOf).join(",")}\n`).join("");
}

/** New columns go last, so that a reader that counts them keeps working. */
const METRIC_COLUMNS = ["metric", "worst", "bound", "curve", "ratio", "extreme", "extremeBound"];

/** A row for each point and metric. A point that measured nothing still has a row, for its verdict. */
export function sweepCsv({ points }: Pick<SweepRecord, "points">): string {
  const names = [...new Set(points.flatMap(({ params }) => Object.keys(params)))];
  const hasBasis = points.some(({ metrics }) => metrics.some(({ basis }) => basis));
  const columns = [...METRIC_COLUMNS, ...(hasBasis ? ["basis", "low", "high"] : [])];
  const rows = points.flatMap(({ algorithm, variant, params, runs, verdict, metrics }) => {
    const values = names.map((name) => (typeof params[name] === "object" ? formatParam(params[name]) : params[name]));
    const start = [algorithm, variant, ...values, runs, verdict];
    if (metrics.length === 0) return [[...start, ...columns.map(() => "")]];
    return metrics.map(({ name, worst, bound, curve, ratio, extreme, extremeBound, basis, low, high }) => [
      ...start,
      name,
      worst,
      bound,
      curve?.value,
      ratio,
      extreme,
      extremeBound,
      ...(hasBasis ? [basis, low, high] : []),
    ]);
  });
  return csvOf([["algorithm", "variant", ...names, "runs", "verdict", ...columns], ...rows]);
}
