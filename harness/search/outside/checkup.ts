// The checks around a search, on trial runs of one instance.
import { UsageError } from "../../model/basics/errors.ts";
import type { Deadline } from "../../run/deadline.ts";
import type { Instance } from "../../run/instance.ts";
import type { Run } from "../../run/run.ts";
import type { Task } from "../../run/task.ts";
import { Transcript } from "../determinism.ts";
import { confusedSwap, dependsOnIdentity, identityNote, twinMarkers } from "./identity.ts";
import { mayLoseWrites, refuseLostWrites } from "./lost-writes.ts";
import { ChangeWatch, codeOf, describeTouch, Outside } from "./outside.ts";
import { playTrial, type Trial } from "./trials.ts";

const MOST_TRIALS = 12;
const TRIAL_STEPS = 400;

export class Checkup {
  readonly trials: Trial[] = [];
  /** The trial that was played before any other run, if one was. */
  private first: Trial | undefined;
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

  /** The same, if there is time. If not, there is none for `endBy` either. */
  beginBy(deadline: Deadline, isRepeated = true): Task<void> {
    return deadline.within("checking", this.begin(isRepeated));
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

  /** The same, if there is time. If not, `unchecked` says so, and the search may not pass. */
  *endBy(deadline: Deadline, isExplored = false): Task<{ warnings: string[]; unchecked?: string }> {
    const warnings = yield* deadline.within("checking", this.end(isExplored));
    return warnings ? { warnings } : { warnings: [], unchecked: `${deadline.reason}, before the plug-in was checked` };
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
