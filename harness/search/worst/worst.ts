// harness/search/worst/: guided search for the worst value of a bound.
// May import: model, run, search, search/shrink, search/campaign.
//
// It mutates schedules, and keeps a mutant that makes the metric
// worse or shows behaviour not seen before. It knows nothing of the algorithm, and no adversary has a part in it.

import type { Strategy } from "../../model/adversary.ts";
import { clock } from "../../model/basics/clock.ts";
import { UsageError } from "../../model/basics/errors.ts";
import { type Random, randomFor } from "../../model/basics/random.ts";
import { type Finding, overallVerdict, type WorstResult } from "../../model/result.ts";
import { choiceOf, isCrash, processOf } from "../../model/schedule.ts";
import type { Lasso } from "../../run/cycles/lasso.ts";
import { plural } from "../../run/describe.ts";
import { drive } from "../../run/driver.ts";
import { Instance } from "../../run/instance.ts";
import { isWorse, type Measurement, slackOf } from "../../run/marks.ts";
import { obstacleTo } from "../../run/play.ts";
import { Run } from "../../run/run.ts";
import { type Task, until } from "../../run/task.ts";
import { conduct } from "../campaign/conduct.ts";
import { Sampler } from "../campaign/sampler.ts";
import { findingInTime, Herald, type RawFinding, rawFindingOf } from "../finding.ts";
import { MemoryLimit } from "../memory.ts";
import {
  type Budget,
  type Controls,
  checkControls,
  checkCount,
  checkSeconds,
  Plan,
  type Timed,
  timed,
} from "../plan.ts";
import { DEFAULT_SHRINK_SECONDS, ShrinkBudget } from "../shrink/budget.ts";
import { shrink } from "../shrink/shrink.ts";
import { isJudged, lateNotes, verdictOn, worseOf } from "../verdict.ts";
import { mutate } from "./mutate.ts";
import { Behaviour, Novelty, shapeOf } from "./novelty.ts";

const DEFAULT_SECONDS = 10;
/** With no budget given, the search tries for this long to get past a bound that it has met. */
const AFTER_TIGHT_SECONDS = 2;
const POOL_SIZE = 128;
/** The chance that a schedule as good as the best, but of a known shape, joins them. */
const DRIFT = 0.25;
/** The pool holds fewer schedules when they are long. */
const POOL_DECISIONS = 20_000_000;

interface Genome {
  readonly decisions: readonly number[];
  readonly coinSeed: number;
}

/** Follows a genome where it can, and then goes on in random bursts. */
function following(
  run: Run,
  decisions: readonly number[],
  random: Random,
  horizon: number,
  behaviour: Behaviour,
): Strategy {
  const stay = 1 - 1 / random.scale(horizon);
  let at = 0;
  let choice = 0;
  return {
    next() {
      while (at < decisions.length) {
        const decision = decisions[at++];
        choice = choiceOf(decision);
        const plain = isCrash(decision) ? decision : processOf(decision);
        if (obstacleTo(run, plain) === undefined) return plain;
      }
      choice = random.int(1 << 20);
      const last = run.last?.process ?? -1;
      return run.isEnabled(last) && random.chance(stay) ? last : random.pick(run.enabled);
    },
    respond: (_, responses) => choice % responses.length,
    observe: (step) => behaviour.record(step),
  };
}

/** The claim to push: the one named, or the only bound. */
function targetOf(plan: Plan, instance: Instance): number {
  const bounds = new Instance(plan.algorithm, plan.variant, instance.values).claims
    .filter(({ rule }) => rule.direction && !rule.chance)
    .map(({ id }) => id);
  const id = plan.claim ?? (bounds.length === 1 ? bounds[0] : undefined);
  if (id !== undefined && bounds.includes(id)) return instance.claimIndex(id);
  if (bounds.length === 0)
    throw new UsageError(`${plan.algorithm.name} claims no bound here, so there is no worst value to search for.`);
  throw new UsageError(
    `${id ? `${id} is not a bound. ` : ""}Name the bound to push with --claim: ${bounds.join(", ")}.`,
  );
}

/** Shrinks each raw finding. A violation that turns up meanwhile joins them. */
function* findingsOf(raws: Map<string, RawFinding>, controls: Timed, herald: Herald): Task<Finding[]> {
  const findings = new Map<string, Finding>();
  const queue = [...raws.values()];
  for (const raw of queue) {
    const seconds = (controls.shrinkSeconds ?? DEFAULT_SHRINK_SECONDS) / (raw.kind === "witness" ? 4 : 1);
    const budget = new ShrinkBudget(seconds, controls.deadline);
    const shrunk = yield* shrink(raw, budget);
    const { stumbledOn } = budget;
    herald.tell(stumbledOn);
    const finding = yield* findingInTime(shrunk, controls.deadline);
    if (finding) findings.set(raw.claim, finding);
    if (stumbledOn === undefined || raws.get(stumbledOn.claim)?.kind === "violation") continue;
    raws.set(stumbledOn.claim, stumbledOn);
    queue.push(stumbledOn);
  }
  return [...findings.values()];
}

function* search(plan: Plan, options: Timed<Budget & Controls>): Task<WorstResult> {
  const started = clock.now();
  const elapsed = (): number => (clock.now() - started) / 1000;
  const sampler = new Sampler(plan);
  yield* sampler.checkup.beginBy(options);
  const { deadline } = options;
  const memory = new MemoryLimit();
  const herald = new Herald(options);
  const isSpent = (): boolean => deadline.isPast("finishing") || memory.exceeded() !== undefined;
  const arena = yield* until(sampler.arena(plan.space.home), isSpent);
  const instance = arena?.instance ?? plan.instance(plan.space.home);
  const target = targetOf(plan, instance.requireClaims());
  const { id, rule } = instance.claims[target];
  const random = randomFor(plan.seed);
  const { runs: most = Infinity, signal } = options;
  let seconds = options.seconds ?? (most === Infinity ? DEFAULT_SECONDS : Infinity);

  const elite: Genome[] = [];
  const novel: Genome[] = [];
  const keep = (pool: Genome[], genome: Genome): void => {
    const size = Math.max(1, Math.min(POOL_SIZE, Math.floor(POOL_DECISIONS / (1 + genome.decisions.length))));
    pool[pool.length < size ? pool.length : random.int(pool.length)] = genome;
  };
  const novelty = new Novelty();
  const raws = new Map<string, RawFinding>();
  const judged = instance.claims.map(() => 0);
  let best: Measurement | undefined;
  let shortfall: string | undefined;
  let unknown: string | undefined;
  let [runs, steps, isViolated] = [0, 0, false];
  let longest = 0;
  const noteViolations = (run: Run, lasso?: Lasso): void => {
    herald.tellOf(run, lasso);
    for (const [i, { violation }] of run.marks.entries()) {
      if (violation === undefined || (violation.cause === "cycle" && !lasso)) continue;
      raws.set(instance.claims[i].id, rawFindingOf(run, instance.claims[i].id, lasso) as RawFinding);
      isViolated = true;
    }
  };
  if (!arena && sampler.underWay) noteViolations(sampler.underWay);
  for (; arena && runs < most && !isViolated && !signal?.aborted && (runs === 0 || elapsed() < seconds); runs++) {
    const pool = random.chance(0.6) ? elite : novel;
    const parent = pool.length === 0 || random.chance(0.05) ? undefined : random.pick(pool);
    const decisions = parent ? mutate(parent.decisions, instance.procs, random) : [];
    const coinSeed = parent && random.chance(0.8) ? parent.coinSeed : random.int(2 ** 31);
    const run = new Run(instance);
    const behaviour = new Behaviour();
    const strategy = following(run, decisions, random, arena.horizon, behaviour);
    const played = yield* until(
      conduct(runs, arena, run, { name: "guided", strategy, coins: randomFor(coinSeed) }),
      () => {
        herald.tellOf(run);
        return isSpent();
      },
    );
    noteViolations(run, played?.lasso);
    if (played === undefined) {
      // As in a campaign, giving up a run of the usual length is like not starting it.
      if (run.steps > 4 * longest && !signal?.aborted)
        shortfall ??= memory.reason ?? `--time ran out in a run of over ${plural(run.steps, "step")}`;
      break;
    }
    const { lasso, hint, isPrefix } = played;
    longest = Math.max(longest, run.steps);
    sampler.checkup.review(run);
    steps += run.steps;
    if (run.status === "cut" && !isPrefix)
      shortfall ??= `a run hit the limit of ${plural(run.steps, "step")} (--max-steps)${hint ? `. ${hint.slice(0, -1)}` : ""}`;
    instance.claims.forEach((claim, i) => {
      judged[i] += Number(isJudged(claim.rule, run.marks[i], run.status === "ended"));
    });

    const { worst } = run.marks[target];
    unknown ??= run.marks[target].unknown;
    const genome = (): Genome => ({ decisions: [...run.tape.copy()], coinSeed });
    const isNearBest = worst !== undefined && Math.abs(worst.value - (best ?? worst).value) <= 1;
    const isNewShape = isNearBest && novelty.add(shapeOf(run, worst.value));
    if (behaviour.addTo(novelty) || isNewShape) keep(novel, genome());
    if (worst === undefined || (best && isWorse(rule.direction, best.value, best.bound, worst))) continue;
    if (isWorse(rule.direction, worst.value, worst.bound, best)) {
      best = worst;
      elite.length = 0;
      const witness = rawFindingOf(run, id, lasso);
      if (witness) raws.set(id, witness);
      const isOpenEnded = options.seconds === undefined && most === Infinity;
      if (isOpenEnded && worst.value === worst.bound) seconds = Math.min(seconds, elapsed() + AFTER_TIGHT_SECONDS);
    }
    if (isNewShape || elite.length === 0 || random.chance(DRIFT)) keep(elite, genome());
    options.onProgress?.({ count: runs, steps, violated: 0, fraction: Math.max(elapsed() / seconds, runs / most) });
  }
  if (signal?.aborted) shortfall ??= `interrupted after ${plural(runs, "run")}`;

  const warnings = yield* sampler.checkup.endBy(options);
  shortfall ??=
    memory.reason ??
    (runs === 0 && !isViolated ? `${deadline.reason}, before any run had ended` : sampler.checkup.shortfall);
  const findings = yield* findingsOf(raws, options, herald);
  const own = findings.find((finding) => finding.claim === id);
  const furthest = worseOf(rule.direction, best, own);
  const claims = instance.claims.flatMap((claim, i) => {
    const finding = findings.find((found) => found.claim === claim.id && found.kind === "violation");
    if (i !== target && !finding) return [];
    const violation = finding && { cause: raws.get(claim.id)?.cause, message: finding.message };
    const worst = i === target ? furthest : finding;
    return verdictOn(claim, {
      violation,
      worst,
      runs: judged[i],
      tested: worst !== undefined,
      reached: false,
      unknown,
      shortfall,
      exhaustive: false,
    });
  });
  const { value = 0, bound = Infinity } = furthest ?? {};
  return {
    command: "worst",
    algorithm: plan.algorithm.name,
    variant: plan.variant,
    params: instance.values,
    adversary: "guided",
    seed: plan.seed,
    runs,
    steps,
    verdict: overallVerdict(claims, shortfall),
    claims,
    findings,
    notes: [...(shortfall ? [`Budget spent: ${shortfall}.`] : []), ...warnings, ...lateNotes(findings, deadline)],
    seconds: elapsed(),
    ...(Number.isFinite(bound) && { gap: slackOf(rule.direction, value, bound) }),
  };
}

export function runWorst(plan: Plan, options: Budget & Controls = {}): Promise<WorstResult> {
  checkCount("runs", options.runs, 1);
  checkSeconds("time", options.seconds);
  checkControls(options);
  // Here the claim is what to push, so a throw or a deadlock on the way is still reported.
  const guarded = new Plan(plan.algorithm, [], { ...plan.settings, seed: plan.seed, keepsImplicit: true });
  return drive(search(guarded, timed(options)), options.watchdog);
}
