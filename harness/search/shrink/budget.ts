import { clock } from "../../model/basics/clock.ts";
import { Deadline } from "../../run/deadline.ts";
import type { Task } from "../../run/task.ts";
import type { RawFinding } from "../finding.ts";

export const DEFAULT_SHRINK_SECONDS = 5;
/** A slow machine's pace. */
const STEPS_PER_SECOND = 2_000_000;
/** What starting a run costs, in steps. */
const RUN_STEPS = 30;
/** For code that is not yet compiled. */
const WARM_UP_MS = 2000;

/**
 * A time budget counted in steps, so that the same seed gives the same schedule on any machine. The clock ends
 * it only when steps are over three times slower than expected, in processor time: a busy machine changes nothing.
 */
export class ShrinkBudget {
  /** In steps. */
  left: number;
  /** The first violation met while a witness was being shrunk. */
  stumbledOn: RawFinding | undefined;
  private readonly wallDeadline: number;
  private readonly cpuDeadline: number;

  constructor(
    seconds: number,
    private readonly deadline = new Deadline(),
  ) {
    this.left = seconds * STEPS_PER_SECOND;
    this.wallDeadline = clock.now() + 3000 * seconds;
    this.cpuDeadline = clock.cpu() + 3000 * seconds + WARM_UP_MS;
  }

  spend(steps: number): void {
    this.left -= steps + RUN_STEPS;
  }

  /** Whether there is enough left for a run of so many steps. */
  allows(steps: number): boolean {
    return this.left > steps && !this.isLate && (clock.now() < this.wallDeadline || clock.cpu() < this.cpuDeadline);
  }

  /** Whether the search as a whole has no more time for shrinking. */
  get isLate(): boolean {
    return this.deadline.isPast("shrinking");
  }

  /** Undefined if that time ends before the task does. */
  within<T>(task: Task<T>): Task<T | undefined> {
    return this.deadline.within("shrinking", task);
  }
}
