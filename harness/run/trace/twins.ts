// Plays a finished run again as twins, to learn what the user's own code cannot tell: the local states.
import { captureOf } from "../../compile/capture/capture.ts";
import { type Actor, trackerFor } from "../actor.ts";
import { operationKey } from "../describe.ts";
import { obstacleTo, take } from "../play.ts";
import { Run } from "../run.ts";
import { follow } from "../tape.ts";
import { isDue, type Task } from "../task.ts";

/** A look at one process, after so many decisions. */
export interface Question {
  readonly decisions: number;
  readonly process: number;
  /** The `operationKey` of what the user's own code was about to do there. */
  readonly pending: string;
  ask(actor: Actor, twins: Run): void;
}

function* answer(run: Run, twins: Run, questions: readonly Question[]): Task<boolean> {
  const decisions = run.tape.view();
  for (const question of questions.toSorted((a, b) => a.decisions - b.decisions)) {
    for (let i = twins.tape.length; i < question.decisions; i++) {
      if (obstacleTo(twins, decisions[i]) !== undefined) return false;
      take(twins, decisions[i]);
      if (isDue()) yield;
    }
    const actor = twins.actors[question.process];
    if (actor.pending === undefined || operationKey(actor.pending) !== question.pending) return false;
    question.ask(actor, twins);
    if (isDue(16)) yield;
  }
  return true;
}

/** False if the answers are missing or cannot be trusted: the twins went another way, or kept state outside. */
export function* askTwins(run: Run, questions: readonly Question[]): Task<boolean> {
  const { instance } = run;
  const tracker = questions.length > 0 ? trackerFor(instance) : undefined;
  if (tracker === undefined) return false;
  const capture = captureOf(instance.algorithm);
  const outside = capture.snapshot();
  try {
    const isAnswered = yield* answer(run, new Run(instance.unjudged(), undefined, tracker), questions);
    return isAnswered && capture.gapSince(outside) === undefined;
  } catch {
    // The user's own code has taken these steps, so the fault is the twins', and the trace stands without them.
    return false;
  } finally {
    outside.restore();
    follow(run);
  }
}
