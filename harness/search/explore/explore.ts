// harness/search/explore/: exhaustive search: the traversals, cycles, and audits of what it takes on trust.
// May import: model, compile, run, search, search/shrink, search/outside, search/explore/states,
// search/explore/chance, search/explore/flat, search/explore/mdp.

import type { Gap } from "../../compile/capture/capture.ts";
import { captureOf, describeGap, TWIN_SCRIPT } from "../../compile/capture/capture.ts";
import { UsageError } from "../../model/basics/errors.ts";
import { LIMITS } from "../../model/basics/limits.ts";
import { type ExploreResult, type Finding, MAX_OUTPUTS, overallVerdict } from "../../model/result.ts";
import { drive } from "../../run/driver.ts";
import { Instance, NO_THROW } from "../../run/instance.ts";
import { describeMeasurement } from "../../run/marks.ts";
import { retrace } from "../../run/play.ts";
import { Run } from "../../run/run.ts";
import { follow } from "../../run/tape.ts";
import { done, type Task, until } from "../../run/task.ts";
import { findingInTime, Herald, type RawFinding } from "../finding.ts";
import { safeguard } from "../outside/safeguard.ts";
import { type Controls, checkControls, checkCount, checkSeconds, type Plan, type Timed, timed } from "../plan.ts";
import { DEFAULT_SHRINK_SECONDS, ShrinkBudget } from "../shrink/budget.ts";
import { shrink } from "../shrink/shrink.ts";
import { exploredRuns, lateNotes, THROWS_LEFT_OUT, verdictOn, worseOf } from "../verdict.ts";
import { auditCheckpoints, warmUp } from "./audit.ts";
import { type ChanceOptions, judgeChances } from "./chance/judge.ts";
import { type ExploreBudget, Limits } from "./limits.ts";
import { judgeCycles, leavesClaimsOpen } from "./liveness.ts";
import { heralding, realize } from "./realize.ts";
import { releaseTables } from "./reclaim.ts";
import { BrokenAssumption } from "./states/assumptions.ts";
import { missChance } from "./states/fingerprint.ts";
import type { Edge } from "./states/graph.ts";
import { Machine } from "./states/machine.ts";
import type { Pass } from "./states/pass.ts";
import { decisionsOf } from "./states/pass.ts";
import type { TraversalOptions } from "./traversal.ts";
import { Traversal } from "./traversal.ts";

export interface ExploreOptions extends ExploreBudget, Controls, ChanceOptions, Pick<TraversalOptions, "treatAs"> {
  /** The threads that a large search may use; 1 unless given. */
  readonly workers?: number;
  /** Ends the search at its first violation, which need not be a shortest one. */
  readonly stopsAtViolation?: boolean;
  /** The partial-order reduction; on unless false. */
  readonly reduce?: boolean;
  /** The capture of local states; on unless false. */
  readonly capture?: boolean;
}

const LONGEST_PUMP = 1_000_000;

/** Records the worst value of each total: the longest path or, past a cycle, as many laps as break the bound. */
function judgeTotals(machine: Machine, pass: Pass): void {
  const { instance, marks } = machine;
  instance.totals.forEach((claim, i) => {
    const { id, rule } = instance.claims[claim];
    const bound = rule.total?.bound ?? Infinity;
    const costOf = (edges: readonly Edge[]): number => edges.reduce((sum, { costs }) => sum + costs[i], 0);
    const loop = pass.loops.find(({ lap }) => costOf(lap) > 0);
    const laps = loop ? Math.max(0, Math.floor((bound - costOf(loop.prefix)) / costOf(loop.lap)) + 1) : Infinity;
    let value: number;
    if (pass.loops.length === 0 && pass.shortfall === undefined && pass.longest(1 + i) < 2 ** 31 - 1) {
      value = pass.longest(1 + i);
      machine.worstPaths[claim] = pass.longestPath(1 + i);
    } else if (loop && laps * loop.lap.length <= LONGEST_PUMP) {
      value = costOf(loop.prefix) + laps * costOf(loop.lap);
      machine.worstPaths[claim] = Int32Array.from(
        decisionsOf([...loop.prefix, ...new Array(laps).fill(loop.lap).flat()]),
      );
    } else {
      if (bound < Infinity)
        marks[claim].unknown ??=
          pass.shortfall ?? "its worst value is too large, or unbounded, since a run can go on for ever";
      return;
    }
    marks[claim].worst = { value, bound };
    if (value <= bound) return;
    marks[claim].violation = {
      cause: "bound",
      message: describeMeasurement(id, rule.direction, { value, bound }),
      at: 0,
    };
    machine.violating[claim] = machine.worstPaths[claim];
  });
}

function exploredInstance({ algorithm, variant, space, claim }: Plan): Instance {
  if (algorithm.claims.some(({ id, sampledOnly }) => sampledOnly && id === claim))
    throw new UsageError(`explore does not judge ${claim}, which is measured on sampled runs. Use a campaign.`);
  const claims = algorithm.claims.filter(({ sampledOnly }) => !sampledOnly);
  return new Instance({ ...algorithm, claims }, variant, space.home, claim).requireClaims();
}

/** Explores on captured states or, should those turn out not to be trustworthy, on histories. */
function* searchStates(plan: Plan, instance: Instance, options: Timed<ExploreOptions>): Task<ExploreResult> {
  if (instance.procs > LIMITS.exploredProcs)
    throw new UsageError(`explore takes at most ${LIMITS.exploredProcs} processes, not ${instance.procs}.`);
  const limits = new Limits(options);
  const herald = new Herald(options);
  // A real start comes first: it gives the line of any slip there, and `memory` may set what the processes close over.
  new Run(instance);
  let gap = options.capture === false ? undefined : captureOf(instance.algorithm).gap;
  for (let mergesStart = true; ; ) {
    let machine: Machine | undefined;
    try {
      machine = new Machine(instance, { captures: gap === undefined && options.capture !== false, mergesStart });
      return yield* heralding(machine, herald, searchWith(machine, plan, options, limits, herald, gap));
    } catch (error) {
      // A twin has no lines, so an error in one is made again in the user's own code.
      if (machine && String((error as Error)?.stack).includes(TWIN_SCRIPT))
        yield* retrace(new Run(instance), machine.decisions());
      if (!(error instanceof BrokenAssumption)) throw error;
      if (error.gap) gap = error.gap;
      else mergesStart = false;
    }
  }
}

function* searchWith(
  machine: Machine,
  plan: Plan,
  options: ExploreOptions,
  limits: Limits,
  herald: Herald,
  lost: Gap | undefined,
): Task<ExploreResult> {
  const { instance } = machine;
  const maxSteps = plan.maxSteps(instance);
  follow(machine);
  const { deadline } = limits;
  const isWarm = yield* until(done(warmUp(machine, maxSteps)), () => limits.isOver);
  const unchecked = isWarm ? undefined : limits.overdue();
  machine.rewind(0);
  follow(machine);

  const traversal = new Traversal(machine, limits, {
    reduce: options.reduce ?? true,
    maxSteps,
    isStepLimitGiven: plan.settings.maxSteps !== undefined,
    goesOn: options.maxStates !== undefined,
    stopsAtViolation: options.stopsAtViolation,
    workers: options.workers ?? 1,
    treatAs: options.treatAs,
  });
  const pass = yield* traversal.search((met) => leavesClaimsOpen(machine, met, limits, herald));
  const { outcomes, loops, size } = pass;
  const { ends } = machine;
  const longestRun = pass.shortfall === undefined && loops.length === 0 ? pass.longest(0) : undefined;
  judgeTotals(machine, pass);
  const shortest = options.stopsAtViolation ? new Set<number>() : yield* traversal.findShortest(pass);
  machine.outside?.check();
  machine.checkAssumptions();
  const mayPass = pass.shortfall === undefined || instance.claims.some(({ rule }) => rule.reachability);
  const checkpoints = yield* deadline.within("checking", auditCheckpoints(machine, !mayPass));
  const shortfall =
    pass.shortfall ?? unchecked ?? (checkpoints ? undefined : `${deadline.reason}, before the states were audited`);
  const livelocks =
    loops.length > 0
      ? yield* judgeCycles(machine, pass, limits, herald, () => traversal.graph())
      : new Map<number, RawFinding>();
  const chances = yield* judgeChances(machine, limits, shortfall, livelocks, options);

  machine.checkAssumptions();

  const findings: Finding[] = [];
  const claims = [];
  for (const [i, claim] of instance.claims.entries()) {
    const solved = chances.get(i);
    if (solved) {
      claims.push(solved);
      continue;
    }
    const real = realize(machine, i, maxSteps);
    const raw = livelocks.get(i) ?? (yield* machine.marks[i].violation ? real : deadline.within("shrinking", real));
    const budget = new ShrinkBudget(
      (options.shrinkSeconds ?? DEFAULT_SHRINK_SECONDS) / (raw?.kind === "witness" ? 8 : 1),
      deadline,
    );
    const finding = raw && (yield* findingInTime(yield* shrink(raw, budget), deadline));
    if (finding) findings.push(shortest.has(i) ? { ...finding, shortest: true } : finding);
    const { unknown } = machine.marks[i];
    // A state that is reached by way of a merge may not be real, until that is audited.
    const reached = machine.marks[i].reached && checkpoints !== undefined;
    const worst = worseOf(claim.rule.direction, machine.marks[i].worst, finding);
    const violation = finding?.kind === "violation" ? { cause: raw?.cause, message: finding.message } : undefined;
    const tested =
      claim.rule.total !== undefined ||
      (claim.rule.direction ? worst !== undefined : !claim.rule.onEnd || machine.ends > 0);
    const runs = exploredRuns(claim.rule, machine.marks[i], ends, size);
    claims.push(...verdictOn(claim, { runs, violation, worst, unknown, reached, tested, shortfall, exhaustive: true }));
  }
  const opaque = machine.automata.find(({ gap }) => gap);
  const gap = lost ?? opaque?.gap;
  const isEndless = loops.length > 0 && !deadline.isPast("shrinking") && livelocks.size === 0 && chances.size === 0;
  return {
    command: "explore",
    algorithm: plan.algorithm.name,
    variant: plan.variant,
    params: instance.values,
    adversary: "exhaustive",
    seed: 0,
    runs: ends,
    steps: pass.transitions,
    verdict: overallVerdict(claims, shortfall),
    claims,
    findings,
    notes: [
      shortfall && `Budget spent: ${shortfall}.`,
      pass.hint,
      shortfall && gap && describeGap(opaque?.process, gap),
      machine.hasThrown && instance.claimIndex(NO_THROW) < 0 && THROWS_LEFT_OUT,
      isEndless && "Some schedules go on for ever, in cycles that violate no claim. The verdicts cover them.",
      ...lateNotes(findings, deadline),
    ].filter((note) => typeof note === "string"),
    seconds: limits.seconds,
    states: size,
    complete: shortfall === undefined,
    outcomes: outcomes.size,
    ...(longestRun !== undefined && { longestRun }),
    missChance: missChance(size),
    checkpoints: checkpoints ?? "sampled",
    captured: machine.outside === undefined ? "none" : opaque ? "some" : "all",
    ...(outcomes.size <= MAX_OUTPUTS && { outputs: [...outcomes.keys()].sort().map((key) => outcomes.get(key) ?? []) }),
  };
}

export function* search(plan: Plan, given: ExploreOptions): Task<ExploreResult> {
  const options = timed(given);
  const instance = exploredInstance(plan);
  return yield* safeguard(plan, instance, options, searchStates(plan, instance, options));
}

/** Every schedule, crash, coin and allowed response of one instance. */
export function runExplore(plan: Plan, options: ExploreOptions = {}): Promise<ExploreResult> {
  checkCount("max-states", options.maxStates, 1);
  checkCount("max-memory", options.maxMemory, 1);
  checkCount("workers", options.workers, 1, LIMITS.workers);
  checkSeconds("time", options.seconds);
  checkControls(options);
  return drive(search(plan, options), options.watchdog).finally(releaseTables);
}
