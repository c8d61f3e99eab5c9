import { totalmem } from "node:os";
import { getHeapStatistics } from "node:v8";
import { clock } from "../../model/basics/clock.ts";
import { plural } from "../../run/describe.ts";
import type { Controls, Progress } from "../plan.ts";
import type { StateTable } from "./states/fingerprint.ts";

export interface ExploreBudget {
  readonly maxStates?: number;
  readonly seconds?: number;
  /** In megabytes, for the table of states and the JavaScript heap together. */
  readonly maxMemory?: number;
}

export const DEFAULT_MAX_STATES = 50_000_000;
/** States between two looks at the clock and the memory. */
export const CHECK_EVERY = 512;

/** Tells a search when to stop. */
export class Limits {
  readonly maxStates: number;
  private readonly maxBytes: number;
  private readonly started = clock.now();
  private deadline: number;
  /** Each pass has its own table. Progress is the sum of the passes. */
  private table?: StateTable;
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
    return Boolean(this.options.signal?.aborted) || clock.now() > this.deadline;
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
  exceeded(table: StateTable, steps: number, violated: number): string | undefined {
    const { signal, seconds = Infinity, onProgress } = this.options;
    if (table !== this.table) this.earlier = this.latest;
    this.table = table;
    this.latest = {
      count: this.earlier.count + table.size,
      steps: this.earlier.steps + steps,
      violated: Math.max(this.earlier.violated, violated),
      fraction: Math.min(1, Math.max(this.earlier.fraction, this.seconds / seconds, table.size / this.maxStates)),
    };
    onProgress?.(this.latest);
    if (signal?.aborted) return "interrupted";
    if (clock.now() > this.deadline) return `--time ran out after ${seconds} s`;
    const { used_heap_size: heap, heap_size_limit: heapLimit } = getHeapStatistics();
    if (heap > 0.7 * heapLimit) return "the JavaScript heap is nearly full";
    if (heap + table.bytesAfter(CHECK_EVERY) > this.maxBytes)
      return `the limit of ${Math.round(this.maxBytes / 2 ** 20)} MB was reached (--max-memory)`;
    return undefined;
  }

  tooManyStates(): string {
    return `the limit of ${plural(this.maxStates, "state")} was reached (--max-states)`;
  }
}
