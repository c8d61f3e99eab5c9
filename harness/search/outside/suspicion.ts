// Whether an exploration can be trusted. It replays each process alone and rolls back only memory and ghosts, so it
// cannot follow state that is written during a run, kept anywhere else, and read.
import { Reach } from "../../compile/capture/reach.ts";
import { canChange } from "../../compile/capture/snapshot.ts";
import type { Instance } from "../../run/instance.ts";
import type { Task } from "../../run/task.ts";
import { ChangeWatch, codeOf, describeTouch, Outside } from "./outside.ts";
import { isSamePlace, lastOf, type Touch, touchesOf } from "./touches.ts";
import { aside, playTrial, type Trial } from "./trials.ts";

export interface Doubt {
  /** Completes "…, since". */
  readonly reason: string;
  readonly mend: string;
  /** Whether it acts as a memo cache does, so that no verdict should depend on it. */
  readonly isHarmless: boolean;
}

const MEND = "Keep it in a shared object, or in the ghost of a monitor, to which me.emit can report";

/** Begun before an exploration, and asked after it. */
export class Suspicion {
  /** Transitions and factories by their text, each as `memory` last made it. */
  private readonly handedOver = new Map<string, object>();
  private before!: Outside;
  private surveyed = 0;
  private watch!: ChangeWatch;

  constructor(private readonly instance: Instance) {}

  *begin(): Task<void> {
    const { instance } = this;
    instance.spy = {
      hear: (code) => this.handedOver.set(`${typeof code === "function" ? code : Object.values(code)}`, code),
      note: () => this.watch?.note(),
    };
    yield* playTrial(instance, 1);
    this.before = this.survey();
    this.surveyed = this.handedOver.size;
    this.watch = new ChangeWatch(this.before, () => aside(() => instance.freshMemory()));
  }

  *doubt(trials: readonly Trial[]): Task<Doubt | undefined> {
    const changed = this.watch.check();
    const outside =
      this.handedOver.size > this.surveyed || this.before.touches.some(({ write }) => write)
        ? this.survey()
        : this.before;
    const writes = outside.writes();
    const certain =
      outside.hidden() ??
      (yield* this.changedWithinRun(outside, trials)) ??
      writes.find((write) => !this.mayBeMemo(outside, write));
    const touch = certain ?? writes[0] ?? changed;
    if (touch === undefined) return undefined;
    const reason = `${describeTouch(touch)} lives outside the model, and is both written and read during a run`;
    return { reason, mend: MEND, isHarmless: certain === undefined && (yield* this.isSettled(outside, trials)) };
  }

  private survey(): Outside {
    return new Outside([...codeOf(this.instance), ...this.handedOver.values()]);
  }

  /** What `memory` closes over is made anew for each run, so it has to be watched within one. */
  private *changedWithinRun({ observed }: Outside, trials: readonly Trial[]): Task<Touch | undefined> {
    if ([...observed.keys()].every((object) => typeof object === "function" || !canChange(object))) return undefined;
    const isFresh = (object: object): boolean => !this.before.observed.has(object) && typeof object !== "function";
    for (const { decisions } of this.handedOver.size > 0 ? trials.slice(0, 4) : []) {
      let watch: ChangeWatch | undefined;
      yield* playTrial(this.instance, decisions, () => {
        const outside = new Outside([...this.handedOver.values()]);
        for (const object of outside.observed.keys()) if (!isFresh(object)) outside.observed.delete(object);
        if (outside.observed.size > 0) watch = new ChangeWatch(outside);
      });
      if (watch === undefined || watch.check()) return watch?.seen;
    }
    return undefined;
  }

  /** A cache outlives its run. A variable is one only if it is set once, by the function that alone reads it. */
  private mayBeMemo(outside: Outside, write: Touch): boolean {
    const place = lastOf(write);
    const isReset = [...new Reach([this.instance.algorithm.memory]).sources.values()]
      .filter(({ fn }) => !outside.reach.sources.has(fn))
      .flatMap(touchesOf)
      .some(
        (one) =>
          one.write &&
          !one.isInner &&
          write.places.some((own) => isSamePlace(own, write.source, lastOf(one), one.source)),
      );
    if (isReset) return false;
    if (write.write === "change") return this.before.reach.objects.has(place.value as object);
    return write.isLazy && outside.readersOf(write).every(({ source }) => source === write.source);
  }

  /** Whether a run that has been played before changes nothing any more, at any step. */
  private *isSettled(outside: Outside, trials: readonly Trial[]): Task<boolean> {
    for (const { decisions } of trials) yield* playTrial(this.instance, decisions);
    const watch = new ChangeWatch(outside);
    for (const { decisions } of trials) {
      yield* playTrial(this.instance, decisions, (run) => {
        run.lens = (response) => watch.note() ?? response;
      });
    }
    return watch.check() === undefined;
  }
}
