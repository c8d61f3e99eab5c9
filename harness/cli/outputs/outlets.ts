import { checkWritable } from "../../corpus/files.ts";
import { newOwner } from "../../corpus/provisional.ts";
import { UsageError } from "../../model/basics/errors.ts";
import type { ParamValues } from "../../model/params.ts";
import type { Finding } from "../../model/result.ts";
import type { Deadline } from "../../run/deadline.ts";
import type { Flags } from "../flags/flags.ts";
/** Where a command's findings and report go. */
export interface Outlets {
  readonly corpus: string;
  /** Undefined with --no-report. */
  readonly reports: string | undefined;
  readonly json: boolean;
  readonly watchdog: number | undefined;
  /** Marks the provisional entries of this command. */
  readonly owner: string;
  /** Saving, reporting and printing keep to it too. */
  readonly deadline?: Deadline;
  /** Whether the search covered an instance other than that of its finding. */
  readonly covers?: (params: ParamValues) => boolean;
}

/** Refuses a folder that cannot be written to, so that no search is wasted. */
export function outletsFrom(flags: Flags, saves = true): Outlets {
  const corpus = flags.text("corpus") ?? "corpus";
  const reports = flags.toggle("report", true) ? (flags.text("reports") ?? "reports") : undefined;
  if (saves) checkWritable("corpus", corpus);
  if (reports !== undefined) checkWritable("reports", reports);
  return { corpus, reports, json: flags.toggle("json"), watchdog: flags.seconds("watchdog"), owner: newOwner() };
}

/** A finding, with its entry's path if it has one. */
export interface Kept {
  readonly finding: Finding;
  readonly path?: string;
}

/** What became of a result. A step that failed is in `failures`, and did not stop the others. */
export interface Published {
  readonly kept: readonly Kept[];
  readonly report: string | undefined;
  readonly failures: readonly string[];
}

export async function attempting<T>(failures: string[], action: () => Promise<T>): Promise<T | undefined> {
  try {
    return await action();
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    failures.push(error.message);
    return undefined;
  }
}
