// harness/corpus/: the file formats (entries, and results of shards) and the store of saved schedules.
// May import: model, run, search.
import { existsSync, mkdirSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import type { Algorithm } from "../model/algorithm.ts";
import { messageOf, resolveName, UsageError } from "../model/basics/errors.ts";
import { LIMITS } from "../model/basics/limits.ts";
import { formatParam } from "../model/params.ts";
import type { Finding } from "../model/result.ts";
import { compareLists, parseSchedule, sizeOf } from "../model/schedule.ts";
import { equal } from "../model/values/values.ts";
import { drive } from "../run/driver.ts";
import { Instance, resolveVariant } from "../run/instance.ts";
import { isWorse } from "../run/marks.ts";
import { unrepeatable } from "../search/finding.ts";
import { type Entry, formatEntry, readEntry } from "./entry.ts";
import { hiddenBeside, jsonFilesAt, safeName, writeWhole } from "./files.ts";
import { describeFileError } from "./json-file.ts";
import { checkEntry } from "./recheck.ts";
import { trailOf } from "./trail.ts";

/** An algorithm, and the absolute path of its file if it is a plug-in. */
export interface Subject {
  readonly algorithm: Algorithm;
  readonly file?: string;
}

export interface Saved {
  readonly path: string;
  /** What the file holds now: the new finding, or a stored one that is at least as good. */
  readonly finding: Finding;
}

/** A lock that is older than this was left by a process that died. */
const STALE_LOCK_MS = 5000;

function isBetter(instance: Instance, finding: Finding, stored: Finding): boolean {
  if (finding.kind !== stored.kind) return finding.kind === "violation";
  if (finding.kind === "witness" && (finding.value !== stored.value || finding.bound !== stored.bound)) {
    const { direction } = instance.claims[instance.claimIndex(finding.claim)].rule;
    return isWorse(direction, finding.value ?? 0, finding.bound ?? Infinity, {
      value: stored.value ?? 0,
      bound: stored.bound ?? Infinity,
    });
  }
  const size = ({ schedule, loop }: Finding): number[] => sizeOf(parseSchedule(`${schedule} ${loop ?? ""}`));
  return compareLists(size(finding), size(stored)) < 0;
}

function tryReading(path: string): Entry | UsageError {
  try {
    return readEntry(path);
  } catch (error) {
    if (error instanceof UsageError) return error;
    throw error;
  }
}

/** Holds a file's lock for one short, synchronous action. */
async function locked<T>(path: string, action: () => T): Promise<T> {
  const { lock } = await import("proper-lockfile");
  let release: () => Promise<void>;
  try {
    mkdirSync(dirname(path), { recursive: true });
    const retries = { retries: 300, minTimeout: 10, maxTimeout: 100 };
    release = await lock(path, {
      lockfilePath: hiddenBeside(path, "lock"),
      realpath: false,
      stale: STALE_LOCK_MS,
      retries,
      onCompromised: () => undefined,
    });
  } catch (error) {
    throw new UsageError(`Cannot write ${path}: ${describeFileError(error)}.`);
  }
  try {
    return action();
  } finally {
    await release().catch(() => undefined);
  }
}

/** The entries of one algorithm in a corpus folder: one for each variant, instance and claim. */
export class Store {
  private readonly folder: string;
  private readonly plugin: string | undefined;

  constructor(
    corpus: string,
    private readonly subject: Subject,
    private readonly watchdog?: number,
  ) {
    this.folder = join(corpus, safeName([subject.algorithm.name]));
    this.plugin = subject.file && relative(resolve(this.folder), subject.file).split(sep).join("/");
  }

  /** The stored findings of a variant. A file that cannot be used is a problem, and does not stop the others. */
  known(variant: string): { readonly findings: Finding[]; readonly problems: string[] } {
    const { algorithm } = this.subject;
    const findings: Finding[] = [];
    const problems: string[] = [];
    for (const path of existsSync(this.folder) ? jsonFilesAt(this.folder) : []) {
      const entry = tryReading(path);
      if (entry instanceof UsageError) problems.push(entry.message);
      // A plug-in may have the name of a built-in algorithm, and so share its folder.
      else if (!entry.plugin === !this.plugin) {
        try {
          resolveName("algorithm", entry.algorithm, [algorithm.name]);
          if (resolveVariant(algorithm, entry.variant) !== variant) continue;
          findings.push({ ...entry.finding, params: new Instance(algorithm, variant, entry.finding.params).values });
        } catch (error) {
          problems.push(`Cannot replay ${path}: ${messageOf(error)}`);
        }
      }
    }
    return { findings, problems };
  }

  /** Replays a finding, and stores it unless an entry that is at least as good is there and still holds. */
  async save(variant: string, finding: Finding): Promise<Saved> {
    const instance = new Instance(this.subject.algorithm, variant, finding.params, finding.claim);
    const fresh: Entry = { algorithm: instance.algorithm.name, plugin: this.plugin, variant, finding };
    if (finding.schedule.length > 0.9 * LIMITS.fileBytes) {
      throw new UsageError(
        `The ${finding.kind} of ${finding.claim} is too long for a corpus entry of ${LIMITS.fileBytes / 2 ** 20} MB. The seed reproduces it.`,
      );
    }
    if ((await drive(checkEntry(instance, fresh), this.watchdog)).stale) throw unrepeatable(instance, finding.claim);
    const text = formatEntry({ ...fresh, trail: await drive(trailOf(instance, finding), this.watchdog) });
    for (;;) {
      const { path, stored } = this.placeOf(fresh);
      const held = stored && (await drive(checkEntry(instance, stored), this.watchdog));
      if (stored && !held?.stale && !isBetter(instance, finding, stored.finding))
        return { path, finding: stored.finding };
      // Another campaign may have saved here meanwhile; then the comparison is made again.
      const isWritten = await locked(path, () => {
        if (!equal(this.placeOf(fresh), { path, stored })) return false;
        writeWhole(path, text);
        return true;
      });
      if (isWritten) return { path, finding };
    }
  }

  /** The entry's file. A file that is unreadable or holds something else is left alone, and the next name is taken. */
  private placeOf({ algorithm, variant, finding }: Entry): { path: string; stored: Entry | undefined } {
    const params = Object.entries(finding.params).map(([name, value]) => `${name}-${formatParam(value)}`);
    const name = safeName([variant, finding.claim, params.join("_")], this.plugin);
    for (let copy = 1; ; copy++) {
      const path = join(this.folder, `${name}${copy > 1 ? `.${copy}` : ""}.json`);
      if (!existsSync(path)) return { path, stored: undefined };
      const stored = tryReading(path);
      if (stored instanceof UsageError) continue;
      const isSame = equal(
        [stored.algorithm, stored.variant, stored.finding.claim],
        [algorithm, variant, finding.claim],
      );
      if (isSame && equal(stored.finding.params, finding.params)) return { path, stored };
    }
  }
}
