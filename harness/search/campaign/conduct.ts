// Plays one run to its end or its limit, with the occasional checks: for determinism, for processes that spin, and for
// a state that repeats.

import { describeGap } from "../../compile/capture/capture.ts";
import { mix } from "../../model/basics/hash.ts";
import type { Lasso } from "../../run/cycles/lasso.ts";
import { proveLasso } from "../../run/cycles/lasso.ts";
import { RepeatWatch } from "../../run/cycles/repeat-watch.ts";
import { WaitWatch } from "../../run/cycles/wait-watch.ts";
import type { Player } from "../../run/play.ts";
import { play } from "../../run/play.ts";
import type { Run, TakenStep } from "../../run/run.ts";
import { follow } from "../../run/tape.ts";
import type { Task } from "../../run/task.ts";
import { Transcript } from "../determinism.ts";
import { SpinWatch } from "../spin.ts";
import type { Arena } from "./arena.ts";

export interface Played {
  readonly run: Run;
  readonly lasso: Lasso | undefined;
  /** For a run that was cut: why it may not have ended. */
  readonly hint: string | undefined;
  /** Whether it was cut while still making progress, and no claim needs its end. */
  readonly isPrefix: boolean;
}

/** Steps watched at a time for a repeated state. */
const WINDOW = 512;
/** Half of the runs of an endless algorithm are this long, a quarter twice as long, and so on. */
const SHORTEST_PREFIX = 1024;

/** Whether a run that is still going can stand as a prefix of one that never ends. */
function isGoodPrefix(run: Run): boolean {
  const { instance, steps, gainedAt, actors } = run;
  if (instance.endWatchers.length > 0 || instance.totals.length > 0) return false;
  const gainedLately = (p: number): boolean => (gainedAt[p]?.[0] ?? -1) >= 0.75 * steps;
  if (!actors.some(({ id }) => gainedLately(id))) return false;
  const conditions = instance.progressClaims.map((claim) => instance.claims[claim].rule.progress?.condition);
  if (!conditions.includes("wait-free") && !conditions.includes("starvation-free")) return true;
  // Each must get on. One that the adversary leaves alone is excused, and so is one that may be waiting for that one.
  const trying = run.live().filter((p) => actors[p].idle === 0);
  const isFair = run.enabled.every(gainedLately);
  return trying.every((p) => {
    const [at, own] = gainedAt[p] ?? [0, 0];
    return actors[p].taken - own <= steps / 4 && (run.isEnabled(p) || !isFair || at >= steps / 4);
  });
}

/** Proves that `loop` repeats for ever after the first `length` decisions, if that violates a claim. */
function* violatingLasso(run: Run, length: number, loop: readonly number[]): Task<Lasso | undefined> {
  const { instance, marks } = run;
  const lasso = yield* proveLasso(instance, run.tape.copy(0, length), loop);
  follow(run);
  const violated = instance.progressClaims.filter((claim) => lasso?.run.marks[claim].violation?.cause === "cycle");
  for (const claim of violated) marks[claim].violation ??= lasso?.run.marks[claim].violation;
  return violated.length > 0 ? lasso : undefined;
}

/** All that could step only spin. That is a livelock, or else they might as well crash, which ends the run. */
function* settleSpinning(run: Run, waits: WaitWatch): Task<Lasso | undefined> {
  const canViolate = run.instance.progressClaims.length > 0;
  const lasso = canViolate ? yield* violatingLasso(run, run.tape.length, waits.laps()) : undefined;
  const spinners = run.live().filter((p) => run.canStep(p));
  if (lasso || spinners.length > run.crashesLeft) run.stop("livelock");
  else for (const p of spinners) run.crash(p);
  return lasso;
}

/**
 * The step from which a run that gets nowhere is scheduled fairly. A spinner that flips coins, or whose state is not
 * captured, cannot be parked, and would use up the run. Some runs wait to the last, for bugs that need a long stall.
 */
function fairFrom({ instance, isMixed, horizon, maxSteps }: Arena, isPatient: boolean): number {
  if (!isMixed || instance.nonBlockingClaims.length > 0 || instance.totals.length > 0) return Infinity;
  return Math.max(50 * horizon + 8 * WINDOW, isPatient ? Math.floor(0.9 * maxSteps) : 0);
}

export function* conduct(index: number, arena: Arena, run: Run, adversary: Player): Task<Played> {
  const { instance, maxSteps, horizon } = arena;
  const dice = mix(index | 0, 1) >>> 0;
  let player = adversary;
  let fairAt = fairFrom(arena, index < 16 || dice % 16 === 2);
  const transcript = index < 8 || dice % 1024 === 1 ? new Transcript(run) : undefined;
  const canCycle = instance.progressClaims.length > 0;
  const overdue = 2 * horizon + WINDOW / 4;
  // Some runs are watched from the start, for cycles that the adversary would leave again. All are once overdue.
  let watchAt = canCycle && dice % 8 === 0 ? 0 : overdue;
  let cutAt = arena.isEndless ? Math.min(maxSteps, SHORTEST_PREFIX * 2 ** Math.clz32(dice | 1)) : maxSteps;
  let waits = arena.spins ? new WaitWatch(run) : undefined;
  let lasso: Lasso | undefined;
  let spins: SpinWatch | undefined;
  const usual = (step: TakenStep): void => {
    transcript?.record(step);
    waits?.record(step);
  };
  while (run.status === "running" && lasso === undefined) {
    if (run.steps >= cutAt && (cutAt === maxSteps || isGoodPrefix(run))) break;
    if (run.steps >= cutAt) cutAt = Math.min(maxSteps, 2 * cutAt);
    run.observer = transcript || waits ? usual : undefined;
    yield* play(run, player, Math.min(watchAt, fairAt, cutAt - WINDOW));
    if (run.status !== "running") break;
    if (run.steps >= fairAt) {
      const { name, coins } = adversary;
      if (!isGoodPrefix(run)) player = { name, coins, strategy: { next: () => coins.pick(run.enabled) } };
      fairAt = player === adversary ? 2 * run.steps : Infinity;
    }
    if (run.steps >= overdue) {
      waits ??= new WaitWatch(run);
      waits.takesWrites = true;
    }
    const repeats = canCycle ? new RepeatWatch(run) : undefined;
    const until = Math.min(cutAt, fairAt, run.steps + Math.max(WINDOW, Math.min(run.steps >> 3, 16 * WINDOW)));
    if (until + WINDOW >= maxSteps) spins ??= new SpinWatch();
    // Those who are parked throughout a cycle go round once in each of its laps, which makes it fair.
    const parked: number[][] = [];
    const closely = (step: TakenStep): void => {
      usual(step);
      repeats?.record(step);
      if (repeats && repeats.suspects.length > parked.length) parked.push(waits?.laps() ?? []);
      spins?.record(step.process, step.operation, step.changed);
    };
    run.observer = closely;
    yield* play(run, player, until);
    for (const [i, { from, to }] of repeats?.suspects.entries() ?? [])
      lasso ??= yield* violatingLasso(run, from, [...run.tape.copy(from, to), ...parked[i]]);
    watchAt = Math.max(2 * horizon, 2 * run.steps);
  }
  run.observer = undefined;
  if (run.status === "spinning" && lasso === undefined) lasso = yield* settleSpinning(run, waits as WaitWatch);
  const isPrefix = run.status === "running" && lasso === undefined && isGoodPrefix(run);
  if (run.status === "running" || run.status === "spinning") run.stop(lasso ? "livelock" : "cut");
  if (transcript) yield* transcript.check();
  return { run, lasso, isPrefix, hint: run.status === "cut" && !isPrefix ? hintFor(run, waits, spins) : undefined };
}

function hintFor(run: Run, waits: WaitWatch | undefined, spins: SpinWatch | undefined): string | undefined {
  const spin = spins?.hint();
  if (spin && waits?.gap) return `${spin} ${describeGap(waits.gap.process, waits.gap)}`;
  if (spin || run.gainedAt.some(Boolean)) return spin;
  return "No process made progress in it. If the algorithm never ends, mark its progress with me.operation or me.progress.";
}
