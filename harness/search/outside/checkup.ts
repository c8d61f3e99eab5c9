// The checks around a search, on trial runs of one instance.

import { clock } from "../../model/basics/clock.ts";
import { UsageError } from "../../model/basics/errors.ts";
import type { Deadline } from "../../run/deadline.ts";
import type { Instance } from "../../run/instance.ts";
import type { Run } from "../../run/run.ts";
import { type Task, until } from "../../run/task.ts";
import { Transcript } from "../determinism.ts";
import { MemoryLimit } from "../memory.ts";
import { confusedSwap, dependsOnIdentity, identityNote, twinMarkers } from "./identity.ts";
import { mayLoseWrites, refuseLostWrites } from "./lost-writes.ts";
import { ChangeWatch, codeOf, describeTouch, Outside } from "./outside.ts";
import { playTrial, type Trial } from "./trials.ts";

const MOST_TRIALS = 12;
const TRIAL_STEPS = 400;
/** The checks after a search are short, and get this long even if a suspended job has woken past its deadline. */
const LEAST_MS = 300;

interface Budget {
  readonly deadline: Deadline;
  readonly maxMemory?: number;
}

export class Checkup {
  /** Why a check was cut short, if one was. Then the search may not pass. */
  shortfall: string | undefined;
  readonly trials: Trial[] = [];
  /** The trial that was played before any other run, if one was. */
  private first: Trial | undefined;
  private safeUntil = -Infinity;
  private isLax: boolean | undefined;

  constructor(readonly instance: Instance) {}

  /** Before any run. With `isRepeated` it plays the run twice, while a difference is still the first one. */
  *begin(isRepeated = true): Task<void> {
    let transcript: Transcript | undefined;
    this.first ??= yield* playTrial(this.instance, 0, (run) => {
      const { observer } = run;
      transcript = new Transcript(run);
      run.observer = (step) => {
        observer?.(step);
        if (isRepeated && run.steps <= 100) transcript?.record(step);
      };
    });
    if (this.first && transcript) yield* transcript.check();
  }

  /** The same, as far as time and memory allow. */
  beginBy(budget: Budget, isRepeated = true): Task<void> {
    return this.within(budget, this.begin(isRepeated));
  }

  /** Runs one of the checks. Undefined if it is cut short, or an earlier one was. */
  within<T>({ deadline, maxMemory }: Budget, check: Task<T>): Task<T | undefined> {
    const memory = new MemoryLimit(maxMemory);
    return until(check, () => {
      const reason = deadline.isPast("checking") && clock.now() > this.safeUntil ? deadline.reason : memory.exceeded();
      this.shortfall ??= reason && `${reason}, before the plug-in was checked`;
      return this.shortfall !== undefined;
    });
  }

  /** After each run of a search. It costs nothing in strict code. */
  review(run: Run): void {
    this.isLax ??= mayLoseWrites(this.instance, "process") || mayLoseWrites(this.instance, "memory");
    if (this.isLax) refuseLostWrites(run.instance, run.tape.copy());
  }

  /** After the search. It refuses the plug-in, or gives the notes for the result. */
  *end(isExplored = false): Task<string[]> {
    const { instance, trials } = this;
    yield* this.refuseLeftovers();
    // The explorer runs processes as strict code, but not the transitions, so those get more trials.
    const scale = isExplored && mayLoseWrites(instance, "memory") ? 40 : 1;
    const seen = new Set<string>();
    trials.length = 0;
    for (let index = 1, steps = 0; index <= scale * MOST_TRIALS && steps < scale * TRIAL_STEPS; index++) {
      const played = yield* playTrial(instance, index);
      if (played === undefined) break;
      steps += played.decisions.length + instance.procs;
      if (seen.has(played.behaviour)) continue;
      seen.add(played.behaviour);
      refuseLostWrites(instance, played.decisions);
      if (trials.length < MOST_TRIALS) trials.push(played);
      yield;
    }
    let sign: string | undefined;
    for (const played of trials.filter(({ hasObjects }) => hasObjects)) {
      sign ??= dependsOnIdentity(instance, played) ?? confusedSwap(instance, played);
      yield;
    }
    if (trials.some(({ hasObjects }) => hasObjects)) sign = twinMarkers(instance) ?? sign;
    return sign === undefined ? [] : [identityNote(sign)];
  }

  /** The same, as far as time and memory allow. */
  *endBy(budget: Budget, isExplored = false): Task<string[]> {
    this.safeUntil = clock.now() + LEAST_MS;
    return (yield* this.within(budget, this.end(isExplored))) ?? [];
  }

  /** What one run leaves behind for the next makes every later verdict worthless. */
  private *refuseLeftovers(): Task<void> {
    const { instance, first } = this;
    if (first === undefined || (yield* playTrial(instance, first.decisions))?.behaviour === first.behaviour) return;
    const outside = new Outside([...codeOf(instance), instance.algorithm.memory]);
    const watch = new ChangeWatch(outside);
    yield* playTrial(instance, first.decisions);
    const touch = outside.writes()[0] ?? watch.check() ?? outside.hidden();
    if (touch === undefined) return;
    throw new UsageError(
      `${instance.algorithm.name} is nondeterministic: a schedule gives another result once other runs have been played. ${describeTouch(touch)} outlives a run. Keep it in a shared object, or in the ghost of a monitor, to which me.emit can report.`,
    );
  }
}
