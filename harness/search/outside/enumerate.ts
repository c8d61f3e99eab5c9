// Every run of an instance, each played from its start. It takes nothing on trust, and so fits only small instances.
import { clock } from "../../model/basics/clock.ts";
import { type ClaimResult, type ExploreResult, type Finding, MAX_OUTPUTS, overallVerdict } from "../../model/result.ts";
import { type Decision, processOf, sizeOf, stepOf } from "../../model/schedule.ts";
import { canonical } from "../../model/values/values.ts";
import type { Instance } from "../../run/instance.ts";
import { FINISHED } from "../../run/judges.ts";
import { isWorse, Mark } from "../../run/marks.ts";
import { optionCount, take } from "../../run/play.ts";
import { Run } from "../../run/run.ts";
import { isDue, type Task, until } from "../../run/task.ts";
import { findingInTime, Herald, type RawFinding, rawFindingOf } from "../finding.ts";
import { MemoryLimit } from "../memory.ts";
import type { Timed } from "../plan.ts";
import { DEFAULT_SHRINK_SECONDS, ShrinkBudget } from "../shrink/budget.ts";
import { shrink } from "../shrink/shrink.ts";
import { isJudged, isTested, lateNotes, verdictOn, worseOf } from "../verdict.ts";
import { playAtRandom } from "./trials.ts";

export interface EnumerationOptions extends Timed {
  /** The steps of all runs together. */
  readonly steps: number;
  /** The steps of one run. */
  readonly maxSteps: number;
  /** In megabytes. */
  readonly maxMemory?: number;
  /** What to say if the runs are too many. */
  readonly shortfall: string;
  /** What to say of a probability or an expectation, which single runs cannot decide. */
  readonly unsolved: string;
}

class Enumeration {
  runs = 0;
  steps = 0;
  longest = 0;
  readonly outcomes = new Map<string, readonly unknown[]>();
  readonly claims: { readonly mark: Mark; raw?: RawFinding; runs: number; tested: boolean }[];
  private current: Run | undefined;

  constructor(
    private readonly instance: Instance,
    private readonly herald: Herald,
  ) {
    this.claims = instance.claims.map(() => ({ mark: new Mark(), runs: 0, tested: false }));
  }

  /** Depth first. True if it has played them all. */
  *playAll(maxSteps: number, isOver: () => boolean): Task<boolean> {
    const path: { moves: Decision[]; counted: number }[] = [];
    do {
      const run = this.begin();
      for (let at = 0; run.status === "running" && run.steps < maxSteps; at++) {
        path[at] ??= { moves: movesOf(run), counted: -1 };
        const point = path[at];
        const [move] = point.moves;
        if (move === STOP) {
          for (const process of [...run.enabled]) run.crash(process);
          continue;
        }
        // Only the step that is about to be taken is asked for its responses, since a transition may keep count.
        const process = processOf(move);
        const more = point.counted === process ? 0 : optionCount(run, process) - 1;
        point.moves = [
          move,
          ...Array.from({ length: more }, (_, i) => stepOf(process, i + 1)),
          ...point.moves.slice(1),
        ];
        point.counted = process;
        take(run, move);
        if (isDue()) yield;
      }
      this.record();
      if (run.status === "cut") return false;
      while (path.length > 0 && path[path.length - 1].moves.length === 1) path.pop();
      path.at(-1)?.moves.shift();
      yield;
    } while (path.length > 0 && !isOver());
    return path.length === 0;
  }

  begin(): Run {
    this.current = new Run(this.instance);
    return this.current;
  }

  /** Records the run that was begun last, as far as it has come. */
  record(): void {
    const run = this.current;
    this.current = undefined;
    if (run === undefined) return;
    if (run.status === "running") run.stop("cut");
    this.herald.tellOf(run);
    this.runs++;
    this.steps += run.steps;
    this.longest = Math.max(this.longest, run.steps);
    if (run.phases.every((phase) => phase === FINISHED)) this.outcomes.set(canonical(run.outputs, true), run.outputs);
    run.marks.forEach((mark, i) => {
      const { id, rule } = this.instance.claims[i];
      const own = this.claims[i];
      own.runs += Number(isJudged(rule, mark, run.status === "ended"));
      own.tested ||= isTested(rule, mark, run.status === "ended");
      own.mark.reached ||= mark.reached;
      own.mark.unknown ??= mark.unknown;
      const { violation, worst } = mark;
      const isWorst = worst !== undefined && isWorse(rule.direction, worst.value, worst.bound, own.mark.worst);
      if (isWorst) own.mark.worst = worst;
      if (own.raw?.kind === "violation") {
        if (violation && sizeOf(run.tape.copy(0, violation.at))[0] < sizeOf(own.raw.prefix)[0])
          own.raw = rawFindingOf(run, id);
      } else if (violation || (isWorst && worst.value === worst.bound)) own.raw = rawFindingOf(run, id);
    });
  }
}

/** Crashes all that could step. A crash at any earlier point only keeps its process from stepping, as this order does. */
const STOP = Number.POSITIVE_INFINITY;

function movesOf(run: Run): Decision[] {
  const steps = run.enabled.map((process) => stepOf(process, 0));
  return run.enabled.length <= run.crashesLeft ? [...steps, STOP] : steps;
}

export function* enumerate(instance: Instance, options: EnumerationOptions): Task<ExploreResult> {
  const { maxSteps, deadline } = options;
  const started = clock.now();
  const all = new Enumeration(instance, new Herald(options));
  const memory = new MemoryLimit(options.maxMemory);
  const isLate = (share: number): boolean =>
    clock.now() - started >= share * (deadline.endOf("checking") - started) || memory.exceeded() !== undefined;
  const isPast = (share: number): boolean => all.steps > share * options.steps || isLate(share);
  const complete =
    (yield* until(
      all.playAll(maxSteps, () => isPast(0.8)),
      () => isLate(1),
    )) ?? false;
  all.record();
  // The first runs of a depth-first order are all alike, so the rest of the budget goes to random ones.
  for (let index = 0; !complete && index < 5000 && !isPast(1); index++) {
    yield* playAtRandom(all.begin(), index, maxSteps, () => isLate(1));
    all.record();
    yield;
  }
  const shortfall = complete ? undefined : (memory.reason ?? options.shortfall);
  const findings: Finding[] = [];
  const claims: ClaimResult[] = [];
  for (const [i, claim] of instance.claims.entries()) {
    const { mark, raw, runs, tested } = all.claims[i];
    if (claim.rule.chance) {
      const chance = { of: claim.rule.chance.of, decided: false };
      claims.push({
        id: claim.id,
        verdict: "inconclusive",
        runs: 0,
        cause: "budget",
        message: options.unsolved,
        chance,
      });
      continue;
    }
    const budget = new ShrinkBudget(options.shrinkSeconds ?? DEFAULT_SHRINK_SECONDS, deadline);
    const finding = raw && (yield* findingInTime(yield* shrink(raw, budget), deadline));
    const violation = finding?.kind === "violation" ? { cause: raw?.cause, message: finding.message } : undefined;
    if (finding) findings.push(violation && complete ? { ...finding, shortest: true } : finding);
    const worst = worseOf(claim.rule.direction, mark.worst, finding);
    claims.push(...verdictOn(claim, { ...mark, violation, worst, runs, tested, shortfall, exhaustive: true }));
  }
  const { outcomes } = all;
  return {
    command: "explore",
    algorithm: instance.algorithm.name,
    variant: instance.variant,
    params: instance.values,
    adversary: "exhaustive",
    seed: 0,
    runs: all.runs,
    steps: all.steps,
    verdict: overallVerdict(claims, shortfall),
    claims,
    findings,
    notes: [...(shortfall ? [`Budget spent: ${shortfall}.`] : []), ...lateNotes(findings, deadline)],
    seconds: (clock.now() - started) / 1000,
    states: all.runs,
    complete,
    outcomes: outcomes.size,
    ...(complete && { longestRun: all.longest }),
    missChance: 0,
    checkpoints: "none",
    captured: "none",
    ...(outcomes.size <= MAX_OUTPUTS && { outputs: [...outcomes.keys()].sort().map((key) => outcomes.get(key) ?? []) }),
  };
}
