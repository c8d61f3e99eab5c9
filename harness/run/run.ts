// harness/run/: one run: decisions in, marks and a trace out. driver.ts paces every long task under the watchdog.
// May import: model, compile.

import type { Tracker } from "../compile/capture/capture.ts";
import type { RunView } from "../model/adversary.ts";
import type { OperationId } from "../model/claim.ts";
import { ghostWith } from "../model/ghost.ts";
import { READ } from "../model/objects/objects.ts";
import type { Op, Step } from "../model/objects/operation.ts";
import { isReady } from "../model/objects/operation.ts";
import type { BaseParams, ParamValues } from "../model/params.ts";
import type { ProcessEvent } from "../model/process.ts";
import type { Cause } from "../model/result.ts";
import { crash, stepOf } from "../model/schedule.ts";
import { isSameState } from "../model/values/state.ts";
import { Actor } from "./actor.ts";
import { callersIn } from "./callers.ts";
import type { Instance } from "./instance.ts";
import { costOf, FINISHED, IDLE, Judges, STARTED, type World } from "./judges.ts";
import { isMoreExtreme, isWorse, Mark } from "./marks.ts";
import { follow, Tape } from "./tape.ts";

/** A step with what the engine knows of it. The record is reused. */
export interface TakenStep extends Step {
  process: number;
  operation: Op;
  response: unknown;
  /** The object's state before the step. */
  before: unknown;
  /** Whether the step left its object in another state. */
  changed: boolean;
  /** The events before the step, and after it. */
  calls: readonly ProcessEvent[] | undefined;
  events: readonly ProcessEvent[] | undefined;
}

/** `ended`: every process finished, crashed or is idle. `spinning`: all that could step are parked. `cut`: it was stopped first. */
export type RunStatus = "running" | "ended" | "deadlock" | "threw" | "spinning" | "livelock" | "cut";

const NOBODY: readonly number[] = [];
const GHOST = ghostWith(undefined);

export function isProgress(op: Op, events: readonly ProcessEvent[] | undefined): boolean {
  return (
    op.method.progress ||
    (events?.some(({ name, nested }) => (name === "return" && !nested) || name === "progress") ?? false)
  );
}

/** One run: decisions in, marks out. Its step loop builds no string and no trace. */
export class Run implements RunView, World {
  status: RunStatus = "running";
  steps = 0;
  crashesLeft: number;
  readonly params: BaseParams & ParamValues;
  readonly memory: unknown;
  readonly actors: Actor[] = [];
  readonly enabled: number[] = [];
  readonly phases: number[] = [];
  readonly outputs: unknown[] = [];
  readonly marks: Mark[] = [];
  /** Called after each step is judged. */
  observer: ((step: TakenStep) => void) | undefined = undefined;
  /** For a trial run: stands between each response and its process. */
  lens: ((response: unknown, object: Op["object"]) => unknown) | undefined = undefined;
  /** Per process: the pending operation; undefined once it has finished or crashed. */
  private readonly ops: (Op | undefined)[] = [];
  private readonly gains: number[] = [];
  /** Per process: the steps of the run, and its own, when it last made progress. */
  readonly gainedAt: (readonly [run: number, own: number] | undefined)[] = [];
  /** Those who only spin, and are not offered to the adversary until something that they read changes. */
  private parked: Set<number> | undefined = undefined;
  private readonly sums: number[] = [];
  private readonly judges: Judges;
  private readonly taken = {
    process: -1,
    operation: undefined,
    response: undefined,
    before: undefined,
    changed: false,
    calls: undefined,
    events: undefined,
  } as unknown as TakenStep;
  /** Whether some pending operation can block, or some process is parked, so that each step may change who is enabled. */
  private waiting = false;

  constructor(
    readonly instance: Instance,
    /** A campaign passes the same one to all its runs. */
    readonly tape = new Tape(),
    /** With it, the processes run as their twins. */
    tracker: Tracker | undefined = undefined,
    recording = false,
  ) {
    tape.length = 0;
    follow(this);
    instance.callers ??= callersIn(instance);
    this.params = instance.params;
    this.crashesLeft = instance.crashes;
    this.memory = instance.freshMemory();
    for (let i = 0; i < instance.claims.length; i++) this.marks.push(new Mark());
    for (let i = 0; i < instance.totals.length; i++) this.sums.push(0);
    for (let p = 0; p < instance.procs; p++) {
      const actor = new Actor(instance, this.memory, p, tracker, recording);
      this.actors.push(actor);
      this.ops.push(actor.pending);
      this.phases.push(IDLE);
      this.outputs.push(undefined);
      this.gains.push(0);
    }
    this.judges = new Judges(this, GHOST);
    this.judges.change();
    this.refresh();
  }

  get last(): Step | undefined {
    return this.steps > 0 ? this.taken : undefined;
  }

  pending(process: number): Op | undefined {
    return this.ops[process];
  }

  isEnabled(process: number): boolean {
    return this.canStep(process) && (this.parked === undefined || !this.parked.has(process));
  }

  /** Whether it is live and not blocked. A parked process can step. */
  canStep(process: number): boolean {
    const op = this.ops[process];
    return op !== undefined && (op.method.guard === undefined || op.method.guard(op, process));
  }

  /** For the observer. It takes effect when the step ends. */
  setParked(process: number, isParked: boolean): void {
    this.parked ??= new Set();
    if (isParked) this.parked.add(process);
    else this.parked.delete(process);
    this.waiting = true;
  }

  stepsOf(process: number): number {
    return this.actors[process].taken;
  }

  gainsOf(process: number): number {
    return this.gains[process];
  }

  /** The processes that have neither finished nor crashed. */
  live(): number[] {
    return this.ops.flatMap((op, p) => (op === undefined ? [] : p));
  }

  crashed(): number[] {
    return this.ops.flatMap((op, p) => (op === undefined && this.actors[p].pending !== undefined ? p : []));
  }

  /** The caller makes sure that the run is going, the process is enabled and the choice exists. */
  step(process: number, choice: number): void {
    const { instance, taken, judges } = this;
    const actor = this.actors[process];
    const op = this.ops[process] as Op;
    const { method, object } = op;
    const before = object.state;
    const calls = actor.held;
    this.tape.push(stepOf(process, choice));
    this.steps++;
    const response = method === READ ? before : method.apply(op, process, choice);
    actor.resume(this.lens === undefined ? response : this.lens(response, object));
    const { pending, events } = actor;
    this.ops[process] = pending;

    const isWatched = this.observer !== undefined || instance.changeWatchers.length > 0;
    const isRewritten = isWatched && !isSameState(before, object.state);
    let changed = isRewritten;
    if (pending === undefined && actor.thrown === undefined) {
      this.phases[process] = FINISHED;
      this.outputs[process] = actor.output;
      changed = true;
    } else if (actor.taken === 1) {
      this.phases[process] = STARTED;
      changed = true;
    }
    if (method.gains || (events !== undefined && isProgress(op, events))) {
      this.gains[process]++;
      this.gainedAt[process] = [this.steps, actor.taken];
    }

    taken.process = process;
    taken.operation = op;
    taken.response = response;
    if (calls !== undefined) judges.events(calls);
    const watchers = instance.stepWatchers[method.code];
    if (watchers.length > 0) judges.step(taken, watchers);
    if (events !== undefined) judges.events(events);
    if (changed && instance.changeWatchers.length > 0) judges.change();
    if (this.sums.length > 0) this.addCosts();
    if (this.observer !== undefined) {
      taken.before = before;
      taken.changed = isRewritten;
      taken.calls = calls;
      taken.events = events;
      this.observer(taken);
    }

    if (pending === undefined && actor.thrown !== undefined) {
      judges.threw(actor.thrown);
      this.stop("threw");
    } else if (pending === undefined) this.retire(process);
    else if (this.waiting || pending.method.guard !== undefined) this.refresh();
  }

  /** The caller makes sure that the process is live and that a crash is left. */
  crash(process: number): void {
    this.tape.push(crash(process));
    this.crashesLeft--;
    this.ops[process] = undefined;
    this.retire(process);
  }

  stop(status: RunStatus): void {
    this.status = status;
    for (let i = 0; i < this.sums.length; i++) this.judges.total(this.instance.totals[i], this.sums[i]);
  }

  fail(claim: number, cause: Cause, message: string, unplaced?: OperationId): void {
    this.marks[claim].violation ??= { cause, message, at: this.tape.length, unplaced };
  }

  measure(claim: number, value: number, bound: number, what: string | undefined): void {
    const mark = this.marks[claim];
    const { direction } = this.instance.claims[claim].rule;
    if (isWorse(direction, value, bound, mark.worst)) mark.worst = { value, bound, what };
    if (isMoreExtreme(direction, value, bound, mark.extreme)) mark.extreme = { value, bound, what };
  }

  private addCosts(): void {
    const { totals, claims } = this.instance;
    for (let i = 0; i < totals.length; i++) {
      const { rule } = claims[totals[i]];
      this.sums[i] += costOf(rule, this.taken);
      const isPast = this.sums[i] > (rule.total as { bound: number }).bound;
      if (isPast && this.marks[totals[i]].violation === undefined) this.judges.total(totals[i], this.sums[i]);
    }
  }

  /** Where nobody waits, the end of one process changes nothing for the others. */
  private retire(process: number): void {
    const { enabled } = this;
    if (this.waiting || enabled.length < 16) this.refresh();
    else enabled.splice(enabled.indexOf(process), 1);
  }

  /** Works out who is enabled, and ends the run if nobody is. */
  private refresh(): void {
    const { enabled, ops } = this;
    let count = 0;
    let spins = false;
    this.waiting = false;
    for (let p = 0; p < ops.length; p++) {
      const op = ops[p];
      if (op === undefined) continue;
      const { guard } = op.method;
      if (guard !== undefined) this.waiting = true;
      if (guard !== undefined && !guard(op, p)) {
        if (this.actors[p].idle === 0) this.judges.blocked(p, op);
      } else if (this.parked?.has(p)) this.waiting = spins = true;
      else enabled[count++] = p;
    }
    while (enabled.length > count) enabled.pop();
    if (count > 0) return;
    if (spins) this.status = "spinning";
    else this.finish();
  }

  /** A crash does not count here, so that what the oracles see at the end depends on the state alone. */
  private resting(): readonly number[] {
    let resting = NOBODY;
    for (const { id, idle, pending } of this.actors)
      if (idle > 0 && pending && !isReady(pending, id)) resting = [...resting, id];
    return resting;
  }

  /** Every live process is blocked. */
  private finish(): void {
    const stuck = this.waiting ? this.live().filter((p) => this.actors[p].idle === 0) : NOBODY;
    if (stuck.length > 0) this.judges.deadlock(stuck, this.crashed());
    // The stuck processes might as well have crashed, and then this state ends a run.
    if (stuck.length <= this.crashesLeft) this.judges.end(this.resting());
    this.stop(stuck.length > 0 ? "deadlock" : "ended");
  }
}
