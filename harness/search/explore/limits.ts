import { clock } from "../../model/basics/clock.ts";
import type { Deadline, Phase } from "../../run/deadline.ts";
import { plural } from "../../run/describe.ts";
import { MemoryLimit } from "../memory.ts";
import { type Controls, type Progress, timed } from "../plan.ts";
import type { Allowance, Growing } from "./states/pass.ts";

export interface ExploreBudget {
  readonly maxStates?: number;
  readonly seconds?: number;
  /** In megabytes, for the whole process. */
  readonly maxMemory?: number;
}

export const DEFAULT_MAX_STATES = 50_000_000;
/** Tells a search when to stop. */
export class Limits implements Allowance {
  readonly maxStates: number;
  readonly maxBytes: number;
  private readonly started = clock.now();
  readonly deadline: Deadline;
  private phase: Phase = "searching";
  /** Each pass has its own table. Progress is the sum of the passes. */
  private table?: Growing;
  private earlier: Progress = { count: 0, steps: 0, violated: 0, fraction: 0 };
  private latest = this.earlier;

  constructor(
    private readonly options: ExploreBudget & Controls,
    private readonly memory = new MemoryLimit(options.maxMemory),
  ) {
    this.maxStates = options.maxStates ?? DEFAULT_MAX_STATES;
    this.maxBytes = memory.bytes;
    this.deadline = timed(options).deadline;
  }

  get seconds(): number {
    return (clock.now() - this.started) / 1000;
  }

  get isOver(): boolean {
    return this.overdue() !== undefined;
  }

  /** Why the time is up or the memory is full, if either is so. It may be asked at every pause. */
  overdue(): string | undefined {
    return this.deadline.isPast(this.phase) ? this.deadline.reason : this.memory.exceeded();
  }

  /** Whether the user has said how far to go. */
  get isGiven(): boolean {
    return this.options.maxStates !== undefined || this.options.seconds !== undefined;
  }

  /** The same limits, for a search on the side that reports no progress. */
  silent(): Limits {
    return new Limits({ ...this.options, onProgress: undefined, deadline: this.deadline }, this.memory);
  }

  /** Leaves a little time for what follows the main search. */
  extend(): void {
    this.phase = "finishing";
  }

  /** Given how far a pass has come, why the search must stop now, if it must. */
  exceeded(table: Growing, steps: number, violated: number): string | undefined {
    const { seconds = Infinity, onProgress } = this.options;
    if (table !== this.table) this.earlier = this.latest;
    this.table = table;
    const bytes = this.memory.used();
    this.latest = {
      bytes,
      count: this.earlier.count + table.size,
      steps: this.earlier.steps + steps,
      violated: Math.max(this.earlier.violated, violated),
      fraction: Math.min(1, Math.max(this.earlier.fraction, this.seconds / seconds, table.size / this.maxStates)),
    };
    onProgress?.(this.latest);
    if (this.isOver) return this.overdue();
    return bytes + table.bytesToCome() > this.maxBytes ? this.outOfMemory() : undefined;
  }

  fits(moreBytes: number): boolean {
    return this.memory.fits(moreBytes);
  }

  outOfMemory(): string {
    return this.memory.describe();
  }

  tooManyStates(): string {
    return `the limit of ${plural(this.maxStates, "state")} was reached (--max-states)`;
  }
}
