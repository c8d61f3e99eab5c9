import type { Algorithm } from "./algorithm.ts";
import { checkKeys, UsageError } from "./basics/errors.ts";
import type { Random } from "./basics/random.ts";
import type { Operation, Step } from "./objects/operation.ts";
import type { BaseParams, IntegerParam, ParamValues } from "./params.ts";
import type { Decision } from "./schedule.ts";

/** A run in progress, as an adversary sees it. */
export interface RunView {
  readonly params: BaseParams & ParamValues;
  readonly memory: unknown;
  /** The processes that can take a step, in order of id. Never empty when `next` is called. */
  readonly enabled: readonly number[];
  readonly crashesLeft: number;
  readonly steps: number;
  /** The step just taken, if any. */
  readonly last: Step | undefined;
  isEnabled(process: number): boolean;
  /** Undefined once the process has finished or crashed. */
  pending(process: number): Operation | undefined;
  stepsOf(process: number): number;
  /** The jobs, high-level operations and critical sections that the process has got through. */
  gainsOf(process: number): number;
}

/** An adversary's play in one run. */
export interface Strategy {
  /** The id of an enabled process, which then steps, or `crash(id)` while crashes are left. */
  next(): Decision;
  /** The index of the response that the step gets, where several are allowed. Random unless given. */
  respond?(process: number, responses: readonly unknown[]): number;
  /** Told of every step: this is the history. */
  observe?(step: Step): void;
}

export interface StrategyContext<Option extends string = string> {
  /** The only source of randomness that a strategy may use. Coins come from another. */
  readonly random: Random;
  /** The number of this run among the adversary's own in its campaign, from 0. */
  readonly index: number;
  /** The length of a typical run of this instance, in steps. */
  readonly horizon: number;
  readonly options: Readonly<Record<Option, number>>;
}

export interface Adversary<Option extends string = string> {
  readonly name: string;
  readonly about?: string;
  /** Each becomes a flag. */
  readonly options?: Readonly<Record<Option, IntegerParam>>;
  /** Its share of the runs in a mix, from 1 to 100; 1 unless given. */
  readonly weight?: number;
  /** Why it cannot play against this algorithm, if it cannot. A general adversary leaves this out. */
  refuses?(algorithm: Algorithm): string | undefined;
  start(run: RunView, context: StrategyContext<Option>): Strategy;
}

export function defineAdversary<Option extends string = never>(adversary: Adversary<Option>): Adversary {
  return checkAdversary(adversary);
}

const FIELDS = ["name", "about", "options", "weight", "refuses", "start"] satisfies (keyof Adversary)[];

export function checkAdversary(value: unknown): Adversary {
  const adversary = value as Adversary;
  if (typeof adversary?.name !== "string" || adversary.name === "" || typeof adversary.start !== "function") {
    throw new UsageError(
      "An adversary is defineAdversary({ name, start(run, context) { return { next() { … } }; } }).",
    );
  }
  const { name, weight = 1 } = adversary;
  checkKeys(`field of the adversary ${name}:`, adversary, FIELDS);
  if (!Number.isInteger(weight) || weight < 1 || weight > 100)
    throw new UsageError(`The weight of the adversary ${name} must be a whole number from 1 to 100, not ${weight}.`);
  return adversary;
}
