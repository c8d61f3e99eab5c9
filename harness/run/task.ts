import { clock } from "../model/basics/clock.ts";

/**
 * A long computation that pauses often, so that its driver can answer Ctrl-C, draw progress and stop a process
 * that never yields.
 */
export type Task<Result> = Generator<void, Result, void>;

/** The most steps between two pauses. */
const SLICE = 2048;
/** The most steps between two looks at the clock. They are fewer while so many take longer than `SLOW_MS`. */
const STRIDE = 64;
const SLOW_MS = 1;

/** The real time, even in a test that makes the clock race. */
const { now: realNow } = clock;
const pace = { stride: STRIDE, left: STRIDE, sincePause: 0, lookedAt: 0 };

function look(): boolean {
  const now = realNow();
  const ms = (now - pace.lookedAt) / SLOW_MS;
  pace.sincePause += pace.stride;
  pace.lookedAt = now;
  pace.left = pace.stride = ms > 1 ? Math.ceil(pace.stride / 2 / ms) : Math.min(STRIDE, 2 * pace.stride);
  if (ms <= 1 && pace.sincePause < SLICE) return false;
  pace.sincePause = 0;
  return true;
}

/**
 * Counts steps, and says when to pause: after a slice, or sooner where steps are slow, as on large values. It goes by
 * the clock, so no result may depend on where the pauses fall.
 */
export function isDue(steps = 1): boolean {
  pace.left -= steps;
  return pace.left <= 0 && look();
}

/** The steps that may be taken before `isDue` is asked again. */
export const stride = (): number => pace.left;

export const areStepsSlow = (): boolean => pace.stride < STRIDE;

/** Gives a task up at the first pause at which it is over, or before it begins. Then the result is undefined. */
export function* until<Result>(task: Task<Result>, isOver: () => boolean): Task<Result | undefined> {
  try {
    for (; !isOver(); yield) {
      const result = task.next();
      if (result.done) return result.value;
    }
    return undefined;
  } finally {
    task.return(undefined as Result);
  }
}

/** A task that tells, under `until`, that it got to its end. */
export function* done(task: Task<void>): Task<true> {
  yield* task;
  return true;
}

/** Runs a task to its end without pausing. */
export function finish<Result>(task: Task<Result>): Result {
  for (;;) {
    const result = task.next();
    if (result.done) return result.value;
  }
}
