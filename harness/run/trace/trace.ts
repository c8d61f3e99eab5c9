// harness/run/trace/: a schedule, replayed and written down: its steps, its spins, and where each process stands.
// May import: model, compile, run.
import { siteOf } from "../../compile/site.ts";
import type { Scene } from "../../model/algorithm.ts";
import type { OperationId } from "../../model/claim.ts";
import type { OperationKind, Step } from "../../model/objects/operation.ts";
import { inspecting } from "../../model/objects/operation.ts";
import type { BaseParams } from "../../model/params.ts";
import type { Picture } from "../../model/picture.ts";
import type { ProcessEvent } from "../../model/process.ts";
import type { Finding } from "../../model/result.ts";
import { type Decisions, isCrash, parseSchedule, processOf } from "../../model/schedule.ts";
import { show } from "../../model/values/values.ts";
import { describeOperation, describeStep } from "../describe.ts";
import type { Instance } from "../instance.ts";
import { FINISHED, IDLE } from "../judges.ts";
import { obstacleTo, take } from "../play.ts";
import { Run, type RunStatus, type TakenStep } from "../run.ts";
import { isDue, type Task } from "../task.ts";
import { type Code, CodeLog, withDeepStacks } from "./code.ts";
import { type Spin, SpinLog } from "./spins.ts";
import { type Touch, touchesOf, writtenBy } from "./touches.ts";
import { askTwins } from "./twins.ts";

/** One decision of a replayed schedule, with every value as text. */
export interface TraceEntry {
  /** The number of the step, from 1. A crash has the number of the step before it. */
  readonly step: number;
  readonly process: number;
  readonly kind: OperationKind | "crash";
  /** `next[2].read() → 7` */
  readonly text: string;
  /** The shared objects that the step uses: at most one, but for a double compare-and-swap. */
  readonly touches: readonly Touch[];
  /** For a step that reads: the step that wrote what it saw. Absent for the initial value. */
  readonly saw?: number;
  /** The high-level operations that begin with this step, and what is emitted or returned after it. */
  readonly calls?: readonly string[];
  readonly events?: readonly string[];
  /** Set on a process's last step: what it returned, or "" for nothing. */
  readonly output?: string;
  /** `file:line` */
  readonly site?: string;
  /** Steps of other processes that race with this one: see `markConflicts`. */
  conflicts?: number[];
}

/** A high-level operation. Times are step numbers; `return` is null while it is pending. */
export interface TraceOperation {
  readonly process: number;
  readonly call: number;
  return: number | null;
  readonly input: string;
  output?: string;
  /** Set on the operation that the finding's oracle cannot place in any legal order. */
  unplaced?: boolean;
}

export interface Trace {
  readonly procs: number;
  readonly steps: number;
  readonly entries: readonly TraceEntry[];
  /** In a long run, the steps that `entries` leaves out. */
  readonly omitted?: { readonly from: number; readonly to: number };
  readonly operations: readonly TraceOperation[];
  /** The step at which the finding's claim is violated. */
  readonly violatedAt?: number;
  /** For a livelock, the first step of the cycle, which lasts to the end. */
  readonly cycleFrom?: number;
  readonly status: RunStatus;
  /** For each process that is neither finished nor crashed at the end, what it was about to do. */
  readonly pending: readonly (string | undefined)[];
  /** The line of each operation in `pending`. */
  readonly pendingSites?: readonly (string | undefined)[];
  readonly picture?: Picture;
  readonly spins: readonly Spin[];
  /** Only if it was asked for. */
  readonly code?: Code;
}

const describeEvent = ({ name, value }: ProcessEvent): string =>
  value === undefined ? name : `${name} ${show(value)}`;

function entryOf(run: Run, step: TakenStep, touches: readonly Touch[], lastWrite: Map<string, number>): TraceEntry {
  const { process, operation, response } = step;
  const { kind } = operation;
  const output = run.outputs[process];
  const seen = kind === "write" ? [] : touches.flatMap(({ object }) => lastWrite.get(object) ?? []);
  return {
    step: run.steps,
    process,
    kind,
    text: describeStep(operation, response),
    touches,
    saw: seen.length > 0 ? Math.max(...seen) : undefined,
    calls: step.calls?.map(describeEvent),
    events: step.events?.map(describeEvent),
    output: run.phases[process] !== FINISHED ? undefined : output === undefined ? "" : show(output),
    site: siteOf(operation.stack),
  };
}

/**
 * Marks the races that a reader should look at first: a read, and the other process's write that made it stale
 * before the reader's next write or job; and two processes performing the same job.
 */
function markConflicts(entries: readonly TraceEntry[]): void {
  const link = (a: TraceEntry, b: TraceEntry): void => {
    a.conflicts = [...(a.conflicts ?? []), b.step];
    b.conflicts = [...(b.conflicts ?? []), a.step];
  };
  const reads = new Map<number, Map<string, { read: TraceEntry; write?: TraceEntry }>>();
  const jobs = new Map<string, TraceEntry>();
  for (const entry of entries) {
    const own = reads.get(entry.process) ?? new Map();
    reads.set(entry.process, own);
    if (entry.kind === "job" || entry.touches.some(({ writes }) => writes)) {
      for (const { read, write } of own.values()) if (write && !read.conflicts?.includes(write.step)) link(read, write);
      own.clear();
    } else for (const { object } of entry.touches) own.set(object, { read: entry });
    for (const { object, writes, before, after } of entry.touches) {
      for (const others of writes && before !== after ? reads.values() : []) {
        const stale = others.get(object);
        if (stale) stale.write ??= entry;
      }
    }
    if (entry.kind !== "job") continue;
    const earlier = jobs.get(entry.text);
    if (earlier && earlier.process !== entry.process) link(earlier, entry);
    jobs.set(entry.text, entry);
  }
}

/** Follows every operation, so that the nesting and the count stay right across the steps that a trace omits. */
class OperationLog {
  readonly shown: TraceOperation[] = [];
  private readonly open: (TraceOperation | undefined)[][] = [];
  private readonly topLevel: (TraceOperation | undefined)[][] = [];

  record(step: TakenStep, at: number, isShown: boolean): void {
    if (step.calls === undefined && step.events === undefined) return;
    const { process } = step;
    this.open[process] ??= [];
    this.topLevel[process] ??= [];
    const open = this.open[process];
    for (const { name, value } of [...(step.calls ?? []), ...(step.events ?? [])]) {
      if (name === "call") {
        const operation = isShown ? { process, call: at, return: null, input: show(value) } : undefined;
        if (operation) this.shown.push(operation);
        if (open.length === 0) this.topLevel[process].push(operation);
        open.push(operation);
      } else if (name === "return") {
        const operation = open.pop();
        if (operation) Object.assign(operation, { return: at, output: show(value) });
      }
    }
  }

  markUnplaced(id: OperationId | undefined): void {
    const operation = id && this.topLevel[id.process]?.[id.operation];
    if (operation) operation.unplaced = true;
  }
}

function sceneOf(run: Run, steps: Step[], events: ProcessEvent[]): Scene<unknown, BaseParams, unknown> {
  const where = (test: (phase: number) => boolean): number[] =>
    run.phases.flatMap((phase, p) => (test(phase) ? p : []));
  return {
    memory: run.memory,
    params: run.params,
    outputs: run.outputs,
    participants: where((phase) => phase !== IDLE),
    finished: where((phase) => phase === FINISHED),
    crashed: where((phase) => phase !== FINISHED),
    steps,
    events,
  };
}

/** For each process, the position of its last decision before `end`. */
function lastDecisions(decisions: Decisions, end: number): Set<number> {
  const last = new Map<number, number>();
  for (let i = 0; i < end; i++) if (!isCrash(decisions[i])) last.set(processOf(decisions[i]), i);
  return new Set(last.values());
}

/**
 * Replays a schedule, as far as it can be followed, and writes down what happens. Of more than `most`
 * decisions it keeps the first quarter and the last three quarters.
 */
export function* traceOf(
  instance: Instance,
  finding: Pick<Finding, "schedule" | "loop" | "claim">,
  most = 2000,
  withCode = false,
): Task<Trace> {
  const decisions = parseSchedule(`${finding.schedule} ${finding.loop ?? ""}`);
  const loopStart = decisions.length - parseSchedule(finding.loop ?? "").length;
  const head = Math.ceil(most / 4);
  const tail = Math.max(head, decisions.length - (most - head));
  // A stack is taken when an operation is made, which is in its process's step before.
  const leadIn = lastDecisions(decisions, tail > head ? tail : 0);
  const entries: TraceEntry[] = [];
  const operations = new OperationLog();
  const spins = new SpinLog();
  const code = withCode ? new CodeLog(decisions, head, tail) : undefined;
  const lastWrite = new Map<string, number>();
  const pictured = { steps: [] as Step[], events: [] as ProcessEvent[] };
  const inspected = code ? withDeepStacks : inspecting;
  let omitted: { from: number; to: number } | undefined;
  let cycleFrom: number | undefined;
  let violatedAt: number | undefined;
  let isShown = true;

  const run = inspected(() => new Run(instance));
  run.observer = (step) => {
    const { process, operation, response } = step;
    operations.record(step, run.steps, isShown);
    if (isShown) {
      const entry = entryOf(run, step, touchesOf(step), lastWrite);
      spins.record(step, entry, entries.push(entry) - 1, run.tape);
    } else omitted = { from: omitted?.from ?? run.steps, to: run.steps };
    for (const object of writtenBy(step)) lastWrite.set(object, run.steps);
    if (!instance.algorithm.picture) return;
    if (operation.kind !== "read") pictured.steps.push({ process, operation, response });
    pictured.events.push(...(step.calls ?? []), ...(step.events ?? []));
  };
  const mark = run.marks[instance.claimIndex(finding.claim)];
  if (mark?.violation) violatedAt = 0;
  for (let i = 0; i < decisions.length && obstacleTo(run, decisions[i]) === undefined; i++) {
    const process = processOf(decisions[i]);
    isShown = i < head || i >= tail;
    if (i === loopStart) cycleFrom = run.steps + 1;
    if (i === loopStart || (i === tail && tail > head)) spins.interrupt();
    if (i === 0 || (i === tail && tail > head)) code?.recordAll(run, entries.length);
    if (isShown || leadIn.has(i)) inspected(() => take(run, decisions[i]));
    else take(run, decisions[i]);
    if (isCrash(decisions[i])) entries.push({ step: run.steps, process, kind: "crash", text: "crashes", touches: [] });
    if (isShown) code?.record(run, process, entries.length - 1);
    if (mark?.violation) violatedAt ??= run.steps;
    if (isDue()) yield;
  }
  markConflicts(entries);
  operations.markUnplaced(mark?.violation?.unplaced);
  const picture = instance.algorithm.picture?.(sceneOf(run, pictured.steps, pictured.events));
  const keys = spins.questions(violatedAt);
  const isAnswered = yield* askTwins(run, [...keys, ...(code?.questions ?? [])]);
  return {
    procs: instance.procs,
    steps: run.steps,
    entries,
    omitted,
    operations: operations.shown,
    violatedAt,
    cycleFrom,
    status: run.status,
    pending: run.actors.map(({ id }) => run.pending(id)).map((op) => op && describeOperation(op)),
    pendingSites: run.actors.map(({ id }) => siteOf(run.pending(id)?.stack)),
    picture,
    spins: isAnswered ? spins.found() : [],
    code: code?.finish(isAnswered),
  };
}
