import type { VNode } from "preact";
import { describeParams } from "../../model/params.ts";
import type { ClaimResult, ExploreResult, Result } from "../../model/result.ts";
import { isSolved, isUnchecked } from "../../model/result.ts";
import { plural } from "../../run/describe.ts";
import type { Chart } from "../charts/chart.ts";
import type { Exhibit, ResultData } from "../data/result.ts";
import { clip, nameOf, sentence } from "../data/words.ts";
import { ChartSection } from "./chart.tsx";
import { HistoryFigure } from "./history.tsx";
import { EmbeddedJson, renderPage } from "./page.tsx";
import { Badge, BoundCells, boundHeadings, Command, Notes, Params, Table } from "./parts.tsx";
import { PictureFigure } from "./picture.tsx";
import { TypicalSection } from "./typical.tsx";
import { Viewer } from "./viewer.tsx";

const TITLES = { violation: "Counterexample to", witness: "Witness for", sample: "A run of optimal against" };

function caveatOf(result: Result): string | undefined {
  if (result.verdict === "inconclusive") return "This is not a pass.";
  if (result.verdict === "violated" || result.command === "replay") return undefined;
  if (result.command !== "explore" && isSolved(result)) return "Other instances are not covered.";
  if (result.command !== "explore")
    return "Sampling is not proof: a schedule that was not tried may still violate one.";
  const { missChance, checkpoints } = result as ExploreResult;
  const trust = checkpoints === "sampled" ? " Checkpoints were audited on a sample of their histories." : "";
  const chance = missChance > 0 ? ` The chance that a state was missed is under ${missChance.toExponential(0)}.` : "";
  return `Other instances are not covered.${chance}${trust}`;
}

function Header({ data: { input, headline, claim, effort, model, exhibits } }: { data: ResultData }): VNode {
  const { algorithm, result } = input;
  const variant = algorithm.variants?.[result.variant];
  const shown = exhibits.find(({ finding }) => finding.claim === claim?.id)?.finding;
  return (
    <header>
      <p class="eyebrow">
        <Badge verdict={result.verdict} /> <b>{nameOf(result)}</b> <Params params={shown?.params ?? result.params} />
      </p>
      <h1 class={headline.length > 110 ? "long" : undefined}>{headline}</h1>
      <p class="lead">
        {claim ? (
          <>
            This violates <b>{claim.id}</b>
            {claim.source && ` (${claim.source})`}
            {claim.says ? `: ${sentence(claim.says)}` : "."}
          </>
        ) : (
          caveatOf(result)
        )}
      </p>
      <dl class="facts">
        {Object.entries({
          Algorithm: [algorithm.about, algorithm.source].filter(Boolean).join(" · "),
          Variant: variant?.about,
          Checked: effort,
          Model: model,
        }).map(
          ([term, text]) =>
            text && (
              <div>
                <dt>{term}</dt>
                <dd>{text}</dd>
              </div>
            ),
        )}
      </dl>
      <Notes notes={result.notes} />
    </header>
  );
}

function ClaimRow({ claim, hasBounds }: { claim: ClaimResult; hasBounds: boolean }): VNode {
  const { id, verdict, says, source, params, message, foundBy } = claim;
  const finders = Object.keys(foundBy ?? {}).map((name) => (name === "corpus" ? "a saved schedule" : name));
  return (
    <tr>
      <td>{isUnchecked(claim) ? <Badge verdict="inconclusive">not checked</Badge> : <Badge verdict={verdict} />}</td>
      <td class="wide">
        <b>{id}</b> {says && <span class="quiet">{says}</span>}
        {message && <small class="why">{sentence(clip(message, 600))}</small>}
        {finders.length > 0 && <small>{`${verdict === "violated" ? "Found" : "Met"} by ${finders.join(", ")}.`}</small>}
        {claim.interval && <small>{`Surely between ${claim.interval.join(" and ")}.`}</small>}
        {claim.runs > 0 && !claim.chance?.decided && <small>Judged by {plural(claim.runs, "run")}.</small>}
        {params && <small>At {clip(describeParams(params), 300)}.</small>}
      </td>
      <td class="source">{source}</td>
      {hasBounds && <BoundCells claim={claim} />}
    </tr>
  );
}

function ExhibitSection({ exhibit, isOpen, isLead }: { exhibit: Exhibit; isOpen: boolean; isLead?: boolean }): VNode {
  const { finding, replay, timeline, viewer, history, drawing } = exhibit;
  const { kind, claim, steps, cycle, shortest, message, params } = finding;
  const size = [
    plural(steps, "step"),
    cycle !== undefined && `the last ${cycle} repeat`,
    shortest && "none is shorter",
  ];
  return (
    <details class="exhibit" open={isOpen}>
      <summary>
        <h2>{kind === "cut" ? "A run that was cut" : `${TITLES[kind]} ${claim}`}</h2>{" "}
        <span class="quiet">{size.filter(Boolean).join("; ")}</span>
      </summary>
      {!isLead && (
        <p>
          {kind === "cut" ? "It had not ended when it reached the step limit." : sentence(clip(message, 600))}{" "}
          <Params params={params} />
        </p>
      )}
      {drawing && <PictureFigure drawing={drawing} />}
      {history && <HistoryFigure history={history} />}
      <Viewer timeline={timeline} data={viewer} message={message} />
      {replay && <Command label="Replay" text={replay} />}
    </details>
  );
}

export function resultPage(data: ResultData, charts: readonly Chart[]): string {
  const { input, headline, exhibits, outcomes, claim } = data;
  const { result, command, findings } = input;
  const ofKind = (kind: string): Exhibit[] => exhibits.filter(({ finding }) => finding.kind === kind);
  const bounds = boundHeadings(result.claims);
  const body = (
    <>
      <Header data={data} />
      {ofKind("violation").map((exhibit, i) => (
        <ExhibitSection exhibit={exhibit} isOpen={i === 0} isLead={exhibit.finding.claim === claim?.id} />
      ))}
      {ofKind("cut").map((exhibit, i) => (
        <ExhibitSection exhibit={exhibit} isOpen={i === 0 && claim === undefined} />
      ))}
      <h2>Claims</h2>
      <Table headings={["Verdict", "Claim", "Source", ...bounds]}>
        <tbody>
          {result.claims.map((one) => (
            <ClaimRow claim={one} hasBounds={bounds.length > 0} />
          ))}
          {result.unchecked?.map(({ id, reason }) => (
            <ClaimRow
              claim={{ id, verdict: "inconclusive", cause: "unreached", runs: 0, message: reason }}
              hasBounds={bounds.length > 0}
            />
          ))}
        </tbody>
      </Table>
      {outcomes && (
        <>
          <h2>Outcomes</h2>
          {result.outputsAt && (
            <p class="about">
              <Params params={result.outputsAt} />
            </p>
          )}
          <PictureFigure drawing={outcomes} />
        </>
      )}
      <ChartSection heading="How the runs spread" charts={charts} />
      <TypicalSection exhibits={data.typical} />
      {[...ofKind("witness"), ...(data.typical.length > 0 ? [] : ofKind("sample"))].map((exhibit) => (
        <ExhibitSection exhibit={exhibit} isOpen={exhibit === exhibits[0]} />
      ))}
      {findings.length > exhibits.length && (
        <p class="note">{plural(findings.length - exhibits.length, "more schedule")} not shown.</p>
      )}
      <Command label="Reproduce" text={command} />
      {data.sources.length > 0 && <EmbeddedJson name="source-data" value={data.sources} />}
    </>
  );
  const title = `${nameOf(result)} with ${describeParams(result.params)}`;
  return renderPage(
    { kind: result.command, title, verdict: result.verdict, headline },
    body,
    exhibits.length + data.typical.length > 0,
  );
}
