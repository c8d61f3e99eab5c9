import { LIMITS } from "../basics/limits.ts";
import type { Random } from "../basics/random.ts";
import { thaw } from "../values/freeze.ts";
import { freeze, show } from "../values/values.ts";
import { NOWHERE } from "./cell.ts";
import { Method, Op } from "./operation.ts";

/** The sides of a weighted coin that can come up, and the sum of the weights up to and including each. */
interface Odds {
  readonly sides: readonly number[];
  readonly sums: readonly number[];
}

/** A shorter list is gone through faster than it is looked up. */
const WORTH_KEEPING = 16;
/** By frozen list, so that one that is used again costs nothing for its length. */
const knownOdds = new WeakMap<readonly number[], Odds>();
const knownOffers = new WeakMap<readonly unknown[], readonly unknown[]>();

function oddsOf(weights: readonly number[]): Odds {
  const isLong = weights.length >= WORTH_KEEPING;
  const known = isLong ? knownOdds.get(weights) : undefined;
  if (known !== undefined) return known;
  const odds = { sides: [] as number[], sums: [] as number[] };
  for (let side = 0, sum = 0; side < weights.length; side++) {
    if (!(weights[side] > 0)) continue;
    sum += weights[side];
    odds.sides.push(side);
    odds.sums.push(sum);
  }
  if (isLong) knownOdds.set(weights, odds);
  return odds;
}

const sidesOf = (op: Op): number | readonly number[] => op.argument as number | readonly number[];

function coinSide(op: Op, _: number, choice: number): number {
  const sides = sidesOf(op);
  return typeof sides === "number" ? choice : oddsOf(sides).sides[choice];
}

function coinSides(op: Op): readonly number[] {
  const sides = sidesOf(op);
  return typeof sides === "number" ? Array.from({ length: sides }, (_, side) => side) : oddsOf(sides).sides;
}

/** The probability of each of a coin's options. */
export function chancesOf(op: Op): number[] {
  const sides = sidesOf(op);
  if (typeof sides === "number") return new Array(sides).fill(1 / sides);
  const odds = oddsOf(sides);
  return odds.sides.map((side) => sides[side] / odds.sums[odds.sums.length - 1]);
}

const offered = (op: Op): readonly unknown[] => op.argument as readonly unknown[];

const COIN = new Method("coin", "coin", coinSide, coinSides);
const CHOOSE = new Method("choose", "choice", (op, _, choice) => offered(op)[choice], offered);
const LOCAL = new Method("local", "local", () => undefined);

/** How many responses any operation allows. Unlike `options`, it does not list the sides of a coin. */
export function responseCount(op: Op, process: number): number {
  if (op.method.options === undefined) return 1;
  return op.method === COIN && typeof op.argument === "number" ? op.argument : op.method.options(op, process).length;
}

function areWeights(weights: readonly number[]): boolean {
  if (weights.length >= WORTH_KEEPING && knownOdds.has(weights)) return true;
  return weights.every((weight) => weight >= 0 && Number.isFinite(weight)) && weights.some((weight) => weight > 0);
}

export function coin(sides: number | readonly number[]): Op<number> {
  const valid = Array.isArray(sides)
    ? areWeights(sides)
    : Number.isInteger(sides) && (sides as number) >= 1 && (sides as number) <= LIMITS.options;
  if (!valid)
    throw new RangeError(`a coin has 1 to ${LIMITS.options} sides, or weights with a positive sum, not ${show(sides)}`);
  return new Op(NOWHERE, COIN, freeze(sides));
}

/** Flips the coin of `op`, and gives the position of the result among its options. */
export function flip(op: Op, random: Random): number {
  const sides = sidesOf(op);
  if (typeof sides === "number") return random.int(sides);
  const { sums } = oddsOf(sides);
  let low = 0;
  let high = sums.length - 1;
  const point = random.fraction() * sums[high];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (point >= sums[middle]) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function choose<T>(options: readonly T[]): Op<T> {
  if (!Array.isArray(options) || options.length === 0 || options.length > LIMITS.options) {
    throw new RangeError(`\`choose\` takes a list of 1 to ${LIMITS.options} options`);
  }
  if (options.length < WORTH_KEEPING || !Object.isFrozen(options) || thaw.keep)
    return new Op(NOWHERE, CHOOSE, freeze([...options]));
  if (!knownOffers.has(options)) knownOffers.set(options, freeze([...options]));
  return new Op(NOWHERE, CHOOSE, knownOffers.get(options));
}

/** The step of a process or high-level operation that touches no memory, so that it still has a place in time. */
export function localStep(): Op<void> {
  return new Op(NOWHERE, LOCAL, undefined);
}
