import { join } from "node:path";
import { safeName, writeWhole } from "../corpus/files.ts";
import { MOST_SERIES, metricCharts } from "./charts/curves.ts";
import { sweepCsv } from "./data/csv.ts";
import { metricsOf, type SweepRecord } from "./data/sweep.ts";
import { sweepPage } from "./pages/sweep-page.tsx";
import { writePage } from "./reports-folder.ts";

export interface SweepFiles {
  readonly report: string;
  readonly csv: string;
  readonly json: string;
}

/** Writes the page of a sweep into `folder`, and its numbers beside it. */
export function writeSweepReport(folder: string, sweep: SweepRecord): SweepFiles {
  const algorithms = [...new Set(sweep.points.map(({ algorithm }) => algorithm))].slice(0, 4);
  const name = safeName(["sweep", ...algorithms, `seed-${sweep.seed}`], sweep.reproduce);
  const sections = metricsOf(sweep).map((metric) => ({
    ...metric,
    charts: metricCharts(metric, sweep.axis),
    undrawn: Math.max(0, metric.series.length - MOST_SERIES),
  }));
  const text = sweepCsv(sweep);
  const [csv, json] = [join(folder, `${name}.csv`), join(folder, `${name}.json`)];
  writeWhole(csv, text);
  writeWhole(json, `${JSON.stringify(sweep, undefined, 2)}\n`);
  return { report: writePage(folder, name, sweepPage(sweep, sections, { name, csv: text })), csv, json };
}
