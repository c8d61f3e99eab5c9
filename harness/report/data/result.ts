// harness/report/data/: what a page shows, computed and tested apart from how it looks.
// May import: model, run, search.
import type { Algorithm } from "../../model/algorithm.ts";
import type { Picture } from "../../model/picture.ts";
import type { ClaimResult, ExploreResult, Finding, Result } from "../../model/result.ts";
import { plural } from "../../run/describe.ts";
import { drive } from "../../run/driver.ts";
import { Instance } from "../../run/instance.ts";
import type { Task } from "../../run/task.ts";
import { traceOf } from "../../run/trace.ts";
import { type History, historyOf } from "./intervals.ts";
import { type ViewerData, viewerDataOf } from "./memory.ts";
import { type Drawing, drawingOf } from "./pictures.ts";
import { type Timeline, timelineOf } from "./timeline.ts";
import { clip, sentence } from "./words.ts";

export interface ReportInput {
  readonly algorithm: Algorithm;
  readonly result: Result;
  /** The command line that reproduces the result. */
  readonly command: string;
  /** Each finding, with the command that replays it if it was saved. */
  readonly findings: readonly { readonly finding: Finding; readonly replay?: string }[];
  readonly watchdog?: number;
}

/** A finding, replayed. */
export interface Exhibit {
  readonly finding: Finding;
  readonly replay?: string;
  readonly timeline: Timeline;
  readonly viewer: ViewerData;
  readonly history?: History;
  readonly drawing?: Drawing;
}

export interface ResultData {
  readonly input: ReportInput;
  /** What went wrong, with the values; or what the pass means. */
  readonly headline: string;
  /** The violated claim that the headline speaks of. */
  readonly claim?: ClaimResult;
  readonly effort: string;
  /** Violations first. */
  readonly exhibits: readonly Exhibit[];
  readonly outcomes?: Drawing;
}

/** Decisions shown of one schedule, and of all on a page. */
const DECISIONS = { each: 2000, page: 3000 };
const MOST_EXHIBITS = 20;

function effortOf(result: Result): string {
  if (result.command === "replay") return `one saved run of ${plural(result.steps, "step")}`;
  if (result.command === "explore") {
    const { states, complete, outcomes } = result as ExploreResult;
    return `${complete ? "all" : "only"} ${plural(states, "state")}, ${plural(outcomes, "outcome")}`;
  }
  const where = result.generated ? " on generated instances" : "";
  return `${plural(result.runs, "run")}${where}, ${plural(result.steps, "step")}; adversary ${result.adversary}, seed ${result.seed}`;
}

function headlineOf(result: Result, violation: string | undefined): string {
  if (violation !== undefined) return sentence(clip(violation, 600));
  if (result.verdict === "inconclusive") {
    const why = result.claims.find(({ verdict }) => verdict === "inconclusive");
    return sentence(why?.message ? `No verdict on ${why.id}: ${why.message}` : "The check was cut short");
  }
  if (result.command === "replay") return "This run violates no claim.";
  if (result.command === "explore") return "No schedule of this instance violates a claim.";
  return `No claim was violated in ${plural(result.runs, "run")}.`;
}

function* outcomePicture({ algorithm, result }: ReportInput): Task<Picture | undefined> {
  if (!algorithm.outcomePicture || !result.outputs) return undefined;
  yield;
  const { params } = new Instance(algorithm, result.variant, result.outputsAt ?? result.params);
  return algorithm.outcomePicture(result.outputs, params);
}

/** All that the page of a result shows. It replays each finding, and shows `share` of the usual steps. */
export async function resultDataOf(input: ReportInput, share = 1): Promise<ResultData> {
  const { algorithm, result, watchdog } = input;
  const violated = result.claims.filter(({ verdict }) => verdict === "violated");
  const claim = violated.find(({ id }) => id === algorithm.variants?.[result.variant]?.violates) ?? violated[0];
  const rank = ({ kind, claim: id }: Finding): number => (kind !== "violation" ? 2 : id === claim?.id ? 0 : 1);
  const findings = input.findings.toSorted((a, b) => rank(a.finding) - rank(b.finding)).slice(0, MOST_EXHIBITS);

  const exhibits: Exhibit[] = [];
  let left = DECISIONS.page;
  for (const [i, { finding, replay }] of findings.entries()) {
    const most =
      i === 0 ? DECISIONS.each : Math.max(40, Math.min(DECISIONS.each, Math.floor(left / (findings.length - i))));
    const trace = await drive(
      traceOf(new Instance(algorithm, result.variant, finding.params, finding.claim), finding, Math.ceil(share * most)),
      watchdog,
    );
    const timeline = timelineOf(trace);
    left -= trace.entries.length / share;
    exhibits.push({
      finding,
      replay,
      timeline,
      viewer: viewerDataOf(timeline.moments, trace.steps, timeline.focus),
      history: historyOf(trace),
      drawing: drawingOf(algorithm.name, trace.picture),
    });
  }
  // The corpus may hold a better schedule than this search found, and the headline must match the one that is shown.
  const shown = findings.find(({ finding }) => rank(finding) === 0)?.finding;
  return {
    input,
    headline: headlineOf(result, claim && (shown?.message ?? `${claim.id}: ${claim.message}`)),
    claim,
    effort: effortOf(result),
    exhibits,
    outcomes: drawingOf(algorithm.name, await drive(outcomePicture(input), watchdog)),
  };
}
