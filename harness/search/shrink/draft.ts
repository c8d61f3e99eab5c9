import { type Decisions, isCrash } from "../../model/schedule.ts";
import { proveLasso } from "../../run/cycles/lasso.ts";
import type { Instance } from "../../run/instance.ts";
import { isWorse } from "../../run/marks.ts";
import { takeIfPossible } from "../../run/play.ts";
import { Run } from "../../run/run.ts";
import { isDue, type Task } from "../../run/task.ts";
import { type RawFinding, rawFindingOf } from "../finding.ts";
import type { ShrinkBudget } from "./budget.ts";

/** A schedule that an edit may have spoiled. */
export interface Draft {
  readonly prefix: Decisions;
  readonly loop?: Decisions;
  /** Processes to run to their end after the prefix. The others crash, as far as crashes are allowed. */
  readonly finishers?: readonly number[];
}

function completeOnce(run: Run, finishers: readonly number[]): void {
  const finisher = finishers.find((p) => run.isEnabled(p));
  const last = run.last?.process ?? -1;
  if (finisher !== undefined) run.step(finisher, 0);
  else if (run.enabled.length <= run.crashesLeft) run.crash(run.enabled[0]);
  else run.step(run.isEnabled(last) ? last : run.enabled[0], 0);
}

function isAsGood(found: RawFinding | undefined, goal: RawFinding): found is RawFinding {
  if (found?.kind !== goal.kind || (found.loop === undefined) !== (goal.loop === undefined)) return false;
  if (goal.kind === "violation" || goal.measured === undefined) return true;
  const { direction } = goal.instance.claims[goal.instance.claimIndex(goal.claim)].rule;
  return !isWorse(direction, goal.measured.value, goal.measured.bound, found.measured);
}

/**
 * Plays a draft as far as it makes sense, within `limit` steps, and returns it if it shows what `goal` does.
 * A violation that it meets on the way to a smaller witness is left with the budget.
 */
export function* tryDraft(
  goal: RawFinding,
  draft: Draft,
  limit: number,
  budget: ShrinkBudget,
  instance: Instance = goal.instance,
): Task<RawFinding | undefined> {
  const run = new Run(instance);
  const mark = run.marks[instance.claimIndex(goal.claim)];
  if (mark === undefined) return undefined;
  const { prefix, loop, finishers = [] } = draft;
  for (let i = 0; i < prefix.length && mark.violation === undefined; i++) {
    // Without a loop, a crash is just the end of a process's steps, and is put in at the end.
    if (loop !== undefined || !isCrash(prefix[i])) takeIfPossible(run, prefix[i]);
    if (isDue()) yield;
  }
  while (loop === undefined && run.status === "running" && mark.violation === undefined && run.steps <= limit) {
    completeOnce(run, finishers);
    if (isDue()) yield;
  }
  // A proof replays the prefix and evaluates checkpoints, which costs about as much as fifty steps each.
  budget.spend(loop === undefined ? run.steps : 2 * run.steps + 100 * loop.length);
  yield;
  const violated = goal.kind === "witness" ? run.marks.findIndex(({ violation }) => violation) : -1;
  if (violated >= 0) budget.stumbledOn ??= rawFindingOf(run, instance.claims[violated].id);
  const lasso = loop && (yield* proveLasso(instance, run.tape.copy(), loop));
  const found = rawFindingOf(lasso?.run ?? run, goal.claim, lasso);
  return isAsGood(found, goal) ? found : undefined;
}
