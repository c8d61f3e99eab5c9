import { dirname, relative, resolve } from "node:path";
import { type Entry, readEntry } from "../../corpus/entry.ts";
import { type Checked, checkEntry } from "../../corpus/recheck.ts";
import type { Subject } from "../../corpus/store.ts";
import { UsageError } from "../../model/basics/errors.ts";
import { drive } from "../../run/driver.ts";
import { Instance } from "../../run/instance.ts";
import { builtIn, loadSubject } from "./catalogue.ts";

export interface Opened extends Checked {
  readonly entry: Entry;
  readonly subject: Subject;
  readonly instance: Instance;
}

/** Reads an entry, loads its algorithm (which runs the plug-in file that it names) and replays it. */
export async function openEntry(
  path: string,
  watchdog: number | undefined,
  instead?: Subject,
): Promise<Opened | UsageError> {
  let entry: Entry | undefined;
  try {
    entry = readEntry(path);
    const file = entry.plugin && `./${relative(".", resolve(dirname(path), entry.plugin))}`;
    const subject = instead ?? (file ? await loadSubject(file) : { algorithm: await builtIn(entry.algorithm) });
    const instance = new Instance(subject.algorithm, entry.variant, entry.finding.params);
    return { entry, subject, instance, ...(await drive(checkEntry(instance, entry), watchdog)) };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return entry ? new UsageError(`Cannot replay ${path}: ${error.message}`) : error;
  }
}
