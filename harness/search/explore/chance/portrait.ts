// A strategy is too large to show. What it does is shown instead: how its runs spread, and a few of them.
import type { Adversary } from "../../../model/adversary.ts";
import { randomFor } from "../../../model/basics/random.ts";
import { bucketOf, type Distribution, type Pivot, type TypicalRun } from "../../../model/result.ts";
import { formatSchedule } from "../../../model/schedule.ts";
import { play } from "../../../run/play.ts";
import { Run } from "../../../run/run.ts";
import type { Task } from "../../../run/task.ts";
import { outcomeOf } from "./outcome.ts";
import type { Solution } from "./solution.ts";
import { OptimalStrategy, playOptimally } from "./strategy.ts";

export interface Portrait {
  readonly distribution?: Distribution;
  readonly typical: readonly TypicalRun[];
}

/** For each adversary. */
const MOST = { runs: 1000, steps: 200_000, stepsOfOne: 20_000 };
const PIVOTS = 5;
/** A smaller share of the value is rounding. */
const LEAST_STAKE = 1e-6;

interface Played {
  readonly index: number;
  readonly value: number;
  readonly steps: number;
}

function* sampled(claim: number, playOne: (index: number) => Task<Run>, isOver: () => boolean): Task<Played[]> {
  const played: Played[] = [];
  for (let index = 0, steps = 0; index < MOST.runs && steps < MOST.steps && !isOver(); index++) {
    const run = yield* playOne(index);
    const value = run.status === "cut" ? undefined : outcomeOf(run, claim);
    if (value !== undefined) played.push({ index, value, steps: run.steps });
    steps += run.steps;
    yield;
  }
  return played;
}

function histogramOf(played: readonly Played[]): [number, number][] {
  const counts = new Map<number, number>();
  for (const { value } of played) counts.set(bucketOf(value), (counts.get(bucketOf(value)) ?? 0) + 1);
  return [...counts].sort(([a], [b]) => a - b);
}

/** How far the value would move with the kindest other action. */
function stakeOf({ game, worthOf }: Solution, { state, action }: OptimalStrategy): number {
  if (worthOf === undefined) return 0;
  const taken = worthOf(action);
  let stake = 0;
  for (let a = game.firstAction[state]; a < game.firstAction[state + 1]; a++) {
    const gap = Math.abs(worthOf(a) - taken);
    if (gap > stake && gap < Infinity) stake = gap;
  }
  return stake > LEAST_STAKE * taken ? stake : 0;
}

/** Runs in the middle of their kind, the kind that the adversary is after first. */
function choose({ game, claim }: Solution, played: readonly Played[]): [string, Played][] {
  const { chance, direction } = game.instance.claims[claim].rule;
  const sorted = played.toSorted((a, b) => a.value - b.value || a.steps - b.steps);
  const at = (label: string, share: number, among = sorted): [string, Played][] =>
    among.length > 0 ? [[label, among[Math.floor(share * among.length)]]] : [];
  if (chance?.of === "total")
    return [...at("the median run", 0.5), ...at("the 10th percentile", 0.1), ...at("the 90th percentile", 0.9)].filter(
      ([, { value }], i, all) => all.findIndex(([, other]) => other.value === value) === i,
    );
  const labels = chance ? ["a run without the event", "a run with the event"] : ["", "a run that is trapped"];
  return (chance === undefined ? [1] : direction === "at-least" ? [0, 1] : [1, 0]).flatMap((value) =>
    at(
      labels[value],
      0.5,
      sorted.filter((run) => run.value === value),
    ),
  );
}

/** It depends on the solution alone, not on a campaign's seed. */
export function* portraitOf(solution: Solution, beside: Adversary, isOver: () => boolean): Task<Portrait> {
  const { game, claim } = solution;
  const { instance } = game;
  const limit = Math.min(instance.maxSteps, MOST.stepsOfOne);
  function* optimalRun(index: number, pivots?: Pivot[]): Task<Run> {
    const run = new Run(instance);
    const strategy = new OptimalStrategy(solution, randomFor(0, index));
    if (pivots)
      strategy.onDecision = () => {
        const isCrash = game.move[strategy.action] < 0;
        pivots.push({ step: run.steps + Number(!isCrash), isCrash, stake: stakeOf(solution, strategy) });
      };
    yield* playOptimally(run, strategy, randomFor(0, index, 1), limit);
    return run;
  }
  const own = yield* sampled(claim, optimalRun, isOver);
  const typical: TypicalRun[] = [];
  for (const [label, { index, value, steps }] of choose(solution, own)) {
    const all: Pivot[] = [];
    const run = yield* optimalRun(index, all);
    // Holding a process back is one decision, however many steps it lasts.
    const isNew = ({ stake }: Pivot, i: number): boolean =>
      stake > 0 && Math.abs(stake - (all[i - 1]?.stake ?? 0)) > LEAST_STAKE * stake;
    const greatest = all.filter(isNew).sort((a, b) => b.stake - a.stake);
    const pivots = greatest.slice(0, PIVOTS).sort((a, b) => a.step - b.step);
    typical.push({ label, schedule: formatSchedule(run.tape.view()), steps, value, pivots });
  }
  if (instance.claims[claim].rule.chance === undefined) return { typical };

  const horizon = Math.max(1, typical[0]?.steps ?? limit);
  function* otherRun(index: number): Task<Run> {
    const run = new Run(instance);
    const strategy = beside.start(run, { random: randomFor(0, index), index, horizon, options: {} });
    yield* play(run, { name: beside.name, strategy, coins: randomFor(0, index, 1) }, limit);
    if (run.status === "running") run.stop("cut");
    return run;
  }
  const both = { optimal: own, [beside.name]: yield* sampled(claim, otherRun, isOver) };
  const byAdversary = Object.entries(both).flatMap(([name, runs]) =>
    runs.length > 0 ? [[name, histogramOf(runs)]] : [],
  );
  return { typical, distribution: { of: "value", byAdversary: Object.fromEntries(byAdversary) } };
}
