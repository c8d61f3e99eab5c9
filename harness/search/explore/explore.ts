// harness/search/explore/: exhaustive search: the traversals, cycles, and audits of what it takes on trust.
// May import: model, run, search, search/shrink, search/explore/states.
import { UsageError } from "../../model/basics/errors.ts";
import { LIMITS } from "../../model/basics/limits.ts";
import { randomFor } from "../../model/basics/random.ts";
import { type ExploreResult, type Finding, MAX_OUTPUTS, overallVerdict } from "../../model/result.ts";
import { drive } from "../../run/driver.ts";
import { Instance } from "../../run/instance.ts";
import { describeMeasurement } from "../../run/marks.ts";
import { advance, retrace } from "../../run/play.ts";
import { Run } from "../../run/run.ts";
import { follow } from "../../run/tape.ts";
import type { Task } from "../../run/task.ts";
import { findingOf, type RawFinding, rawFindingOf, unrepeatable } from "../finding.ts";
import { type Controls, checkControls, checkCount, checkSeconds, type Plan } from "../plan.ts";
import { DEFAULT_SHRINK_SECONDS, ShrinkBudget } from "../shrink/budget.ts";
import { shrink } from "../shrink/shrink.ts";
import { verdictOn, worseOf } from "../verdict.ts";
import { auditCheckpoints, warmUp } from "./audit.ts";
import { BreadthFirst } from "./breadth-first.ts";
import { DepthFirst } from "./depth-first.ts";
import { type ExploreBudget, Limits } from "./limits.ts";
import { decisionsOf, judgeCycles } from "./liveness.ts";
import { missChance } from "./states/fingerprint.ts";
import { Machine } from "./states/machine.ts";

export interface ExploreOptions extends ExploreBudget, Controls {
  /** The partial-order reduction; on unless false. */
  readonly reduce?: boolean;
}

/** Unless `maxStates` is given, so many states are spent on the other claims once one is violated. */
const AFTER_VIOLATION = 1_000_000;
/** States spent on a shortest counterexample, and on a shallow one that a cut search may have missed. */
const SHORTEST = 3_000_000;
const SHALLOW = 100_000;
const LONGEST_PUMP = 1_000_000;

/** Records the worst value of each total: the longest path or, past a cycle, as many laps as break the bound. */
function judgeTotals(machine: Machine, pass: DepthFirst): void {
  const { instance, marks } = machine;
  instance.totals.forEach((claim, i) => {
    const { id, rule } = instance.claims[claim];
    const bound = rule.total?.bound ?? Infinity;
    const costOf = (edges: (typeof pass.loops)[number]["lap"]): number =>
      edges.reduce((sum, { costs }) => sum + costs[i], 0);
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

/** Searches again, breadth first, for the violations that are known or, if the search was cut, for any. */
function* findShortest(machine: Machine, limits: Limits, { shortfall, cutAt }: DepthFirst): Task<Set<number>> {
  const { marks, instance } = machine;
  const wanted = marks.flatMap(({ violation }, claim) => (violation && !instance.totals.includes(claim) ? claim : []));
  if (wanted.length === 0 && shortfall === undefined) return new Set();
  const known = marks.map(({ violation }) => violation);
  for (const claim of wanted) if ((known[claim]?.at ?? 0) > 0) marks[claim].violation = undefined;
  limits.allow(2);
  const isDone = (): boolean =>
    wanted.length > 0
      ? wanted.every((claim) => marks[claim].violation)
      : machine.depth >= cutAt || marks.some(({ violation }) => violation);
  yield* new BreadthFirst(machine, limits).search(wanted.length > 0 ? SHORTEST : SHALLOW, isDone);
  const shortest = new Set(
    marks.flatMap(({ violation }, claim) => (violation && !instance.totals.includes(claim) ? claim : [])),
  );
  for (const claim of wanted) marks[claim].violation ??= known[claim];
  return shortest;
}

/** Plays a path of the machine as a real run. A witness has to end, so it is played on to some end. */
function* realize(machine: Machine, claim: number, maxSteps: number): Task<RawFinding | undefined> {
  const { instance } = machine;
  const { violation, worst } = machine.marks[claim];
  const path = violation
    ? machine.violating[claim]
    : worst?.value === worst?.bound
      ? machine.worstPaths[claim]
      : undefined;
  if (path === undefined) return undefined;
  const run = new Run(instance);
  yield* retrace(run, path);
  const random = randomFor(0);
  if (!violation)
    advance(
      run,
      { name: "explore", strategy: { next: () => random.pick(run.enabled) }, coins: random },
      Math.min(maxSteps, run.steps + 100_000),
    );
  if (run.status === "running") run.stop("cut");
  const raw = rawFindingOf(run, instance.claims[claim].id);
  if (violation && raw?.kind !== "violation") throw unrepeatable(instance, instance.claims[claim].id);
  return raw;
}

function exploredInstance({ algorithm, variant, space, claim }: Plan): Instance {
  if (algorithm.claims.some(({ id, sampledOnly }) => sampledOnly && id === claim))
    throw new UsageError(`explore does not judge ${claim}, which is measured on sampled runs. Use a campaign.`);
  const claims = algorithm.claims.filter(({ sampledOnly }) => !sampledOnly);
  return new Instance({ ...algorithm, claims }, variant, space.home, claim).requireClaims();
}

function* search(plan: Plan, options: ExploreOptions): Task<ExploreResult> {
  const instance = exploredInstance(plan);
  if (instance.procs > LIMITS.exploredProcs)
    throw new UsageError(`explore takes at most ${LIMITS.exploredProcs} processes, not ${instance.procs}.`);
  const limits = new Limits(options);
  const maxSteps = plan.maxSteps(instance);
  follow({ instance, tape: { length: 0, copy: () => new Int32Array() } });
  const machine = new Machine(instance);
  follow(machine);
  yield* warmUp(machine, maxSteps);

  const passOptions = {
    reduce: options.reduce ?? true,
    maxSteps,
    stopsAtSpin: plan.settings.maxSteps === undefined && plan.algorithm.maxSteps === undefined,
    statesAfterViolation: options.maxStates ?? AFTER_VIOLATION,
  };
  let pass: DepthFirst;
  do {
    pass = new DepthFirst(machine, limits, passOptions);
    yield* pass.search();
  } while (machine.betrayed && pass.shortfall === undefined);
  const { shortfall, outcomes, loops, table } = pass;
  const { ends } = machine;
  const longestRun = shortfall === undefined && loops.length === 0 ? pass.longest(0) : undefined;
  judgeTotals(machine, pass);
  const shortest = yield* findShortest(machine, limits, pass);
  const checkpoints = yield* auditCheckpoints(machine);
  const livelocks = loops.length > 0 ? yield* judgeCycles(machine, pass, limits) : new Map<number, RawFinding>();

  const findings: Finding[] = [];
  const claims = [];
  for (const [i, claim] of instance.claims.entries()) {
    const raw = livelocks.get(i) ?? (yield* realize(machine, i, maxSteps));
    const budget = new ShrinkBudget(
      (options.shrinkSeconds ?? DEFAULT_SHRINK_SECONDS) / (raw?.kind === "witness" ? 8 : 1),
      options.signal,
    );
    const finding = raw && (yield* findingOf(yield* shrink(raw, budget)));
    if (finding) findings.push(shortest.has(i) ? { ...finding, shortest: true } : finding);
    const { unknown, reached } = machine.marks[i];
    const worst = worseOf(claim.rule.direction, machine.marks[i].worst, finding);
    const violation = finding?.kind === "violation" ? { cause: raw?.cause, message: finding.message } : undefined;
    const tested =
      claim.rule.total !== undefined ||
      (claim.rule.direction ? worst !== undefined : !claim.rule.onEnd || machine.ends > 0);
    claims.push(...verdictOn(claim, { violation, worst, unknown, reached, tested, shortfall, exhaustive: true }));
  }
  const isEndless = loops.length > 0 && livelocks.size === 0;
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
      isEndless && "Some schedules go on for ever, in cycles that violate no claim. The verdicts cover them.",
    ].filter((note) => typeof note === "string"),
    seconds: limits.seconds,
    states: table.size,
    complete: shortfall === undefined,
    outcomes: outcomes.size,
    ...(longestRun !== undefined && { longestRun }),
    missChance: missChance(table.size),
    checkpoints,
    ...(outcomes.size <= MAX_OUTPUTS && { outputs: [...outcomes.keys()].sort().map((key) => outcomes.get(key) ?? []) }),
  };
}

/** Every schedule, crash, coin and allowed response of one instance. */
export function runExplore(plan: Plan, options: ExploreOptions = {}): Promise<ExploreResult> {
  checkCount("max-states", options.maxStates, 1);
  checkCount("max-memory", options.maxMemory, 1);
  checkSeconds("time", options.seconds);
  checkControls(options);
  return drive(search(plan, options), options.watchdog);
}
