import type { Strategy } from "../model/adversary.ts";
import { UsageError } from "../model/basics/errors.ts";
import type { Random } from "../model/basics/random.ts";
import { flip, responseCount } from "../model/objects/local-operations.ts";
import type { Op } from "../model/objects/operation.ts";
import { choiceOf, type Decision, type Decisions, isCrash, processOf } from "../model/schedule.ts";
import type { Run } from "./run.ts";
import { isDue, stride, type Task } from "./task.ts";

/** An adversary's strategy, with the randomness that it must not see. */
export interface Player {
  readonly name: string;
  readonly strategy: Strategy;
  readonly coins: Random;
}

function illegal(run: Run, player: Player, what: string): UsageError {
  return new UsageError(`The adversary ${player.name} is broken at step ${run.steps + 1}: ${what}.`);
}

function pickResponse(run: Run, player: Player, process: number, op: Op): number {
  if (op.method.kind === "coin") return flip(op, player.coins);
  const responses = op.method.options?.(op, process) ?? [];
  if (responses.length === 1) return 0;
  const choice = player.strategy.respond
    ? player.strategy.respond(process, responses)
    : player.coins.int(responses.length);
  if (Number.isInteger(choice) && choice >= 0 && choice < responses.length) return choice;
  throw illegal(run, player, `\`respond\` gave ${choice}, not an index from 0 to ${responses.length - 1}`);
}

/** Lets the player decide until the run is over or has `limit` steps. */
export function advance(run: Run, player: Player, limit: number): void {
  const { strategy } = player;
  const observes = strategy.observe !== undefined;
  while (run.status === "running" && run.steps < limit) {
    const decision = strategy.next();
    if (typeof decision === "number" && run.canStep(decision)) {
      const op = run.pending(decision) as Op;
      run.step(decision, op.method.options === undefined ? 0 : pickResponse(run, player, decision, op));
      if (observes) strategy.observe?.(run.last as NonNullable<Run["last"]>);
    } else if (Number.isInteger(decision) && isCrash(decision)) {
      const obstacle = obstacleTo(run, decision);
      if (obstacle) throw illegal(run, player, `it asks for a crash, but ${obstacle}`);
      run.crash(processOf(decision));
    } else throw illegal(run, player, `\`next\` gave ${decision}, which is not in run.enabled ([${run.enabled}])`);
  }
}

export function* play(run: Run, player: Player, limit: number): Task<void> {
  while (run.status === "running" && run.steps < limit) {
    const from = run.steps;
    advance(run, player, Math.min(limit, from + stride()));
    if (isDue(run.steps - from)) yield;
  }
}

export function optionCount(run: Run, process: number): number {
  return responseCount(run.pending(process) as Op, process);
}

/** Why a decision cannot be taken now, if it cannot. */
export function obstacleTo(run: Run, decision: Decision): string | undefined {
  const process = processOf(decision);
  if (process >= run.instance.procs) return `there is no p${process}`;
  if (run.pending(process) === undefined) return `p${process} has already finished or crashed`;
  if (run.status !== "running") return "the run is over";
  if (isCrash(decision)) return run.crashesLeft > 0 ? undefined : "no crash is left";
  if (!run.isEnabled(process)) return `p${process} is blocked`;
  const choice = choiceOf(decision);
  return choice === 0 || choice < optionCount(run, process)
    ? undefined
    : `p${process}'s step has no response ${choice}`;
}

export function take(run: Run, decision: Decision): void {
  if (isCrash(decision)) run.crash(processOf(decision));
  else run.step(processOf(decision), choiceOf(decision));
}

/** Takes the decisions as they are. Stops at one that cannot be taken, and says why. */
export function* retrace(run: Run, decisions: Decisions, from = 0, to = decisions.length): Task<string | undefined> {
  for (let i = from; i < to; i++) {
    const obstacle = obstacleTo(run, decisions[i]);
    if (obstacle !== undefined) return obstacle;
    take(run, decisions[i]);
    if (isDue()) yield;
  }
  return undefined;
}

/** Takes a decision that a mutation may have spoiled: skips it if it must, and wraps a response that is gone. */
export function takeIfPossible(run: Run, decision: Decision): void {
  const process = processOf(decision);
  if (run.status !== "running" || run.pending(process) === undefined) return;
  if (isCrash(decision)) {
    if (run.crashesLeft > 0) run.crash(process);
  } else if (run.isEnabled(process)) {
    const choice = choiceOf(decision);
    run.step(process, choice === 0 ? 0 : choice % optionCount(run, process));
  }
}
