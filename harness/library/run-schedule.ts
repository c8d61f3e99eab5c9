import type { Algorithm } from "../model/algorithm.ts";
import type { Result } from "../model/result.ts";
import { driveNow } from "../run/driver.ts";
import { FINISHED, IDLE } from "../run/judges.ts";
import type { Task } from "../run/task.ts";
import { reenactText } from "../search/finding.ts";
import { replaySchedule } from "../search/replay.ts";
import { withOrigin } from "./assertion.ts";
import type { Schedule } from "./options.ts";
import { instanceOf } from "./searches.ts";

/** The verdicts on one run, and its last state. Lists of processes are in order of id. */
export interface RunResult<Memory = unknown, Output = unknown> extends Omit<Result, "outputs"> {
  readonly memory: Memory;
  /** What each process returned; undefined unless it has finished. */
  readonly outputs: readonly (Output | undefined)[];
  /** The processes that have taken a step. */
  readonly participants: readonly number[];
  readonly finished: readonly number[];
  readonly crashed: readonly number[];
}

/** Follows one schedule at once, as a property of fast-check needs it. */
export function runSchedule<Memory, Output>(
  algorithm: Algorithm<Memory, Output>,
  schedule: Schedule,
): RunResult<Memory, Output> {
  const instance = instanceOf("runSchedule", algorithm, schedule);
  function* follow(): Task<RunResult<Memory, Output>> {
    const result = yield* replaySchedule(instance, schedule);
    const { run } = yield* reenactText(instance, schedule);
    const where = (test: (phase: number, process: number) => boolean): number[] =>
      run.phases.flatMap((phase, p) => (test(phase, p) ? p : []));
    return {
      ...result,
      memory: run.memory as Memory,
      outputs: run.outputs as Output[],
      participants: where((phase) => phase !== IDLE),
      finished: where((phase) => phase === FINISHED),
      crashed: run.crashed(),
    };
  }
  return withOrigin(driveNow(follow(), schedule.watchdog), algorithm, schedule);
}
