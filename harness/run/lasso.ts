import { UsageError } from "../model/basics/errors.ts";
import type { Cell } from "../model/objects/cell.ts";
import { responseCount } from "../model/objects/local-operations.ts";
import { type Decisions, isCrash } from "../model/schedule.ts";
import { canonical } from "../model/values/values.ts";
import { eventsKey, listProcesses, operationKey, plural } from "./describe.ts";
import type { Instance } from "./instance.ts";
import { retrace } from "./play.ts";
import { isProgress, Run, type TakenStep } from "./run.ts";
import type { Task } from "./task.ts";

/** What happens in one lap of a cycle. */
export interface Lap {
  readonly steps: number;
  readonly stepping: readonly number[];
  readonly progressing: readonly number[];
  /** Live processes that take no step, though they are enabled throughout. */
  readonly ignored: readonly number[];
  readonly live: readonly number[];
  readonly coins: number;
}

/** A run that goes on for ever: after `prefix`, each lap of `loop` comes back to the same state. */
export interface Lasso {
  readonly prefix: Int32Array;
  readonly loop: Int32Array;
  /** The run after one lap, with the progress claims judged. */
  readonly run: Run;
}

/** Gathers the facts of a lap as its steps are taken. */
export class LapLog {
  private readonly steppedAt: number[];
  private readonly progressedAt: number[];
  private readonly blockedAt: number[];
  private readonly coinsAt: number[] = [];

  constructor(private readonly run: Run) {
    this.steppedAt = run.actors.map(() => -1);
    this.progressedAt = [...this.steppedAt];
    this.blockedAt = [...this.steppedAt];
  }

  record({ process, operation, events }: TakenStep): void {
    const { run } = this;
    this.steppedAt[process] = run.steps;
    if (isProgress(operation, events)) this.progressedAt[process] = run.steps;
    if (operation.kind === "coin" && responseCount(operation, process) > 1) this.coinsAt.push(run.steps);
    for (let p = 0; p < this.blockedAt.length; p++) if (!run.isEnabled(p)) this.blockedAt[p] = run.steps;
  }

  /** The lap from just after step `start` until now. */
  since(start: number): Lap {
    const live = this.run.live();
    return {
      steps: this.run.steps - start,
      live,
      stepping: live.filter((p) => this.steppedAt[p] > start),
      progressing: live.filter((p) => this.progressedAt[p] > start),
      ignored: live.filter((p) => this.steppedAt[p] <= start && this.blockedAt[p] <= start),
      coins: this.coinsAt.filter((step) => step > start).length,
    };
  }
}

/** The processes whose lack of progress on this lap violates the claim. */
export function starvedBy(lap: Lap, instance: Instance, claim: number): readonly number[] {
  const { progress } = instance.claims[claim].rule;
  if (!progress || (progress.almostSurely && lap.coins > 0)) return [];
  const without = (processes: readonly number[]): number[] => processes.filter((p) => !lap.progressing.includes(p));
  if (progress.condition === "wait-free") return without(lap.stepping);
  if (progress.condition === "lock-free") return lap.progressing.length === 0 ? lap.stepping : [];
  return lap.ignored.length === 0 ? without(lap.live) : [];
}

function describeLap(lap: Lap, starved: readonly number[]): string {
  const coins =
    lap.coins > 0
      ? `. The cycle needs ${plural(lap.coins, "coin flip")} to fall the same way on every lap, so it does not refute termination with probability 1`
      : "";
  const fair = lap.ignored.length === 0 ? "a fair cycle" : "a cycle";
  return `proved livelock: the state repeats on ${fair} of ${plural(lap.steps, "step")}, in which ${listProcesses(starved)} ${starved.length > 1 ? "make" : "makes"} no progress${coins}`;
}

/** Keeps what identifies a state exactly: the cells that changed, and each process's checkpoint and responses since. */
class StateLog {
  private readonly original = new Map<Cell, string>();
  private readonly locals: string[];

  constructor(private readonly run: Run) {
    this.locals = run.actors.map((actor) => this.markOf(actor.id) ?? "?");
    for (const actor of run.actors) actor.recording = true;
  }

  record({ process, operation, response, before }: TakenStep): void {
    const { object } = operation;
    if (object.state !== before && !this.original.has(object)) this.original.set(object, canonical(before));
    this.locals[process] = this.markOf(process) ?? `${this.locals[process]} ${canonical(response)}`;
  }

  state(): string {
    const cells = [...this.original].flatMap(([cell, was]) =>
      canonical(cell.state) === was ? [] : `${cell.name}=${canonical(cell.state)}`,
    );
    return [...cells, ...this.locals].join("\n");
  }

  private markOf(process: number): string | undefined {
    const { mark, pending, held } = this.run.actors[process];
    return mark === undefined || pending === undefined
      ? undefined
      : `${mark} ${operationKey(pending)} ${eventsKey(held)}`;
  }
}

const MAX_LAPS = 8;

function repeated(decisions: Decisions, times: number): Int32Array {
  const all = new Int32Array(decisions.length * times);
  for (let i = 0; i < times; i++) all.set(decisions, i * decisions.length);
  return all;
}

/**
 * Tries to prove a livelock: takes `prefix`, then `pattern` again and again, until memory and the checkpoint of
 * every stepping process are exactly as they were. The result may violate no claim.
 */
export function* proveLasso(instance: Instance, prefix: Decisions, pattern: Decisions): Task<Lasso | undefined> {
  if (pattern.length === 0 || [...pattern].some(isCrash)) return undefined;
  // Checkpoints can be costly, so they are evaluated only from a little before the loop.
  const near = Math.max(0, prefix.length - 4 * pattern.length - 16);
  const run = new Run(instance, undefined, near === 0);
  if (yield* retrace(run, prefix, 0, near)) return undefined;
  const states = new StateLog(run);
  const laps = new LapLog(run);
  run.observer = (step) => {
    states.record(step);
    laps.record(step);
  };
  if (yield* retrace(run, prefix, near)) return undefined;

  const seen = [states.state()];
  while (seen.length <= MAX_LAPS) {
    if ((yield* retrace(run, pattern)) || run.status !== "running") return undefined;
    const state = states.state();
    const first = seen.indexOf(state);
    if (first < 0) {
      seen.push(state);
      continue;
    }
    const loop = repeated(pattern, seen.length - first);
    const lap = laps.since(run.steps - loop.length);
    for (const claim of instance.progressClaims) {
      const starved = starvedBy(lap, instance, claim);
      if (starved.length > 0) run.fail(claim, "cycle", describeLap(lap, starved));
    }
    run.observer = undefined;
    run.stop("livelock");
    return { prefix: run.tape.copy(0, run.tape.length - loop.length), loop, run };
  }
  return undefined;
}

const AUDITED_STEPS = 20_000;

/** Runs a proved livelock on. If it does not repeat after all, a checkpoint has left something out. */
export function* auditLasso(instance: Instance, { prefix, loop }: Omit<Lasso, "run">): Task<void> {
  const run = new Run(instance);
  yield* retrace(run, prefix);
  const expected: string[] = [];
  let strayed: number | undefined;
  let at = 0;
  run.observer = ({ process, operation, response }) => {
    const key = `${operationKey(operation)} ${canonical(response)}`;
    expected[at % loop.length] ??= key;
    if (expected[at++ % loop.length] !== key || run.pending(process) === undefined) strayed ??= process;
  };
  for (let lap = 1; lap <= 3 || at < AUDITED_STEPS; lap++) {
    const obstacle = yield* retrace(run, loop);
    if (obstacle === undefined && strayed === undefined) continue;
    throw new UsageError(
      `A checkpoint of ${strayed === undefined ? "a process" : `p${strayed}`} leaves out some local state: it says that the state repeats after step ${run.steps - at}, but lap ${lap} of that cycle goes differently. Put every variable that the process still uses into the checkpoint.`,
    );
  }
}
