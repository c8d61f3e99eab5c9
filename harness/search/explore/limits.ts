import { totalmem } from "node:os";
import { getHeapStatistics } from "node:v8";
import { clock } from "../../model/basics/clock.ts";
import { plural } from "../../run/describe.ts";
import type { Controls, Progress } from "../plan.ts";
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
  private deadline: number;
  /** Each pass has its own table. Progress is the sum of the passes. */
  private table?: Growing;
  private earlier: Progress = { count: 0, steps: 0, violated: 0, fraction: 0 };
  private latest = this.earlier;

  constructor(private readonly options: ExploreBudget & Controls) {
    this.maxStates = options.maxStates ?? DEFAULT_MAX_STATES;
    this.maxBytes = options.maxMemory
      ? options.maxMemory * 2 ** 20
      : Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2;
    this.deadline = this.started + 1000 * (options.seconds ?? Infinity);
  }

  get seconds(): number {
    return (clock.now() - this.started) / 1000;
  }

  get isOver(): boolean {
    return this.overdue() !== undefined;
  }

  /** Why the time is up, if it is. */
  overdue(): string | undefined {
    if (this.options.signal?.aborted) return "interrupted";
    return clock.now() > this.deadline ? `--time ran out after ${this.options.seconds} s` : undefined;
  }

  /** Whether the user has said how far to go. */
  get isGiven(): boolean {
    return this.options.maxStates !== undefined || this.options.seconds !== undefined;
  }

  /** The same limits, for a search on the side that reports no progress. */
  silent(): Limits {
    return Object.assign(new Limits({ ...this.options, onProgress: undefined }), { deadline: this.deadline });
  }

  /** Leaves at least so long for what follows the main search. */
  allow(seconds: number): void {
    this.deadline = Math.max(this.deadline, clock.now() + 1000 * seconds);
  }

  /** Given how far a pass has come, why the search must stop now, if it must. */
  exceeded(table: Growing, steps: number, violated: number): string | undefined {
    const { seconds = Infinity, onProgress } = this.options;
    if (table !== this.table) this.earlier = this.latest;
    this.table = table;
    const bytes = process.memoryUsage.rss();
    this.latest = {
      bytes,
      count: this.earlier.count + table.size,
      steps: this.earlier.steps + steps,
      violated: Math.max(this.earlier.violated, violated),
      fraction: Math.min(1, Math.max(this.earlier.fraction, this.seconds / seconds, table.size / this.maxStates)),
    };
    onProgress?.(this.latest);
    if (this.isOver) return this.overdue();
    const { used_heap_size: heap, heap_size_limit: heapLimit } = getHeapStatistics();
    if (heap > 0.7 * heapLimit) return "the JavaScript heap is nearly full";
    return bytes + table.bytesToCome() > this.maxBytes ? this.outOfMemory() : undefined;
  }

  fits(moreBytes: number): boolean {
    return process.memoryUsage.rss() + moreBytes <= this.maxBytes;
  }

  outOfMemory(): string {
    return `the limit of ${Math.round(this.maxBytes / 2 ** 20)} MB of memory was reached (--max-memory)`;
  }

  tooManyStates(): string {
    return `the limit of ${plural(this.maxStates, "state")} was reached (--max-states)`;
  }
}
