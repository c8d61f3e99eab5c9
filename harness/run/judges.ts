import { UsageError } from "../model/basics/errors.ts";
import type { EndJudge, OperationId } from "../model/claim.ts";
import { type Ghost, sealGhost } from "../model/ghost.ts";
import { about } from "../model/objects/activity.ts";
import type { Op, Step } from "../model/objects/operation.ts";
import type { BaseParams } from "../model/params.ts";
import type { ProcessEvent } from "../model/process.ts";
import { describeOperation, listProcesses } from "./describe.ts";
import { type AnyRule, type Instance, NO_THROW } from "./instance.ts";
import { describeMeasurement, impossibleBound, type Scorecard, slackOf } from "./marks.ts";

export const IDLE = 0;
export const STARTED = 1;
export const FINISHED = 2;

/** The part of a state that oracles may see. A run keeps one, and so does the explorer. */
export interface World extends Scorecard {
  readonly instance: Instance;
  readonly memory: unknown;
  /** IDLE, STARTED or FINISHED for each process. A crash changes none of them. */
  readonly phases: readonly number[];
  readonly outputs: readonly unknown[];
}

/** What an oracle can ask of the processes. */
export type ViewName = "outputs" | "participants" | "finished";

class Judge implements EndJudge<unknown, BaseParams, unknown, unknown> {
  ghost: unknown = undefined;

  constructor(
    private readonly world: World,
    private readonly claim: number,
    readonly rule: AnyRule,
    private readonly judges: Judges,
  ) {}

  get memory(): unknown {
    return this.world.memory;
  }

  get params(): BaseParams {
    return this.world.instance.params;
  }

  get outputs(): readonly unknown[] {
    this.judges.looked?.add("outputs");
    return this.world.outputs.slice();
  }

  get participants(): number[] {
    this.judges.sawParticipants = true;
    return this.processes(IDLE, false);
  }

  get finished(): number[] {
    return this.processes(FINISHED, true);
  }

  get crashed(): number[] {
    if (!this.judges.ending)
      throw new UsageError(`The claim ${this.id} looks at \`crashed\`, which is known only at the end.`);
    return this.processes(FINISHED, false).filter((p) => !this.judges.resting.includes(p));
  }

  fail(message: string, unplaced?: OperationId): void {
    this.world.fail(this.claim, "oracle", String(message), unplaced);
  }

  measure(value: number, bound: number, what?: string): void {
    const { direction } = this.rule;
    if (!Number.isFinite(value) || typeof bound !== "number" || Number.isNaN(bound) || direction === undefined) {
      throw new UsageError(
        `The claim ${this.id} measures ${value} against ${bound}. It needs two numbers and a \`direction\`.`,
      );
    }
    if (bound === -Infinity && direction === "at-most") throw impossibleBound(this.id, bound);
    if (Number.isFinite(bound)) this.world.marks[this.claim].rulings++;
    this.world.measure(this.claim, value, bound, what);
    if (slackOf(direction, value, bound) < 0) {
      this.world.fail(this.claim, "bound", describeMeasurement(this.id, direction, { value, bound, what }));
    }
  }

  unknown(reason: string): void {
    this.world.marks[this.claim].unknown ??= reason;
  }

  reach(): void {
    this.world.marks[this.claim].reached = true;
    if (this.rule.direction === undefined) this.world.marks[this.claim].rulings++;
  }

  callsOperations(process: number): boolean {
    return this.world.instance.callers?.[process] ?? false;
  }

  /** A hook that returns its verdict instead of calling `fail` would otherwise pass in silence. */
  heard(returned: unknown): void {
    if (returned !== undefined) this.checkReturned(returned);
  }

  private checkReturned(returned: unknown): void {
    if (returned === false || typeof returned === "string" || returned instanceof Promise) {
      throw new UsageError(
        `A hook of the claim ${this.id} returns a value. It must call judge.fail(message), and not be async.`,
      );
    }
  }

  private get id(): string {
    return this.world.instance.claims[this.claim].id;
  }

  private processes(phase: number, wanted: boolean): number[] {
    const { phases } = this.world;
    this.judges.looked?.add(phase === IDLE ? "participants" : "finished");
    const found: number[] = [];
    for (let p = 0; p < phases.length; p++) if ((phases[p] === phase) === wanted) found.push(p);
    return found;
  }
}

/** Calls the oracles. Fuzzing, exploring and replay all judge through this one class. */
export class Judges {
  ending = false;
  /** Whether an oracle has asked who has taken a step. */
  sawParticipants = false;
  /** While set, it gathers what the oracles ask. */
  looked: Set<ViewName> | undefined = undefined;
  /** At the end: the processes that are blocked inside `me.idle`. */
  resting: readonly number[] = [];
  private readonly each: Judge[] = [];
  private readonly instance: Instance;

  constructor(
    private readonly world: World,
    ghost: Ghost,
  ) {
    this.instance = world.instance;
    const { claims, params } = this.instance;
    for (let i = 0; i < claims.length; i++) {
      const { rule } = claims[i];
      const judge = new Judge(world, i, rule, this);
      if (rule.ghost) judge.ghost = sealGhost(claims[i].id, rule.ghost(ghost, params));
      this.each.push(judge);
    }
  }

  step(step: Step, watchers: readonly number[]): void {
    for (let i = 0; i < watchers.length; i++) {
      const judge = this.each[watchers[i]];
      judge.heard(judge.rule.onStep?.(step, judge));
    }
  }

  events(events: readonly ProcessEvent[]): void {
    for (const event of events) {
      for (const claim of this.instance.eventWatchers) {
        const judge = this.each[claim];
        judge.heard(judge.rule.onEvent?.(event, judge));
      }
    }
  }

  change(watchers = this.instance.changeWatchers): void {
    for (let i = 0; i < watchers.length; i++) {
      const judge = this.each[watchers[i]];
      judge.heard(judge.rule.onChange?.(judge));
    }
  }

  end(resting: readonly number[]): void {
    this.resting = resting;
    this.ending = true;
    for (const claim of this.instance.endWatchers) {
      const judge = this.each[claim];
      judge.heard(judge.rule.onEnd?.(judge));
    }
    this.ending = false;
  }

  total(claim: number, sum: number): void {
    this.each[claim].measure(sum, this.each[claim].rule.total?.bound ?? Infinity);
  }

  threw(message: string): void {
    const claim = this.instance.claimIndex(NO_THROW);
    if (claim >= 0) this.world.fail(claim, "throw", message);
  }

  /** A process that waits would wait for ever if the others were slow, which no non-blocking algorithm allows. */
  blocked(process: number, op: Op): void {
    for (const claim of this.instance.nonBlockingClaims) {
      this.world.fail(
        claim,
        "blocked",
        `p${process} is blocked at ${describeOperation(op)} until another process steps`,
      );
    }
  }

  deadlock(blocked: readonly number[], crashed: readonly number[]): void {
    const message = `deadlock: ${listProcesses(blocked)} ${blocked.length > 1 ? "wait" : "waits"} for ever${afterCrashes(crashed)}`;
    this.each.forEach(({ rule }, claim) => {
      if (rule.progress) this.world.fail(claim, "blocked", message);
    });
  }
}

export const afterCrashes = (crashed: readonly number[]): string =>
  crashed.length > 0 ? `, after the crash of ${listProcesses(crashed)} (--crashes 0 rules crashes out)` : "";

export function costOf(rule: AnyRule, step: Step): number {
  const given = rule.total?.cost;
  const cost = given ? about(step.operation.object, given, step) : 1;
  if (cost >= 0 && (cost | 0) === cost) return cost;
  throw new UsageError(`The cost of a step must be a whole number from 0 to 2³¹ − 1, not ${cost}.`);
}
