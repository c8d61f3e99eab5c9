// harness/report/data/: what a page shows, computed and tested apart from how it looks.
// May import: model, compile, run, search.
import type { Algorithm } from "../../model/algorithm.ts";
import type { Picture } from "../../model/picture.ts";
import type { ClaimResult, ExploreResult, Finding, Result, TypicalRun } from "../../model/result.ts";
import { isSolved } from "../../model/result.ts";
import { Deadline } from "../../run/deadline.ts";
import { describeModel, plural } from "../../run/describe.ts";
import { drive } from "../../run/driver.ts";
import { Instance } from "../../run/instance.ts";
import type { Task } from "../../run/task.ts";
import { traceOf } from "../../run/trace/trace.ts";
import { codeDataOf } from "./code.ts";
import { type History, historyOf } from "./intervals.ts";
import { type ViewerData, viewerDataOf } from "./memory.ts";
import { type Drawing, drawingOf } from "./pictures.ts";
import { SourceBook, type SourceFile } from "./sources.ts";
import { type Timeline, timelineOf } from "./timeline.ts";
import { pivotsOf, withPivots } from "./typical.ts";
import { clip, sentence } from "./words.ts";

export interface ReportInput {
  readonly algorithm: Algorithm;
  readonly result: Result;
  /** The command line that reproduces the result. */
  readonly command: string;
  /** Each finding, with the command that replays it if it was saved. */
  readonly findings: readonly { readonly finding: Finding; readonly replay?: string }[];
  readonly watchdog?: number;
  /** A long run that cannot be replayed by then is left out. */
  readonly deadline?: Deadline;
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

/** A run of the worst adversary, replayed. */
export interface TypicalExhibit extends Pick<Exhibit, "replay" | "timeline" | "viewer"> {
  readonly claim: ClaimResult;
  readonly run: TypicalRun;
  readonly pivots: readonly string[];
}

export interface ResultData {
  readonly input: ReportInput;
  /** What went wrong, with the values; or what the pass means. */
  readonly headline: string;
  /** The violated claim that the headline speaks of. */
  readonly claim?: ClaimResult;
  readonly effort: string;
  readonly model: string;
  /** The files that the exhibits run through. */
  readonly sources: readonly SourceFile[];
  /** Violations first. */
  readonly exhibits: readonly Exhibit[];
  readonly typical: readonly TypicalExhibit[];
  readonly outcomes?: Drawing;
}

/** Decisions shown of one schedule, and of all on a page. */
const DECISIONS = { each: 2000, page: 3000 };
const MOST_EXHIBITS = 20;
/** Bytes of a page for source files, and for variables. The first exhibit gets at least half of those. */
const ROOM = { sources: 600_000, locals: 1_200_000 };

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
  if (isSolved(result)) return "No fair adversary violates a claim on this instance.";
  if (result.command === "explore") return "No schedule of this instance violates a claim.";
  const { runs, prefixes } = result;
  if (prefixes === undefined) return `No claim was violated in ${plural(runs, "run")}.`;
  return `No claim was violated in ${plural(runs, "run")}, as far as ${runs === 1 ? "it was" : "they were"} followed.`;
}

function* outcomePicture({ algorithm, result }: ReportInput): Task<Picture | undefined> {
  if (!algorithm.outcomePicture || !result.outputs) return undefined;
  yield;
  const { params } = new Instance(algorithm, result.variant, result.outputsAt ?? result.params);
  return algorithm.outcomePicture(result.outputs, params);
}

/** Those of violated claims first. */
async function typicalOf(
  { algorithm, result, findings, watchdog, deadline = new Deadline() }: ReportInput,
  book: SourceBook,
  share: number,
): Promise<TypicalExhibit[]> {
  const claims = result.claims.toSorted((a, b) => Number(b.verdict === "violated") - Number(a.verdict === "violated"));
  const runs = claims.flatMap((claim) => (claim.typical ?? []).map((run) => ({ claim, run }))).slice(0, MOST_EXHIBITS);
  const most = Math.ceil((share * DECISIONS.page) / Math.max(2, runs.length));
  const exhibits: TypicalExhibit[] = [];
  for (const { claim, run } of runs) {
    const instance = new Instance(algorithm, result.variant, result.params, claim.id);
    const tracing = traceOf(instance, { schedule: run.schedule, claim: claim.id }, most, true);
    const trace = await drive(deadline.replaying(run.steps, tracing), watchdog);
    if (trace === undefined) continue;
    const timeline = timelineOf(withPivots(trace, claim, run));
    const replay = findings.find(
      ({ finding }) => finding.claim === claim.id && finding.schedule === run.schedule,
    )?.replay;
    const code = codeDataOf(trace.code, book, (share * ROOM.locals) / (2 * runs.length));
    const viewer = { ...viewerDataOf(timeline.moments, trace.steps, timeline.focus), code };
    exhibits.push({ claim, run, pivots: pivotsOf(claim, run), replay, timeline, viewer });
  }
  return exhibits;
}

/** All that the page of a result shows. It replays each finding, and shows `share` of the usual steps. */
export async function resultDataOf(input: ReportInput, share = 1): Promise<ResultData> {
  const { algorithm, result, watchdog, deadline = new Deadline() } = input;
  const violated = result.claims.filter(({ verdict }) => verdict === "violated");
  const claim = violated.find(({ id }) => id === algorithm.variants?.[result.variant]?.violates) ?? violated[0];
  const rank = ({ kind, claim: id }: Finding): number =>
    kind === "violation" ? (id === claim?.id ? 0 : 1) : kind === "cut" ? 2 : 3;
  const findings = input.findings.toSorted((a, b) => rank(a.finding) - rank(b.finding)).slice(0, MOST_EXHIBITS);

  const exhibits: Exhibit[] = [];
  const book = new SourceBook();
  const began = Math.max(performance.timeOrigin, Date.now() - 1000 * result.seconds);
  const notes = [...result.notes];
  let left = DECISIONS.page;
  for (const [i, { finding, replay }] of findings.entries()) {
    const most =
      i === 0 ? DECISIONS.each : Math.max(40, Math.min(DECISIONS.each, Math.floor(left / (findings.length - i))));
    const instance = new Instance(algorithm, result.variant, finding.params, finding.claim);
    const tracing = traceOf(instance, finding, Math.ceil(share * most), true);
    const trace = await drive(deadline.replaying(finding.steps, tracing), watchdog);
    if (trace === undefined) {
      notes.push(
        `The trace of the ${finding.kind} of ${finding.claim} is left out: ${deadline.reason}.${replay ? ` To see it: ${replay}` : ""}`,
      );
      continue;
    }
    const room = (share * ROOM.locals) / (i === 0 ? Math.min(2, findings.length) : 2 * (findings.length - 1));
    const timeline = timelineOf(trace);
    // What matters of a cut run is where it had got to.
    const focus = finding.kind === "cut" ? timeline.moments.length - 1 : timeline.focus;
    left -= trace.entries.length / share;
    exhibits.push({
      finding,
      replay,
      timeline,
      viewer: {
        ...viewerDataOf(timeline.moments, trace.steps, focus),
        code: codeDataOf(trace.code, book, room),
      },
      history: historyOf(trace),
      drawing: drawingOf(algorithm.name, trace.picture),
    });
  }
  const typical = await typicalOf(input, book, share);
  // The corpus may hold a better schedule than this search found, and the headline must match the one that is shown.
  const shown = findings.find(({ finding }) => rank(finding) === 0)?.finding;
  return {
    input: { ...input, result: { ...result, notes } },
    headline: headlineOf(result, claim && (shown?.message ?? `${claim.id}: ${claim.message}`)),
    claim,
    effort: effortOf(result),
    model: describeModel([result.params], result.generated),
    sources: book.read(ROOM.sources, began),
    exhibits,
    typical,
    outcomes: drawingOf(algorithm.name, await drive(outcomePicture(input), watchdog)),
  };
}
