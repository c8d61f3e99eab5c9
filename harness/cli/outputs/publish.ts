// harness/cli/outputs/: what becomes of a result: it is saved, reported and printed, in that order.
// May import: model, run, search, corpus, report, cli/terminal, cli/flags, cli/inputs.
import { Store, type Subject, type Succession } from "../../corpus/store.ts";
import type { ClaimResult, Result, WorstResult } from "../../model/result.ts";
import { Deadline } from "../../run/deadline.ts";
import type { Controls } from "../../search/plan.ts";
import { commandLine } from "../flags/command-line.ts";
import { watched } from "../terminal/progress.ts";
import type { Kept, Outlets, Published } from "./outlets.ts";
import { attempting } from "./outlets.ts";
import { present } from "./present.ts";

/** Awaits a search that writes provisional entries. If it refuses the plug-in, those that do not replay are removed. */
export async function keeping<T>(
  subjects: readonly Subject[],
  { corpus, watchdog, owner, deadline }: Outlets,
  search: Promise<T>,
): Promise<T> {
  try {
    return await search;
  } catch (error) {
    for (const subject of subjects) await new Store(corpus, subject, watchdog, deadline).withdraw(owner);
    throw error;
  }
}

/** Runs the one search of a command. Its time begins now, and the outlets that come back keep to it too. */
export async function searching<T>(
  subject: Subject,
  given: Outlets,
  { unit, seconds }: { readonly unit: string; readonly seconds: number | undefined },
  search: (controls: Controls) => Promise<T>,
): Promise<[found: T, outlets: Outlets]> {
  return watched(unit, async (controls) => {
    const deadline = new Deadline(seconds, controls.signal);
    const outlets = { ...given, deadline };
    const onViolation = new Store(outlets.corpus, subject).keeperFor(outlets.owner);
    return [await keeping([subject], outlets, search({ ...controls, deadline, onViolation })), outlets];
  });
}

async function saveAll(subject: Subject, result: Result, outlets: Outlets, failures: string[]): Promise<Kept[]> {
  const store = new Store(outlets.corpus, subject, outlets.watchdog, outlets.deadline);
  const succession: Succession = {
    owner: outlets.owner,
    covers: (params, isOwn) => (isOwn ? result.generated === true : (outlets.covers?.(params) ?? false)),
  };
  const kept: Kept[] = [];
  for (const finding of result.findings)
    kept.push((await attempting(failures, () => store.replace(result.variant, finding, succession))) ?? { finding });
  return kept;
}

/** A witness may find its place taken by a stored violation that still holds. Then the search must not pass. */
function withStoredViolations(result: Result, kept: readonly Kept[]): Result {
  const claims = result.claims.map((claim): ClaimResult => {
    const stored = kept.find(({ finding }) => finding.claim === claim.id && finding.kind === "violation")?.finding;
    if (stored === undefined || claim.verdict === "violated") return claim;
    const { message, value: worst, bound } = stored;
    return {
      ...claim,
      verdict: "violated",
      cause: "bound",
      message,
      worst,
      bound,
      tight: false,
      foundBy: { corpus: 1 },
    };
  });
  if (claims.every((claim, i) => claim === result.claims[i])) return result;
  const { gap: _, ...rest } = result as WorstResult;
  return { ...rest, claims, verdict: "violated" };
}

/** Saves a result's findings, unless they are given as `already` stored, and writes its report. It prints nothing. */
export async function keep(
  subject: Subject,
  result: Result,
  command: string,
  outlets: Outlets,
  already?: readonly Kept[],
): Promise<Published> {
  const { reports, watchdog, deadline } = outlets;
  const failures: string[] = [];
  const kept = already ?? (await saveAll(subject, result, outlets, failures));
  const findings = kept.map(({ finding, path }) => ({ finding, replay: path && commandLine(["replay", path], {}) }));
  const report =
    reports &&
    (await attempting(failures, async () => {
      const { writeReport } = await import("../../report/report.ts");
      return writeReport(reports, { algorithm: subject.algorithm, result, command, findings, watchdog, deadline });
    }));
  return { kept, report, failures };
}

export async function publish(
  subject: Subject,
  searched: Result,
  command: string,
  outlets: Outlets,
  extra?: object,
): Promise<number> {
  const unsaved: string[] = [];
  const kept = await saveAll(subject, searched, outlets, unsaved);
  // As when the worker that found it died.
  for (const { path, entry, isOwn } of new Store(outlets.corpus, subject).provisional(outlets.owner))
    if (isOwn && !kept.some(({ finding }) => finding.kind === "violation" && finding.claim === entry.finding.claim))
      unsaved.push(
        `A violation of ${entry.finding.claim} was found but is not in this result. It is saved as ${path}.`,
      );
  const result = withStoredViolations(searched, kept);
  const { report, failures } = await keep(subject, result, command, outlets, kept);
  return present(subject, result, { kept, report, failures: [...unsaved, ...failures] }, command, outlets, extra);
}
