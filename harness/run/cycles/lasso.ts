// harness/run/cycles/: runs that never end: finding a state that repeats, proving it, and parking those who spin.
// May import: model, compile, run.
import { isDeepStrictEqual } from "node:util";
import { captureOf } from "../../compile/capture/capture.ts";
import { UsageError } from "../../model/basics/errors.ts";
import { digest } from "../../model/basics/hash.ts";
import type { Cell } from "../../model/objects/cell.ts";
import { type Decisions, isCrash } from "../../model/schedule.ts";
import { stateKey } from "../../model/values/state.ts";
import { ProcessFault, TOO_DEEP, trackerFor } from "../actor.ts";
import { operationKey } from "../describe.ts";
import type { Instance } from "../instance.ts";
import { retrace } from "../play.ts";
import { Run, type TakenStep } from "../run.ts";
import type { Task } from "../task.ts";
import { describeLap, LapLog, starvedBy } from "./lap.ts";

/** A run that goes on for ever: after `prefix`, each lap of `loop` comes back to the same state. */
export interface Lasso {
  readonly prefix: Int32Array;
  readonly loop: Int32Array;
  /** The run after one lap, with the progress claims judged. */
  readonly run: Run;
}

/** Keeps what identifies a state exactly: the cells that changed, and each process's last known state and responses since. */
class StateLog {
  private readonly original = new Map<Cell, string>();
  private readonly locals: string[];

  constructor(private readonly run: Run) {
    this.locals = run.actors.map(({ id }) => this.keyOf(id) ?? "?");
    for (const actor of run.actors) actor.recording = true;
  }

  record({ process, operation, response, before, changed }: TakenStep): void {
    const { object } = operation;
    if (changed && !this.original.has(object)) this.original.set(object, stateKey(before));
    this.locals[process] = this.keyOf(process) ?? `${this.locals[process]} ${digest(stateKey(response))}`;
  }

  state(): string {
    const cells = [...this.original].flatMap(([cell, was]) =>
      stateKey(cell.state) === was ? [] : `${cell.name}=${stateKey(cell.state)}`,
    );
    return [...cells, ...this.locals].join("\n");
  }

  private keyOf(process: number): string | undefined {
    const key = this.run.actors[process].localKey();
    return typeof key === "string" ? key : undefined;
  }
}

const MAX_LAPS = 8;

function repeated(decisions: Decisions, times: number): Int32Array {
  const all = new Int32Array(decisions.length * times);
  for (let i = 0; i < times; i++) all.set(decisions, i * decisions.length);
  return all;
}

/**
 * Tries to prove a livelock: takes `prefix`, then `pattern` again and again, until memory and the local state of
 * every stepping process are exactly as they were. The result may violate no claim.
 */
export function* proveLasso(instance: Instance, prefix: Decisions, pattern: Decisions): Task<Lasso | undefined> {
  if (pattern.length === 0 || [...pattern].some(isCrash)) return undefined;
  // Local states can be costly, so they are written down only from a little before the loop.
  const near = Math.max(0, prefix.length - 4 * pattern.length - 16);
  const run = new Run(instance, undefined, trackerFor(instance), near === 0);
  if (yield* retrace(run, prefix, 0, near)) return undefined;
  const states = new StateLog(run);
  const laps = new LapLog(run);
  run.observer = (step) => {
    states.record(step);
    laps.record(step);
  };
  if (yield* retrace(run, prefix, near)) return undefined;

  const seen = [states.state()];
  const capture = captureOf(instance.algorithm);
  const outside = capture.snapshot();
  while (seen.length <= MAX_LAPS) {
    if ((yield* retrace(run, pattern)) || run.status !== "running") return undefined;
    const state = states.state();
    const first = seen.indexOf(state);
    if (first < 0) {
      seen.push(state);
      continue;
    }
    if (capture.gapSince(outside)) return undefined;
    const loop = repeated(pattern, seen.length - first);
    const lap = laps.since(run.steps - loop.length);
    for (const claim of instance.progressClaims) {
      const starved = starvedBy(lap, instance, claim);
      if (starved.length > 0)
        run.fail(
          claim,
          "cycle",
          describeLap(lap, starved, instance.nonBlockingClaims.includes(claim) ? [] : run.crashed()),
        );
    }
    run.observer = undefined;
    run.stop("livelock");
    return { prefix: run.tape.copy(0, run.tape.length - loop.length), loop, run };
  }
  return undefined;
}

const AUDITED_STEPS = 20_000;
/** One livelock is often the finding of several claims, and each is confirmed more than once. */
const lastAudited = new WeakMap<Instance, Omit<Lasso, "run">>();

/** Runs a proved livelock on. If it does not repeat after all, a checkpoint has left something out. */
export function* auditLasso(instance: Instance, { prefix, loop }: Omit<Lasso, "run">): Task<void> {
  const last = lastAudited.get(instance);
  if (last && isDeepStrictEqual(last, { prefix, loop })) return;
  const run = new Run(instance);
  yield* retrace(run, prefix);
  const expected: string[] = [];
  let strayed: number | undefined;
  let at = 0;
  run.observer = ({ process, operation, response }) => {
    const key = digest(`${operationKey(operation)} ${stateKey(response)}`);
    expected[at % loop.length] ??= key;
    if (expected[at++ % loop.length] !== key || run.pending(process) === undefined) strayed ??= process;
  };
  for (let lap = 1; lap <= 3 || at < AUDITED_STEPS; lap++) {
    try {
      if ((yield* retrace(run, loop)) === undefined && strayed === undefined) continue;
    } catch (error) {
      // A retry that is written as a recursion goes round only as often as the stack allows.
      if (error instanceof ProcessFault && error.detail === TOO_DEEP && strayed === undefined) break;
      throw error;
    }
    throw new UsageError(
      `A checkpoint of ${strayed === undefined ? "a process" : `p${strayed}`} leaves out some local state: it says that the state repeats after step ${run.steps - at}, but lap ${lap} of that cycle goes differently. Put every variable that the process still uses into the checkpoint.`,
    );
  }
  lastAudited.set(instance, { prefix, loop });
}
