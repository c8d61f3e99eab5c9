import { forgetCaptures } from "../compile/capture/capture.ts";
import { siteOf } from "../compile/site.ts";
import { clock, nextTurn } from "../model/basics/clock.ts";
import { isError, messageOf, UsageError } from "../model/basics/errors.ts";
import { DEFAULT_WATCHDOG_SECONDS, guarded, isTimeout, pulse } from "../model/basics/watchdog.ts";
import { activity } from "../model/objects/activity.ts";
import { inspecting, inspection } from "../model/objects/operation.ts";
import { sizeOf } from "../model/schedule.ts";
import { thaw } from "../model/values/freeze.ts";
import { comparisons } from "../model/values/state.ts";
import { ProcessFault, runningActor } from "./actor.ts";
import { retrace } from "./play.ts";
import { Run } from "./run.ts";
import { stallDetector } from "./stall.ts";
import { follow, lastPosition, type Position } from "./tape.ts";
import { finish, type Task } from "./task.ts";

const BURST_MS = 100;
/** The longest schedule that is replayed to find a line. */
const MAX_INSPECTED = 5_000_000;

/** Replays the search's position but for its last `short` decisions, with the stacks of the last operations. */
function inspectPosition(short: number): Run | undefined {
  const position = lastPosition();
  const decisions = position?.tape.copy();
  if (!position || !decisions || decisions.length > MAX_INSPECTED || decisions.length < short) return undefined;
  const end = decisions.length - short;
  const near = Math.max(0, end - 2000);
  const run = inspecting(() => new Run(position.instance));
  finish(retrace(run, decisions, 0, near));
  inspecting(() => finish(retrace(run, decisions, near, end)));
  return run;
}

/** A watchdog that fires skips every `finally` on its way. */
function abandonProcess(): void {
  activity.process = -1;
  activity.isAllocating = false;
  activity.subject = undefined;
  inspection.made = undefined;
  thaw.keep = undefined;
  comparisons.hear = undefined;
}

/** The line of the step that the search's position ends with. */
function siteOfLastStep(process: number, seconds: number): string | undefined {
  try {
    return siteOf(guarded(() => inspectPosition(1), seconds, stallDetector())?.pending(process)?.stack);
  } catch {
    abandonProcess();
    return undefined;
  }
}

function stuck(seconds: number): UsageError {
  const actor = runningActor();
  abandonProcess();
  const mend = "If it is only slow, raise --watchdog";
  if (actor === undefined) {
    return new UsageError(
      `An oracle, an adversary, a shared object or the condition of an \`until\` ran for ${seconds} s without returning. ${mend}.`,
    );
  }
  const detail = `it then ran for ${seconds} s without taking a step: a local loop that never yields? ${mend}`;
  const site = actor.taken > 0 ? siteOfLastStep(actor.id, seconds) : undefined;
  return new ProcessFault(actor.id, actor.taken, actor.taken > 0 ? detail : detail.replace("then ", ""), site);
}

/** What the user's code threw outside a process, as a message that names its line. Any other error stays as it is. */
export function blame(error: unknown, when = ""): unknown {
  const site = siteOf(error);
  if (error instanceof ProcessFault || (isError(error) && site === undefined)) return error;
  const where = `${when}${site ? `, at ${site}` : ""}`;
  const message = messageOf(error).split("\n")[0].replace(/\.$/, "");
  const what = error instanceof UsageError ? `is broken${where}: ${message}` : `threw${where}: ${message}`;
  const blamed = new UsageError(`The plug-in ${what}.`);
  // Without frames, it is not blamed a second time.
  blamed.stack = `${blamed.name}: ${blamed.message}`;
  return blamed;
}

/** Turns what a plug-in's code threw into a message that names the place. */
export function diagnose(error: unknown, seconds: number): unknown {
  if (isTimeout(error)) return stuck(seconds);
  if (error instanceof ProcessFault && error.site === undefined) {
    try {
      guarded(() => inspectPosition(0), seconds, stallDetector());
    } catch (again) {
      abandonProcess();
      if (again instanceof ProcessFault) return again;
    }
  }
  const [steps] = sizeOf(lastPosition()?.tape.copy() ?? []);
  return blame(error, steps > 0 ? ` after step ${steps} of a run` : "");
}

const REAL_RANDOM = Math.random;

/** Running twice would miss a rare branch that is taken on `Math.random`, so the call itself is the fault. */
function refusedRandom(): number {
  if (activity.process < 0 && siteOf(new Error()) === undefined) return REAL_RANDOM();
  const mend = activity.process >= 0 ? "Write `yield* me.coin()`" : "An adversary has `context.random`";
  throw new UsageError(`it calls Math.random, which is nondeterministic, so no run could be replayed. ${mend}`);
}

/** Runs a task in short bursts, each under the watchdog, and pauses between them. */
function* bursts<Result>(task: Task<Result>, watchdog: number): Task<Result> {
  const burst = (): IteratorResult<void, Result> => {
    const until = clock.now() + BURST_MS;
    for (;;) {
      pulse.count++;
      const result = task.next();
      if (result.done || clock.now() >= until) return result;
    }
  };
  forgetCaptures();
  for (let position: Position | undefined; ; yield) {
    const { random } = Math;
    try {
      Math.random = refusedRandom;
      follow(position);
      const result = guarded(burst, watchdog, stallDetector());
      if (result.done) return result.value;
      position = lastPosition();
    } catch (error) {
      throw diagnose(error, watchdog);
    } finally {
      Math.random = random;
      follow(undefined);
    }
  }
}

/** Runs a task to its end, in bursts between which the event loop turns. */
export async function drive<Result>(task: Task<Result>, watchdog = DEFAULT_WATCHDOG_SECONDS): Promise<Result> {
  const paced = bursts(task, watchdog);
  for (let result = paced.next(); ; result = paced.next()) {
    if (result.done) return result.value;
    await nextTurn();
  }
}

/** Runs a task to its end at once, with the same watchdog and diagnosis. */
export function driveNow<Result>(task: Task<Result>, watchdog = DEFAULT_WATCHDOG_SECONDS): Result {
  return finish(bursts(task, watchdog));
}
