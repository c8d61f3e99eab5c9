import type { VNode } from "preact";
import { describeParams, formatParam, type ParamValues } from "../../model/params.ts";
import { equal } from "../../model/values/values.ts";
import { describeModel, plural } from "../../run/describe.ts";
import type { Chart } from "../charts/chart.ts";
import {
  boundText,
  type MetricData,
  multipleOfCurve,
  type PointRecord,
  type SweepRecord,
  seriesLabel,
  sweepHeadline,
} from "../data/sweep.ts";
import { clip, exactly, figure, nameOf, sentence } from "../data/words.ts";
import { ChartFigure, ChartSection } from "./chart.tsx";
import { renderPage } from "./page.tsx";
import { Badge, Command, Download, Notes, PageLink, Params, Table } from "./parts.tsx";

export interface MetricSection extends MetricData {
  /** The extreme values, and then their ratios if there are any. */
  readonly charts: readonly Chart[];
  /** Series that the charts have no room for. */
  readonly undrawn: number;
}

const MOST_FAILURES = 20;

function Failure({ point }: { point: PointRecord }): VNode {
  const { verdict, claims, report, params } = point;
  const reasons = claims.filter((claim) => claim.verdict === verdict).map(({ id, message }) => `${id}: ${message}`);
  return (
    <tr>
      <td>
        <Badge verdict={verdict} />
      </td>
      <td class="wide">
        <b>{nameOf(point)}</b> <Params params={params} />
        {reasons.slice(0, verdict === "violated" ? 3 : 1).map((reason) => (
          <small class="why">{sentence(clip(reason, 300))}</small>
        ))}
      </td>
      <td class="source">{report && <PageLink file={report}>Counterexample</PageLink>}</td>
    </tr>
  );
}

function Numbers({ sweep }: { sweep: SweepRecord }): VNode {
  const { axis, points } = sweep;
  const names = [...new Set(points.flatMap(({ metrics }) => metrics.map(({ name }) => name)))];
  return (
    <Table headings={["Verdict", "Algorithm", `#${axis}`, "#Runs", ...names.map((name) => `#${name}`)]} isGrid>
      <tbody>
        {points.map((point) => (
          <tr>
            <td>
              <Badge verdict={point.verdict} />
            </td>
            <td class="name" title={describeParams(point.params)}>
              {seriesLabel(sweep, point)}
            </td>
            <td class="number">{shown(point.params[axis])}</td>
            <td class="number">{exactly(point.runs)}</td>
            {names.map((name) => {
              const metric = point.metrics.find((one) => one.name === name);
              const multiple = metric && multipleOfCurve(metric);
              return (
                <td class="number">
                  {metric?.basis === "estimate" && "≈ "}
                  {metric && exactly(metric.extreme)}
                  {metric && (
                    <small>{boundText(metric) || (multiple !== undefined && `${figure(multiple)} × curve`)}</small>
                  )}
                </td>
              );
            })}
          </tr>
        ))}
      </tbody>
    </Table>
  );
}

const shown = (value: ParamValues[string] | undefined): string =>
  typeof value === "number" ? exactly(value) : formatParam(value ?? "");

export function sweepPage(
  sweep: SweepRecord,
  sections: readonly MetricSection[],
  files: { name: string; csv: string },
): string {
  const { verdict, points, axis, seed, notes, reproduce } = sweep;
  const title = `Sweep of ${[...new Set(points.map(nameOf))].join(", ")} over ${axis}`;
  const headline = sweepHeadline(sweep);
  const fixed = Object.entries(points[0]?.params ?? {}).filter(([name, value]) =>
    points.every(({ params }) => params[name] === undefined || equal(params[name], value)),
  );
  const failures = (["violated", "inconclusive"] as const).flatMap((kind) =>
    points.filter((point) => point.verdict === kind),
  );
  const offAxis = [...new Set(points.filter(({ params }) => params[axis] === undefined).map(nameOf))];
  const ratios = sections.flatMap(({ charts }) => charts.slice(1));
  const body = (
    <>
      <header>
        <p class="eyebrow">
          <Badge verdict={verdict} /> <Params params={Object.fromEntries(fixed)} />
        </p>
        <h1 class={title.length > 110 ? "long" : undefined}>{title}</h1>
        <p class="lead">
          {headline} Each value is the largest in that point's runs, or the least for a lower bound; another schedule
          may go further.
          {points.some(({ metrics }) => metrics.some(({ basis }) => basis)) &&
            " A probability or an expectation is the exact worst or, marked ≈, the worst mean among the adversaries played."}
        </p>
        <p class="quiet">
          {plural(
            points.reduce((sum, { runs }) => sum + runs, 0),
            "run",
          )}
          , seed {seed}. {points.length > 0 && `Model: ${describeModel(points.map(({ params }) => params))}. `}
          <Download name={`${files.name}.csv`} type="text/csv" text={files.csv}>
            Save CSV
          </Download>
        </p>
        <Notes notes={[...notes, ...offAxis.map((name) => `${name} has no ${axis}, so it is only in the table.`)]} />
      </header>
      {failures.length > 0 && (
        <Table
          headings={[
            "Verdict",
            failures.length > MOST_FAILURES ? `The first ${MOST_FAILURES} points that did not pass` : "Point",
            "",
          ]}
        >
          <tbody>
            {failures.slice(0, MOST_FAILURES).map((point) => (
              <Failure point={point} />
            ))}
          </tbody>
        </Table>
      )}
      <div class="charts">
        {sections.map(({ name, remarks, charts: [chart], undrawn }) => (
          <section class="card">
            <ChartFigure chart={chart}>{name === "loss" ? "loss: jobs − effectiveness" : name}</ChartFigure>
            <ul class="remarks">
              {remarks.map((remark) => (
                <li>{remark}</li>
              ))}
            </ul>
            {undrawn > 0 && (
              <p class="note">{plural(undrawn, "more series is", "more series are")} only in the table.</p>
            )}
          </section>
        ))}
      </div>
      <ChartSection heading="Ratios to the bounds and curves" charts={ratios} />
      <h2>The numbers</h2>
      <Numbers sweep={sweep} />
      <Command label="Reproduce" text={reproduce} />
    </>
  );
  return renderPage({ kind: "sweep", title, verdict, headline }, body);
}
