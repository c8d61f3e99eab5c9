import { UsageError } from "../model/basics/errors.ts";
import type { Cause, Finding } from "../model/result.ts";
import { CUT_CLAIM } from "../model/result.ts";
import { type Decisions, formatSchedule, parseSchedule, sizeOf } from "../model/schedule.ts";
import { auditLasso, type Lasso, proveLasso } from "../run/cycles/lasso.ts";
import type { Deadline } from "../run/deadline.ts";
import { plural } from "../run/describe.ts";
import type { Instance } from "../run/instance.ts";
import { describeMeasurement, type Measurement } from "../run/marks.ts";
import { retrace } from "../run/play.ts";
import { Run } from "../run/run.ts";
import type { Task } from "../run/task.ts";
import type { Controls } from "./plan.ts";

/** A schedule that shows something of one claim: a finding, while it is still being worked on. */
export interface RawFinding {
  readonly instance: Instance;
  readonly kind: Finding["kind"];
  readonly claim: string;
  readonly prefix: Int32Array;
  readonly loop?: Int32Array;
  readonly message: string;
  readonly cause?: Cause;
  readonly measured?: Measurement;
  /** Who gets the credit for one that no adversary found, if not the corpus. */
  readonly foundBy?: string;
}

/** The violation of a claim in a run, cut at the step that violates it; or else the run as a witness. */
export function rawFindingOf(run: Run, claim: string, lasso?: Omit<Lasso, "run">): RawFinding | undefined {
  const { instance } = run;
  const index = instance.claimIndex(claim);
  if (index < 0) return undefined;
  const { violation, worst: measured } = run.marks[index];
  if (violation) {
    const { cause, message, at } = violation;
    const schedule =
      cause === "cycle" && lasso ? { prefix: lasso.prefix, loop: lasso.loop } : { prefix: run.tape.copy(0, at) };
    return { instance, kind: "violation", claim, ...schedule, message, cause, measured };
  }
  if (measured === undefined || run.status !== "ended") return undefined;
  const message = describeMeasurement(claim, instance.claims[index].rule.direction, measured);
  return { instance, kind: "witness", claim, prefix: run.tape.copy(), message, measured };
}

/** A schedule, followed to the letter. */
export interface Reenactment {
  readonly run: Run;
  readonly lasso?: Lasso;
  /** Why the schedule could not be followed to its end. */
  readonly obstacle?: string;
}

export function* reenact(instance: Instance, prefix: Decisions, loop?: Decisions): Task<Reenactment> {
  const lasso = loop && (yield* proveLasso(instance, prefix, loop));
  if (lasso) {
    yield* auditLasso(instance, lasso);
    return { run: lasso.run, lasso };
  }
  const run = new Run(instance);
  const obstacle =
    (yield* retrace(run, prefix)) ?? (loop && ((yield* retrace(run, loop)) ?? "its cycle does not repeat a state"));
  if (run.status === "running") run.stop("cut");
  return { run, obstacle };
}

export function reenactText(
  instance: Instance,
  { schedule, loop }: Pick<Finding, "schedule" | "loop">,
): Task<Reenactment> {
  return reenact(instance, parseSchedule(schedule), loop === undefined ? undefined : parseSchedule(loop));
}

/** What a stored schedule shows of its claim today. */
export function* examine(
  instance: Instance,
  { claim, schedule, loop }: Pick<Finding, "claim" | "schedule" | "loop">,
): Task<RawFinding | undefined> {
  const { run, lasso } = yield* reenactText(instance, { schedule, loop });
  return rawFindingOf(run, claim, lasso);
}

export function unrepeatable({ algorithm }: Instance, claim: string): UsageError {
  return new UsageError(
    `${algorithm.name} is nondeterministic: a schedule found for ${claim} gives another result when it is replayed. Neither a process nor an oracle may use Math.random, the time, or state that outlives a run.`,
  );
}

/** A finding that a fresh run has confirmed. */
export function* findingOf(raw: RawFinding): Task<Finding> {
  const { instance, kind, claim } = raw;
  const { run, lasso } = yield* reenact(instance, raw.prefix, raw.loop);
  const again = rawFindingOf(run, claim, lasso);
  if (again?.kind !== kind || (kind === "witness" && again.measured?.value !== raw.measured?.value))
    throw unrepeatable(instance, claim);
  return asFound(again);
}

/**
 * The same, if there is time. If not, a violation stands on the run that showed it, and a witness is dropped. A cycle is
 * always confirmed, since that audits the checkpoints on which it rests.
 */
export function* findingInTime(raw: RawFinding, deadline: Deadline): Task<Finding | undefined> {
  if (raw.loop) return yield* findingOf(raw);
  const confirmed = yield* deadline.replaying(raw.prefix.length, findingOf(raw));
  return confirmed ?? (raw.kind === "violation" ? asFound(raw) : undefined);
}

/** Tells `onViolation` of the first violation of each claim. */
export class Herald {
  private readonly told = new Set<string>();

  constructor(private readonly controls: Pick<Controls, "onViolation">) {}

  wants(claim: string): boolean {
    return this.controls.onViolation !== undefined && !this.told.has(claim);
  }

  tell(raw: RawFinding | undefined): void {
    if (raw?.kind !== "violation" || !this.wants(raw.claim)) return;
    this.told.add(raw.claim);
    this.controls.onViolation?.(asFound(raw), raw.instance.variant);
  }

  /** The violations of a run, which need not be over. A cycle counts once it is proved. */
  tellOf(run: Run, lasso?: Lasso): void {
    for (let i = 0; i < run.marks.length; i++) {
      const { violation } = run.marks[i];
      if (violation === undefined || (violation.cause === "cycle" && !lasso)) continue;
      const { id } = run.instance.claims[i];
      if (this.wants(id)) this.tell(rawFindingOf(run, id, lasso));
    }
  }
}

function asFound({ instance, kind, claim, prefix, loop, message, measured }: RawFinding): Finding {
  return {
    kind,
    claim,
    params: instance.values,
    schedule: formatSchedule(prefix),
    ...(loop && { loop: formatSchedule(loop), cycle: loop.length }),
    steps: sizeOf(prefix)[0] + (loop?.length ?? 0),
    message,
    ...(measured && { value: measured.value }),
    ...(measured && Number.isFinite(measured.bound) && { bound: measured.bound }),
  };
}

/** A run that was stopped before its end, as it is: no shorter one would show that. */
export function cutFindingOf({ status, instance, tape, steps }: Run): Finding | undefined {
  if (status !== "cut") return undefined;
  const message = `the run has not ended after ${plural(steps, "step")}`;
  return {
    kind: "cut",
    claim: CUT_CLAIM,
    params: instance.values,
    schedule: formatSchedule(tape.view()),
    steps,
    message,
  };
}

/** One replayed run of an adversary, for a claim that no single run can violate. */
export function sampleFindingOf({ instance, tape, steps, status, marks }: Run, claim: string): Finding {
  const index = instance.claimIndex(claim);
  const { reached, worst } = marks[index];
  const ending = status === "ended" ? `the run ends ${reached ? "with" : "without"} the event` : "the run does not end";
  const message = instance.totals.includes(index) ? `the total is ${worst?.value}` : ending;
  return { kind: "sample", claim, params: instance.values, schedule: formatSchedule(tape.view()), steps, message };
}
