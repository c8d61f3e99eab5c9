// What the user is told of a result that has been saved: JSON, or a summary with its traces and paths.

import { RESULT_FORMAT } from "../../corpus/shard-file.ts";
import type { Subject } from "../../corpus/store.ts";
import { describeParams } from "../../model/params.ts";
import type { Finding, Result } from "../../model/result.ts";
import { textTrace } from "../../report/text-trace.ts";
import { Deadline } from "../../run/deadline.ts";
import { plural } from "../../run/describe.ts";
import { drive } from "../../run/driver.ts";
import { Instance } from "../../run/instance.ts";
import { type Trace, traceOf } from "../../run/trace/trace.ts";
import { commandLine } from "../flags/command-line.ts";
import { EXIT } from "../terminal/exit.ts";
import { summaryOf } from "../terminal/summary.ts";
import { print, printJson, table, warn } from "../terminal/terminal.ts";
import type { Kept, Outlets, Published } from "./outlets.ts";
/** A result as `--json` prints it. Schedules are in the corpus, so only those that could not be saved are here. */
export function jsonOf(
  { findings: _, ...result }: Result,
  { kept, report, failures }: Published,
  command: string,
): object {
  const saved = kept.flatMap(({ path, finding: { kind, claim, steps, cycle } }) =>
    path ? { path, kind, claim, steps, cycle } : [],
  );
  const unsaved = kept.flatMap(({ path, finding }) => (path ? [] : finding));
  return {
    format: RESULT_FORMAT.format,
    version: RESULT_FORMAT.version,
    ...result,
    saved,
    report: report ?? null,
    reproduce: command,
    ...(failures.length > 0 && { unsaved, failures }),
  };
}

/** The most rows of a trace, after folding, that are printed with a result. A cut run only shows how it goes on. */
const PRINTED_ROWS = { violation: 120, cut: 24 };

/** The width of the terminal, if it is known. */
export function terminalColumns(): number | undefined {
  const columns = process.stdout.isTTY ? process.stdout.columns : Number(process.env.COLUMNS);
  return Number.isInteger(columns) && columns > 0 ? columns : undefined;
}

async function printFindings(
  { algorithm }: Subject,
  result: Result,
  { kept, report }: Published,
  { watchdog, deadline = new Deadline() }: Outlets,
): Promise<void> {
  const first = (wanted: string): Kept | undefined => kept.find(({ finding }) => finding.kind === wanted);
  const { finding: shown, path: saved } = first("violation") ?? first("cut") ?? {};
  const traced = (finding: Finding): Promise<Trace | undefined> => {
    const instance = new Instance(algorithm, result.variant, finding.params, finding.claim);
    return drive(deadline.replaying(finding.steps, traceOf(instance, finding)), watchdog);
  };
  const isShown = shown !== undefined && result.command !== "replay";
  const trace = isShown ? await traced(shown) : undefined;
  if (isShown && !trace)
    print(
      `\nThe trace is left out: ${deadline.reason}.${saved ? ` To see it: ${commandLine(["replay", saved], {})}` : ""}`,
    );
  if (isShown && trace) {
    const isCut = shown.kind === "cut";
    const text = textTrace(trace, {
      message: isCut ? undefined : shown.message,
      isCut,
      rows: isCut ? PRINTED_ROWS.cut : PRINTED_ROWS.violation,
      columns: terminalColumns(),
    });
    print(`\n${isCut ? `A run that was cut, with ${describeParams(shown.params)}:\n\n` : ""}${text}`);
    if (saved && /^ +… /m.test(text)) print(`\nEvery step: ${commandLine(["replay", saved], {})} --full`);
  }
  const rows = (result.command === "replay" ? [] : kept).map(
    ({ finding: { kind, claim, steps, cycle, schedule, loop }, path }) => {
      const size = `${plural(steps, "step")}${cycle === undefined ? "" : `, cycle of ${cycle}`}`;
      const unsaved = `not saved: ${schedule.slice(0, 10_000)}${loop === undefined ? "" : ` then for ever ${loop}`}`;
      return [kind, `${path ?? unsaved}  (${claim}, ${size})`];
    },
  );
  if (report) rows.push(["report", report]);
  if (rows.length > 0) print(`\n${table(rows, "")}`);
}

/** A violation stays a violation even if it could not be saved. */
export function exitOf({ verdict }: Result, { failures }: Published): number {
  return failures.length > 0 && verdict !== "violated" ? EXIT.usage : EXIT[verdict];
}

/** Prints a result, and gives the exit code. */
export async function present(
  subject: Subject,
  result: Result,
  published: Published,
  command: string,
  outlets: Outlets,
  extra?: object,
): Promise<number> {
  if (outlets.json) printJson({ ...jsonOf(result, published, command), ...extra });
  else {
    print(summaryOf(result));
    await printFindings(subject, result, published, outlets);
  }
  published.failures.forEach(warn);
  return exitOf(result, published);
}
