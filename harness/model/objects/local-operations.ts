import { LIMITS } from "../basics/limits.ts";
import type { Random } from "../basics/random.ts";
import { freeze, show } from "../values/values.ts";
import { NOWHERE } from "./cell.ts";
import { Method, Op } from "./operation.ts";

function coinSides(op: Op): number[] {
  const sides = op.argument as number | readonly number[];
  const possible: number[] = [];
  if (typeof sides === "number") for (let side = 0; side < sides; side++) possible.push(side);
  else for (let side = 0; side < sides.length; side++) if (sides[side] > 0) possible.push(side);
  return possible;
}

const offered = (op: Op): readonly unknown[] => op.argument as readonly unknown[];

const COIN = new Method("coin", "coin", (op, _, choice) => coinSides(op)[choice], coinSides);
const CHOOSE = new Method("choose", "choice", (op, _, choice) => offered(op)[choice], offered);
const LOCAL = new Method("local", "local", () => undefined);

export function coin(sides: number | readonly number[]): Op<number> {
  const valid = Array.isArray(sides)
    ? sides.every((weight) => weight >= 0 && Number.isFinite(weight)) && sides.some((weight) => weight > 0)
    : Number.isInteger(sides) && (sides as number) >= 1 && (sides as number) <= LIMITS.options;
  if (!valid)
    throw new RangeError(`a coin has 1 to ${LIMITS.options} sides, or weights with a positive sum, not ${show(sides)}`);
  return new Op(NOWHERE, COIN, freeze(sides));
}

/** Flips the coin of `op`, and gives the position of the result among its options. */
export function flip(op: Op, random: Random): number {
  const sides = op.argument as number | readonly number[];
  if (typeof sides === "number") return random.int(sides);
  const weights = sides.filter((weight) => weight > 0);
  let point = random.fraction() * weights.reduce((sum, weight) => sum + weight);
  let choice = 0;
  while (choice < weights.length - 1 && point >= weights[choice]) point -= weights[choice++];
  return choice;
}

export function choose<T>(options: readonly T[]): Op<T> {
  if (!Array.isArray(options) || options.length === 0 || options.length > LIMITS.options) {
    throw new RangeError(`\`choose\` takes a list of 1 to ${LIMITS.options} options`);
  }
  return new Op(NOWHERE, CHOOSE, freeze([...options]));
}

/** The step of a process or high-level operation that touches no memory, so that it still has a place in time. */
export function localStep(): Op<void> {
  return new Op(NOWHERE, LOCAL, undefined);
}
