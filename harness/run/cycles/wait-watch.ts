// Finds the processes that wait by spinning, and parks them. A process waits if, by steps that have one response each
// and that no oracle can tell, it has come back to the same local state with every object that it used as it was. Left
// alone it would repeat that lap for ever, so nothing is lost by not running it until one of those objects changes.

import type { Gap } from "../../compile/capture/capture.ts";
import { captureOf } from "../../compile/capture/capture.ts";
import { digest } from "../../model/basics/hash.ts";
import { ghostChanges } from "../../model/ghost.ts";
import type { Cell } from "../../model/objects/cell.ts";
import { responseCount } from "../../model/objects/local-operations.ts";
import type { Op } from "../../model/objects/operation.ts";
import { isSameState } from "../../model/values/state.ts";
import { trackerFor } from "../actor.ts";
import type { AnyRule } from "../instance.ts";
import { costOf } from "../judges.ts";
import { retrace } from "../play.ts";
import type { TakenStep } from "../run.ts";
import { isProgress, Run } from "../run.ts";
import { follow } from "../tape.ts";
import { finish } from "../task.ts";

/** The local states of a run's processes. The run goes at full speed, and a run of twins catches up when asked. */
class Shadow {
  private twin: Run | undefined;
  private isUseless = false;

  constructor(private readonly run: Run) {}

  keyOf(process: number): string | Gap | undefined {
    const { instance, tape } = this.run;
    const capture = captureOf(instance.algorithm);
    if (this.isUseless || capture.gap || capture.assignsOutside) return capture.gap;
    // The two runs must not meet in an object outside the model. Where there is much outside, the first look must do.
    const outside = this.twin === undefined || capture.isSmallOutside ? capture.snapshot() : undefined;
    this.twin ??= new Run(instance.unjudged(), undefined, trackerFor(instance));
    const obstacle = finish(retrace(this.twin, tape.view(), this.twin.tape.length));
    follow(this.run);
    const gap = outside && capture.gapSince(outside);
    if (gap) outside?.restore();
    this.isUseless = gap !== undefined || obstacle !== undefined;
    return this.isUseless ? gap : this.twin.actors[process].capturedKey();
  }
}

/** Local states are compared this often at no charge, and then once in so many steps. */
const FREE_LOOKS = 64;
const STEPS_PER_LOOK = 16;
const MOST_KEYS = 4096;

/** The steps of one process since it took `first`, during which nobody else changed what it used. */
class Streak {
  steps = 0;
  /** The steps since it last seemed to have come round, and how many are waited for that. */
  sinceLap = 0;
  /** For each object used: its state before the streak, and as the process left it. */
  readonly objects = new Map<Cell, { readonly first: unknown; last: unknown }>();
  /** The local states at the ends of laps, with the steps to each. */
  readonly keys = new Map<string, number>();

  constructor(
    readonly first: Op,
    readonly patience: number,
  ) {}

  isUndisturbed(): boolean {
    for (const [cell, { first, last }] of this.objects)
      if (!isSameState(cell.state, first) || !isSameState(last, first)) return false;
    return true;
  }
}

export class WaitWatch {
  /** Whether laps that change memory and change it back count too. Parking one hides its middle from the others. */
  takesWrites = false;
  hasParked = false;
  /** Why a process that seemed to spin could not be shown to. */
  gap: (Gap & { readonly process: number }) | undefined;
  private readonly streaks: (Streak | undefined)[] = [];
  private readonly parked = new Map<number, { readonly streak: Streak; readonly lap: number }>();
  private readonly shadow: Shadow;
  private readonly boundedTotals: readonly AnyRule[];
  private ghostsAt = ghostChanges.count;
  private looks = 0;

  constructor(private readonly run: Run) {
    this.shadow = new Shadow(run);
    const { claims, totals } = run.instance;
    this.boundedTotals = totals.map((claim) => claims[claim].rule).filter(({ total }) => total?.bound !== Infinity);
  }

  /** One lap of each parked process. From the present state, it leads back to it. */
  laps(): number[] {
    return [...this.parked].flatMap(([p, { lap }]) => (this.run.pending(p) ? new Array(lap).fill(p) : []));
  }

  record(step: TakenStep): void {
    const { process, operation, before, changed } = step;
    const cell = operation.object;
    // An adversary may insist on a parked process.
    if (this.parked.size > 0)
      for (const [p, { streak }] of this.parked)
        if (p === process || (changed && streak.objects.has(cell))) this.wake(p);
    const isSilent = this.isSilent(step);
    this.ghostsAt = ghostChanges.count;
    if (!isSilent) {
      this.streaks[process] = undefined;
      return;
    }
    let streak = this.streaks[process];
    const known = streak?.objects.get(cell);
    if (streak === undefined || (known && !isSameState(known.last, before))) streak = new Streak(operation, 4);
    else if (streak.sinceLap >= streak.patience) streak = new Streak(operation, 2 * streak.patience);
    this.streaks[process] = streak;
    const use = streak.objects.get(cell) ?? { first: before, last: before };
    use.last = cell.state;
    streak.objects.set(cell, use);
    streak.steps++;
    streak.sinceLap++;
    const next = this.run.pending(process);
    if (next?.object !== streak.first.object || next.method !== streak.first.method || !streak.isUndisturbed()) return;
    streak.sinceLap = 0;
    this.compare(process, streak);
  }

  private isSilent(step: TakenStep): boolean {
    const { process, operation, events, changed } = step;
    const { instance, actors } = this.run;
    if (changed && !this.takesWrites) return false;
    const { method } = operation;
    if (method.gains || method.kind === "coin" || method.kind === "wait" || ghostChanges.count !== this.ghostsAt)
      return false;
    // There a spin is a violation, which is proved as any livelock is.
    if (instance.nonBlockingClaims.length > 0 && actors[process].idle === 0) return false;
    if (isProgress(operation, events) || (method.options !== undefined && this.hadChoice(step))) return false;
    return this.boundedTotals.every((rule) => costOf(rule, step) === 0);
  }

  private hadChoice({ process, operation, before }: TakenStep): boolean {
    const { object } = operation;
    const after = object.state;
    object.state = before;
    const count = responseCount(operation, process);
    object.state = after;
    return count > 1;
  }

  private compare(process: number, streak: Streak): void {
    if (this.gap?.process === process || this.looks > FREE_LOOKS + this.run.steps / STEPS_PER_LOOK) return;
    this.looks++;
    const key = this.shadow.keyOf(process);
    this.ghostsAt = ghostChanges.count;
    if (typeof key !== "string") {
      if (key && streak.steps > 8) this.gap ??= { ...key, process };
      return;
    }
    const state = digest(key);
    const earlier = streak.keys.get(state);
    if (streak.keys.size >= MOST_KEYS) streak.keys.clear();
    streak.keys.set(state, streak.steps);
    if (earlier === undefined) return;
    // Looks that find a wait are what the watch is for.
    this.looks = 0;
    this.hasParked = true;
    this.parked.set(process, { streak, lap: streak.steps - earlier });
    this.run.setParked(process, true);
  }

  private wake(process: number): void {
    this.parked.delete(process);
    this.streaks[process] = undefined;
    this.run.setParked(process, false);
  }
}
