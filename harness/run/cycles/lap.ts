// What one lap of a cycle means for the progress claims.

import { randomFor } from "../../model/basics/random.ts";
import { responseCount } from "../../model/objects/local-operations.ts";
import { listProcesses, plural } from "../describe.ts";
import type { Instance } from "../instance.ts";
import { afterCrashes, FINISHED } from "../judges.ts";
import { optionCount } from "../play.ts";
import type { TakenStep } from "../run.ts";
import { isProgress, Run } from "../run.ts";
import { follow, lastPosition } from "../tape.ts";
export interface Lap {
  readonly steps: number;
  readonly stepping: readonly number[];
  readonly progressing: readonly number[];
  /** Live processes that take no step, though they could throughout. */
  readonly ignored: readonly number[];
  /** Live processes, but for those that stay inside `me.idle`. */
  readonly trying: readonly number[];
  readonly coins: number;
  readonly changesMemory: boolean;
}

/** Gathers the facts of a lap as its steps are taken. */
export class LapLog {
  private readonly steppedAt: number[];
  private readonly progressedAt: number[];
  private readonly blockedAt: number[];
  private readonly busyAt: number[];
  private readonly coinsAt: number[] = [];
  private changedAt = -1;

  constructor(private readonly run: Run) {
    this.steppedAt = run.actors.map(() => -1);
    this.progressedAt = [...this.steppedAt];
    this.blockedAt = [...this.steppedAt];
    this.busyAt = [...this.steppedAt];
  }

  record({ process, operation, events, changed }: TakenStep): void {
    const { run } = this;
    this.steppedAt[process] = run.steps;
    if (changed) this.changedAt = run.steps;
    if (run.actors[process].idle === 0) this.busyAt[process] = run.steps;
    if (isProgress(operation, events)) this.progressedAt[process] = run.steps;
    if (operation.kind === "coin" && responseCount(operation, process) > 1) this.coinsAt.push(run.steps);
    for (let p = 0; p < this.blockedAt.length; p++) if (!run.isEnabled(p)) this.blockedAt[p] = run.steps;
  }

  /** The lap from just after step `start` until now. */
  since(start: number): Lap {
    const live = this.run.live();
    return {
      steps: this.run.steps - start,
      trying: live.filter((p) => this.run.actors[p].idle === 0 || this.busyAt[p] > start),
      stepping: live.filter((p) => this.steppedAt[p] > start),
      progressing: live.filter((p) => this.progressedAt[p] > start),
      ignored: live.filter((p) => this.steppedAt[p] <= start && this.blockedAt[p] <= start),
      coins: this.coinsAt.length - 1 - this.coinsAt.findLastIndex((step) => step <= start),
      changesMemory: this.changedAt > start,
    };
  }
}

const PROBE_STEPS = 2000;
const probed = new WeakMap<Instance, boolean>();

/**
 * Whether the algorithm says what its progress is: in a few trial runs some process ends, begins an operation or makes
 * progress. If it does not, as when philosophers only write registers, a cycle that changes memory may be its work.
 */
export function marksProgress(instance: Instance): boolean {
  const marks = (stay: number, first: number): boolean => {
    const run = new Run(instance.unjudged());
    const random = randomFor(0, first);
    let seen = false;
    run.observer = ({ process, calls }) => {
      seen ||= calls !== undefined || run.gainsOf(process) > 0 || run.phases[process] === FINISHED;
    };
    for (let p = first; !seen && run.status === "running" && run.steps < PROBE_STEPS; ) {
      if (!run.isEnabled(p) || !random.chance(stay)) p = random.pick(run.enabled);
      run.step(p, random.int(optionCount(run, p)));
    }
    return seen;
  };
  if (!probed.has(instance)) {
    const position = lastPosition();
    probed.set(
      instance,
      [1, 0.99, 0.9, 0].some((stay) => [0, instance.procs - 1].some((first) => marks(stay, first))),
    );
    follow(position);
  }
  return probed.get(instance) as boolean;
}

/** The processes whose lack of progress on this lap violates the claim. */
export function starvedBy(lap: Lap, instance: Instance, claim: number): readonly number[] {
  const { progress } = instance.claims[claim].rule;
  if (!progress || (progress.almostSurely && lap.coins > 0)) return [];
  const starved = lap.trying.filter((p) => !lap.progressing.includes(p));
  const spinning = starved.filter((p) => lap.stepping.includes(p));
  if (progress.condition === "wait-free") return spinning;
  if (progress.condition === "lock-free") return lap.progressing.length === 0 ? spinning : [];
  if (lap.ignored.length > 0) return [];
  if (progress.condition === "starvation-free") return starved;
  return lap.progressing.length === 0 && (!lap.changesMemory || marksProgress(instance)) ? starved : [];
}

/** `crashed` are named where the claim holds only for fair schedules, since their crash may be all that is wrong. */
export function describeLap(lap: Lap, starved: readonly number[], crashed: readonly number[]): string {
  const coins =
    lap.coins > 0
      ? `. The cycle needs ${plural(lap.coins, "coin flip")} to fall the same way on every lap, so it does not refute termination with probability 1`
      : "";
  const fair = lap.ignored.length === 0 ? "a fair cycle" : "a cycle";
  return `proved livelock: the state repeats on ${fair} of ${plural(lap.steps, "step")}, in which ${listProcesses(starved)} ${starved.length > 1 ? "make" : "makes"} no progress${afterCrashes(crashed)}${coins}`;
}
