// harness/corpus/: the file formats (entries, and results of shards) and the store of saved schedules.
// May import: model, run, search.
import { existsSync, lstatSync, mkdirSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import type { Algorithm } from "../model/algorithm.ts";
import { messageOf, resolveName, UsageError } from "../model/basics/errors.ts";
import { LIMITS } from "../model/basics/limits.ts";
import { formatParam, type ParamValues } from "../model/params.ts";
import type { Finding } from "../model/result.ts";
import { compareLists, parseSchedule, sizeOf } from "../model/schedule.ts";
import { equal } from "../model/values/values.ts";
import { Deadline } from "../run/deadline.ts";
import { drive } from "../run/driver.ts";
import { Instance, resolveVariant } from "../run/instance.ts";
import { isWorse } from "../run/marks.ts";
import type { Task } from "../run/task.ts";
import { unrepeatable } from "../search/finding.ts";
import { type Entry, formatEntry, readEntry } from "./entry.ts";
import { hiddenBeside, jsonFilesAt, safeName, writeWhole } from "./files.ts";
import { describeFileError } from "./json-file.ts";
import { fitsInEntry, newOwner, provisionalIn, removeProvisional, writeProvisional } from "./provisional.ts";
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

/** Which provisional entries a command's findings replace. */
export interface Succession {
  readonly owner: string;
  /** Whether the search took in another instance than its finding's. */
  covers(params: ParamValues, isOwn: boolean): boolean;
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
    private readonly deadline = new Deadline(),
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
      // Another command may just have removed a provisional entry.
      if (entry instanceof UsageError && !lstatSync(path, { throwIfNoEntry: false })) continue;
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

  /** For `onViolation`. If it cannot write, the search goes on, and saving its result says why. */
  keeperFor(owner: string): (finding: Finding, variant: string) => void {
    return (finding, variant) => {
      const entry = this.entryOf(variant, finding);
      try {
        if (fitsInEntry(entry)) writeProvisional(this.stemOf(entry), owner, entry);
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
      }
    };
  }

  /**
   * Saves a finding, and removes the provisional entries that it stands for: those of its claim on instances that the
   * search covered. One that another command left and that is better is saved first.
   */
  async replace(variant: string, finding: Finding, { owner, covers }: Succession): Promise<Saved> {
    let saved = await this.save(variant, finding, owner);
    for (const { path, entry, isOwn } of this.provisional(owner)) {
      const left = entry.finding;
      const isSame = equal(left.params, finding.params);
      const isCovered = isSame || (finding.kind === "violation" && covers(left.params, isOwn));
      if (path === saved.path || entry.variant !== variant || left.claim !== finding.claim || !isCovered) continue;
      if (!isOwn && (saved.finding.kind !== "violation" || left.steps < saved.finding.steps)) {
        const holds = await this.holds(entry);
        if (holds === undefined) continue;
        const promoted = holds ? await this.save(variant, left, owner) : undefined;
        if (promoted && isSame) saved = promoted;
      }
      removeProvisional(path);
    }
    return saved;
  }

  /** After a plug-in was refused: removes the command's provisional entries that do not replay. */
  async withdraw(owner: string): Promise<void> {
    for (const { path, entry, isOwn } of this.provisional(owner))
      if (isOwn && (await this.holds(entry).catch(() => false)) === false) removeProvisional(path);
  }

  provisional(owner: string): { readonly path: string; readonly entry: Entry; readonly isOwn: boolean }[] {
    return provisionalIn(this.folder).flatMap(({ path, owner: writer }) => {
      const entry = tryReading(path);
      if (entry instanceof UsageError || entry.algorithm !== this.subject.algorithm.name) return [];
      return entry.plugin === this.plugin ? { path, entry, isOwn: writer === owner } : [];
    });
  }

  /**
   * Replays a finding, and stores it unless an entry that is at least as good is there and still holds. Past the
   * deadline, a long one is stored as it is, with no trail.
   */
  async save(variant: string, finding: Finding, owner = newOwner()): Promise<Saved> {
    const instance = new Instance(this.subject.algorithm, variant, finding.params, finding.claim);
    const fresh = this.entryOf(variant, finding);
    if (!fitsInEntry(fresh)) {
      throw new UsageError(
        `The ${finding.kind} of ${finding.claim} is too long for a corpus entry of ${LIMITS.fileBytes / 2 ** 20} MB. The seed reproduces it.`,
      );
    }
    if ((await this.holds(fresh)) === false) throw unrepeatable(instance, finding.claim);
    const text = formatEntry({ ...fresh, trail: await this.replay(finding, trailOf(instance, finding)) });
    for (;;) {
      const { path, stored } = this.placeOf(fresh);
      if (stored && !isBetter(instance, finding, stored.finding)) {
        const holds = await this.holds(stored);
        if (holds) return { path, finding: stored.finding };
        if (holds === undefined) return this.beside(path, stored, fresh, owner);
      }
      // Another campaign may have saved here meanwhile; then the comparison is made again.
      const isWritten = await locked(path, () => {
        if (!equal(this.placeOf(fresh), { path, stored })) return false;
        writeWhole(path, text);
        return true;
      });
      if (isWritten) return { path, finding };
    }
  }

  /** There was no time to see whether the stored entry still holds, so it is neither replaced nor believed. */
  private beside(path: string, stored: Entry, fresh: Entry, owner: string): Saved {
    const { finding } = fresh;
    if (finding.kind !== "violation" && stored.finding.kind === "violation")
      throw new UsageError(`Cannot tell whether the violation in ${path} still holds: ${this.deadline.reason}.`);
    if (finding.kind !== "violation") return { path, finding: stored.finding };
    return { path: writeProvisional(this.stemOf(fresh), owner, fresh, true), finding };
  }

  private replay<T>({ steps }: Finding, task: Task<T>): Promise<T | undefined> {
    return drive(this.deadline.replaying(steps, task), this.watchdog);
  }

  /** Whether an entry still gives its outcome. Undefined if there is no time to tell. */
  private async holds(entry: Entry): Promise<boolean | undefined> {
    const { variant, finding } = entry;
    const instance = new Instance(this.subject.algorithm, variant, finding.params, finding.claim);
    const checked = await this.replay(finding, checkEntry(instance, entry));
    return checked && !checked.stale;
  }

  private entryOf(variant: string, finding: Finding): Entry {
    return { algorithm: this.subject.algorithm.name, plugin: this.plugin, variant, finding };
  }

  private stemOf({ variant, finding }: Entry): string {
    const params = Object.entries(finding.params).map(([name, value]) => `${name}-${formatParam(value)}`);
    return join(this.folder, safeName([variant, finding.claim, params.join("_")], this.plugin));
  }

  /** The entry's file. A file that is unreadable or holds something else is left alone, and the next name is taken. */
  private placeOf(entry: Entry): { path: string; stored: Entry | undefined } {
    const { algorithm, variant, finding } = entry;
    for (let copy = 1; ; copy++) {
      const path = `${this.stemOf(entry)}${copy > 1 ? `.${copy}` : ""}.json`;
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
