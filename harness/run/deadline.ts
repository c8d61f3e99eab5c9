import { clock } from "../model/basics/clock.ts";
import { type Task, until } from "./task.ts";

/**
 * A command ends within a grace of 2 s, or of a tenth of its time if that is more. Each phase may go on to its own
 * point in that grace, and the rest is for writing files.
 */
const SHARES = { searching: 0, finishing: 0.2, checking: 0.35, shrinking: 0.5, replaying: 0.6 } as const;
const GRACE_MS = 2000;
/** A schedule this short is replayed however late it is. */
const FEW_STEPS = 200;

export type Phase = keyof typeof SHARES;

interface Signal {
  readonly aborted: boolean;
}

/** When each signal was first seen to be aborted, so that the searches of a survey share one grace. */
const abortedAt = new WeakMap<Signal, number>();

/** The end of the time that was given, or an interruption. Without either, nothing depends on the clock. */
export class Deadline {
  readonly started = clock.now();

  constructor(
    readonly seconds = Infinity,
    private readonly signal?: Signal,
  ) {}

  /** In the time of `clock.now`. */
  endOf(phase: Phase): number {
    const { seconds, signal, started } = this;
    const share = SHARES[phase];
    const end = seconds === Infinity ? Infinity : started + 1000 * seconds + share * Math.max(GRACE_MS, 100 * seconds);
    if (!signal?.aborted) return end;
    if (!abortedAt.has(signal)) abortedAt.set(signal, clock.now());
    return Math.min(end, (abortedAt.get(signal) as number) + share * GRACE_MS);
  }

  isPast(phase: Phase): boolean {
    const end = this.endOf(phase);
    return end < Infinity && clock.now() >= end;
  }

  /** Why the time is up, once it is. */
  get reason(): string {
    return this.signal?.aborted ? "interrupted" : `--time ran out after ${this.seconds} s`;
  }

  /** Undefined if the phase ends before the task does. */
  within<T>(phase: Phase, task: Task<T>): Task<T | undefined> {
    return until(task, () => this.isPast(phase));
  }

  /** For a task that replays a schedule of so many steps. */
  replaying<T>(steps: number, task: Task<T>): Task<T | undefined> {
    return steps <= FEW_STEPS ? task : this.within("replaying", task);
  }
}
