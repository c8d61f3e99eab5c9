import { mix } from "../../model/basics/hash.ts";
import type { Cell } from "../../model/objects/cell.ts";
import { digestOf } from "../../model/values/digest.ts";
import type { Run, TakenStep } from "../run.ts";
import { LapLog, starvedBy } from "./lap.ts";

const MAX_SUSPECTS = 3;

const hashOf = (cell: Cell, value: unknown): number => mix(cell.key, digestOf(value));

/**
 * Looks for stretches of a run after which memory and the pending operations are as they were. It looks at no
 * local state, so it only suspects a livelock: `proveLasso` decides.
 */
export class RepeatWatch {
  /** Ranges of the run's tape. */
  readonly suspects: { readonly from: number; readonly to: number }[] = [];
  /** For each hash, the tape positions at which it was first and last seen. */
  private readonly seen = new Map<number, { readonly first: number; last: number }>();
  private readonly pendingHashes: number[];
  private readonly laps: LapLog;
  private hash = 0;
  private crashesLeft: number;

  constructor(private readonly run: Run) {
    this.laps = new LapLog(run);
    this.crashesLeft = run.crashesLeft;
    this.pendingHashes = run.actors.map(({ id }) => this.pendingHash(id));
    this.seen.set(0, { first: run.tape.length, last: run.tape.length });
  }

  record(step: TakenStep): void {
    const { run, seen } = this;
    const { process, operation, before } = step;
    if (this.suspects.length >= MAX_SUSPECTS) return;
    this.laps.record(step);
    if (run.crashesLeft !== this.crashesLeft) seen.clear();
    this.crashesLeft = run.crashesLeft;
    const cell = operation.object;
    if (cell.state !== before) this.hash ^= hashOf(cell, before) ^ hashOf(cell, cell.state);
    this.hash ^= this.pendingHashes[process];
    this.pendingHashes[process] = this.pendingHash(process);
    this.hash ^= this.pendingHashes[process];

    const now = run.tape.length;
    const earlier = seen.get(this.hash);
    if (earlier === undefined) {
      seen.set(this.hash, { first: now, last: now });
      return;
    }
    // The last visit gives the shortest cycle; the first gives the one most likely to be fair.
    const from = [earlier.last, earlier.first].find((start) => this.wouldViolate(now - start));
    if (from !== undefined) {
      this.suspects.push({ from, to: now });
      seen.clear();
    }
    earlier.last = now;
  }

  private wouldViolate(length: number): boolean {
    const { instance, steps } = this.run;
    const lap = this.laps.since(steps - length);
    return instance.progressClaims.some((claim) => starvedBy(lap, instance, claim).length > 0);
  }

  private pendingHash(process: number): number {
    const op = this.run.pending(process);
    return op === undefined ? mix(process, -1) : mix(mix(op.object.key, op.method.code), process);
  }
}
