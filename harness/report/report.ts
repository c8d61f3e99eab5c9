// harness/report/: results to text traces and pages, and the reports folder that holds them.
// May import: model, run, corpus, report.
import { safeName } from "../corpus/files.ts";
import type { Result } from "../model/result.ts";
import type { Chart } from "./charts/chart.ts";
import { histogramOf } from "./data/histogram.ts";
import { type ReportInput, resultDataOf } from "./data/result.ts";
import { gaugeOf } from "./data/typical.ts";
import { resultPage } from "./pages/result-page.tsx";
import { writePage } from "./reports-folder.ts";

export type { ReportInput };

const MOST_CHARTS = 24;
const MOST_BYTES = 5_000_000;
/** Where names and values are long, a page shows fewer steps, so that it can still be mailed. */
const SHARES = [1, 1 / 4, 1 / 32];

/**
 * The same search overwrites its own page. The number of runs is no part of the name, since under a time budget
 * it differs from one call to the next.
 */
export function reportName({ result, command }: Pick<ReportInput, "result" | "command">): string {
  const { algorithm, variant, adversary, seed } = result;
  const how = {
    campaign: [adversary, `seed-${seed}`],
    worst: ["worst", `seed-${seed}`],
    explore: ["explore"],
    replay: ["replay"],
  };
  const instance = result.command === "replay" ? result.params : undefined;
  return safeName(
    [algorithm, variant, ...how[result.command]],
    JSON.stringify([command.replace(/ --runs \d+/, ""), instance]),
  );
}

async function chartsOf({ claims }: Result): Promise<Chart[]> {
  const histograms = claims.flatMap(({ id, distribution, chance }) => {
    const histogram = distribution && histogramOf(distribution);
    return histogram ? [{ id, histogram, isEvent: chance?.of === "probability" }] : [];
  });
  const gauges = claims.flatMap(gaugeOf);
  if (histograms.length + gauges.length === 0) return [];
  // The chart library takes longer to load than all the rest of a report takes to write.
  const { distributionChart } = await import("./charts/distribution.ts");
  const { gaugeChart } = await import("./charts/gauge.ts");
  return [
    ...gauges.slice(0, MOST_CHARTS).map(gaugeChart),
    ...histograms.slice(0, MOST_CHARTS).map(({ id, histogram, isEvent }) => distributionChart(id, histogram, isEvent)),
  ];
}

/** Writes the page of one result into `folder`, and gives its path. */
export async function writeReport(folder: string, input: ReportInput): Promise<string> {
  const charts = await chartsOf(input.result);
  let html = "";
  for (const share of SHARES) {
    html = resultPage(await resultDataOf(input, share), charts);
    if (Buffer.byteLength(html) < MOST_BYTES) break;
  }
  return writePage(folder, reportName(input), html);
}
