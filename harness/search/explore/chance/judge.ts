// From solutions to verdicts.
import type { Adversary } from "../../../model/adversary.ts";
import type { ClaimResult } from "../../../model/result.ts";
import type { CheckedClaim } from "../../../run/instance.ts";
import type { Task } from "../../../run/task.ts";
import { Spent } from "../mdp/mdp.ts";
import type { Machine } from "../states/machine.ts";
import type { Allowance } from "../states/pass.ts";
import { gameOf, paceOf } from "./game.ts";
import { trapsFor } from "./havens.ts";
import { portraitOf } from "./portrait.ts";
import { type Solution, solveClaim } from "./solution.ts";

export interface ChanceOptions {
  /** With it, each result shows runs of the worst adversary, beside those of this one. */
  readonly beside?: Adversary;
  /** Gets the solution of each claim that has one. `almostSurely` progress is then solved even if it holds. */
  readonly onSolved?: (solution: Solution) => void;
}

/** An interval gives a value only if it is narrower than this share of it. */
const PRECISION = 1e-6;

/** The number in an interval that has the fewest digits. */
function simplestIn([low, high]: readonly [number, number]): number {
  const middle = (low + high) / 2;
  for (let digits = 1; digits < 17; digits++) {
    const rounded = Number(middle.toPrecision(digits));
    if (rounded >= low && rounded <= high) return rounded;
  }
  return middle;
}

/** What every result for a claim on a probability or an expectation has. */
export function headingOf({ id, source, says, rule }: CheckedClaim): Omit<ClaimResult, "verdict"> {
  const bound = rule.chance?.bound;
  return {
    id,
    runs: 0,
    ...(rule.chance && { direction: rule.direction }),
    ...(Number.isFinite(bound) && { bound }),
    ...(source && { source }),
    ...(says && { says }),
  };
}

function rulingOn({ rule }: CheckedClaim, interval: readonly [number, number]): Omit<ClaimResult, "id" | "runs"> {
  const { of, bound } = rule.chance as NonNullable<typeof rule.chance>;
  const [low, high] = interval;
  const isLower = rule.direction === "at-least";
  // Graph searches find every 0 and every probability 1, so any other value differs from them, however little.
  const missesExtreme = low < high && (isLower ? of === "probability" && bound === 1 : bound === 0);
  const isViolated = missesExtreme || (isLower ? high < bound : low > bound);
  const what = of === "total" ? "the expected total" : "the probability";
  const against = `, against the bound of ${isLower ? "at least" : "at most"} ${bound}`;
  const chance = { of, decided: true };
  if (low === Infinity) {
    const why = isLower
      ? "under every adversary, some runs go on for ever at a cost"
      : "an adversary can keep a run going at a cost for as long as it likes";
    const message = `${what} has no bound: ${why}`;
    return isViolated
      ? { verdict: "violated", cause: "bound", message, unbounded: true, chance }
      : { verdict: "pass", message, unbounded: true, chance };
  }
  const isPrecise = high - low <= PRECISION * low;
  const tight = !isViolated && low <= bound && bound <= high;
  const worst = tight ? bound : simplestIn(interval);
  const value = { ...(isPrecise && { worst }), ...(isPrecise && Number.isFinite(bound) && { tight }), interval };
  if (isViolated) {
    const apart = isLower ? "less than 1" : "more than 0";
    const reach = low <= bound && bound <= high ? apart : isPrecise ? worst : `between ${low} and ${high}`;
    return {
      verdict: "violated",
      cause: "bound",
      message: `an adversary makes ${what} ${reach}${against}`,
      ...value,
      chance,
    };
  }
  if (isPrecise) return { verdict: "pass", ...value, chance };
  return {
    verdict: "inconclusive",
    cause: "budget",
    message: `floating-point numbers cannot pin ${what} down: it is too small, or runs are too long`,
    ...(high < Infinity && { interval }),
    chance: { of, decided: false },
  };
}

/** Gives the reason if a limit ends the task. */
function* within<T>(task: Task<T>): Task<T | Spent> {
  try {
    return yield* task;
  } catch (error) {
    if (error instanceof Spent) return error;
    throw error;
  }
}

/** Marks an `almostSurely` progress claim as violated, or as unknown at a limit; leaves it alone if it holds. */
export function* decideAlmostSurely(machine: Machine, limits: Allowance, claim: number): Task<void> {
  const game = yield* within(gameOf(machine, limits));
  const traps = game instanceof Spent ? game : yield* within(trapsFor(game, claim, paceOf(limits)));
  const mark = machine.marks[claim];
  if (traps instanceof Spent) mark.unknown ??= traps.message;
  else if (traps.length > 0) {
    const who = traps[0].victim === undefined ? "every process" : `p${traps[0].victim}`;
    const message = `an adversary can keep ${who} from making progress for ever, however the coins fall. No single schedule shows it; --adv optimal --claim ${machine.instance.claims[claim].id} plays the strategy`;
    mark.violation ??= { cause: "cycle", message, at: 0 };
  }
}

function* resultFor(
  machine: Machine,
  limits: Allowance & { readonly isOver: boolean },
  index: number,
  shortfall: string | undefined,
  { beside, onSolved }: ChanceOptions,
): Task<ClaimResult | undefined> {
  const claim = machine.instance.claims[index];
  const { chance } = claim.rule;
  const { violation } = machine.marks[index];
  const isWanted = chance !== undefined || onSolved !== undefined || beside !== undefined;
  const game = shortfall === undefined && isWanted ? yield* within(gameOf(machine, limits)) : new Spent(shortfall);
  const solution = game instanceof Spent ? game : yield* within(solveClaim(game, index, paceOf(limits)));
  let ruling: Omit<ClaimResult, "id" | "runs"> | undefined;
  if (chance === undefined)
    ruling = violation && { verdict: "violated", cause: violation.cause, message: violation.message };
  else if (solution instanceof Spent) {
    const { message } = solution;
    ruling = { verdict: "inconclusive", cause: "budget", message, chance: { of: chance.of, decided: false } };
  } else ruling = rulingOn(claim, solution.interval);
  if (!(solution instanceof Spent)) onSolved?.(solution);
  if (ruling === undefined) return undefined;
  const isJudged = ruling.verdict !== "inconclusive" && (chance === undefined || Number.isFinite(chance.bound));
  const result = { ...headingOf(claim), ...ruling, runs: isJudged ? Math.max(1, machine.ends) : 0 };
  if (solution instanceof Spent || beside === undefined) return result;
  const { typical, distribution } = yield* portraitOf(solution, beside, () => limits.isOver);
  return { ...result, ...(distribution && { distribution }), typical };
}

/**
 * The results that rest on no single schedule, by claim: those on probabilities and expectations, and progress that
 * only a strategy refutes. `shown` has the claims that a cycle refutes.
 */
export function* judgeChances(
  machine: Machine,
  limits: Allowance & { readonly isOver: boolean },
  shortfall: string | undefined,
  shown: { has(claim: number): boolean },
  options: ChanceOptions,
): Task<Map<number, ClaimResult>> {
  const results = new Map<number, ClaimResult>();
  for (const [i, { rule }] of machine.instance.claims.entries()) {
    const isTrapped = machine.marks[i].violation?.cause === "cycle" && !machine.violating[i] && !shown.has(i);
    if (!rule.chance && !(rule.progress?.almostSurely && (isTrapped || options.onSolved))) continue;
    const result = yield* resultFor(machine, limits, i, shortfall, options);
    if (result && (rule.chance || isTrapped)) results.set(i, result);
  }
  return results;
}
