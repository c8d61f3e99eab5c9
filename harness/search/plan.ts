// harness/search/: what all searches share: the plan, its instances, findings and verdicts. Each search is a folder
// below.
// May import: model, compile, run.
import { randomInt } from "node:crypto";
import { availableParallelism } from "node:os";
import type { Adversary } from "../model/adversary.ts";
import type { Algorithm } from "../model/algorithm.ts";
import { checkAlgorithm } from "../model/algorithm.ts";
import { UsageError } from "../model/basics/errors.ts";
import { LIMITS } from "../model/basics/limits.ts";
import { checkParamNames, resolveParams } from "../model/params.ts";
import type { Finding } from "../model/result.ts";
import { Deadline } from "../run/deadline.ts";
import { Instance, resolveClaim, resolveVariant } from "../run/instance.ts";
import { type Given, Instances, isRange } from "./instances.ts";
import { isOptimal, requireSolvable } from "./optimal.ts";

/** What fixes the runs of a search. It is plain data, so that workers and shards can share it. */
export interface Settings {
  readonly variant?: string;
  readonly params?: Given;
  /** Checks this claim alone. */
  readonly claim?: string;
  /** Checks no-throw and deadlock-free beside `claim`. */
  readonly keepsImplicit?: boolean;
  readonly seed?: number;
  /** The longest run, in steps. A run that gets there makes the result inconclusive. */
  readonly maxSteps?: number;
  /** The adversaries' own options, such as `depth`. */
  readonly adversaryOptions?: Readonly<Record<string, number>>;
}

/** How a search is watched and stopped. */
export interface Controls {
  /** Stops the search early; what was found is still returned. */
  readonly signal?: AbortSignal;
  /** Seconds that a process may compute without taking a step. */
  readonly watchdog?: number;
  /** Seconds to spend on minimizing each violation. */
  readonly shrinkSeconds?: number;
  readonly onProgress?: (progress: Progress) => void;
  /** Gets the first violation of each claim as soon as a real run shows it, before it is minimized. */
  readonly onViolation?: (finding: Finding, variant: string) => void;
  /** Stands for `seconds` and `signal`, where more than the search has to keep to them. */
  readonly deadline?: Deadline;
}

/** The same options, with the time running from now unless it already is. */
export function timed<Options extends Controls & Pick<Budget, "seconds">>(options: Options): Timed<Options> {
  return { ...options, deadline: options.deadline ?? new Deadline(options.seconds, options.signal) };
}

export type Timed<Options = Controls> = Options & { readonly deadline: Deadline };

export interface Progress {
  /** Runs, or states. */
  readonly count: number;
  readonly steps: number;
  readonly violated: number;
  /** The memory in use, where the search is limited by it. */
  readonly bytes?: number;
  /** The part of the budget that is spent, from 0 to 1. */
  readonly fraction: number;
}

export interface Contender {
  readonly adversary: Adversary;
  readonly options: Readonly<Record<string, number>>;
}

export function checkCount(flag: string, value: number | undefined, min: number, max = Number.MAX_SAFE_INTEGER): void {
  if (value === undefined || (Number.isInteger(value) && value >= min && value <= max)) return;
  throw new UsageError(
    `--${flag} must be a whole number from ${min}${max < Number.MAX_SAFE_INTEGER ? ` to ${max}` : ""}, not ${value}.`,
  );
}

export function checkSeconds(flag: string, value: number | undefined): void {
  if (value !== undefined && !(typeof value === "number" && value > 0))
    throw new UsageError(`--${flag} must be a positive time, not ${value}.`);
}

export function checkControls({ watchdog, shrinkSeconds }: Controls): void {
  checkSeconds("watchdog", watchdog);
  checkSeconds("shrink-time", shrinkSeconds);
}

function requireOneInstance(who: string, { params = {} }: Settings): void {
  const ranged = Object.keys(params).find((name) => isRange(params[name]));
  if (ranged) throw new UsageError(`${who} takes one instance, so --${ranged} must be one number, not a range.`);
}

/** Settings, checked and resolved. */
export class Plan {
  readonly variant: string;
  readonly claim: string | undefined;
  readonly seed: number;
  readonly space: Instances;
  readonly contenders: readonly Contender[];

  constructor(
    readonly algorithm: Algorithm,
    adversaries: readonly Adversary[],
    readonly settings: Settings,
  ) {
    checkCount("seed", settings.seed, 0);
    checkCount("max-steps", settings.maxSteps, 1, LIMITS.decisions - LIMITS.procs);
    this.variant = resolveVariant(algorithm, settings.variant);
    this.claim = settings.claim === undefined ? undefined : resolveClaim(algorithm, settings.claim);
    this.seed = settings.seed ?? randomInt(2 ** 31);
    this.space = new Instances(algorithm, this.variant, settings.params ?? {});
    if (adversaries.some(isOptimal)) {
      requireOneInstance("optimal", settings);
      this.space = new Instances(algorithm, this.variant, this.space.home);
      requireSolvable(new Instance(algorithm, this.variant, this.space.home), this.claim);
    }
    if (!this.space.generated) this.instance(this.space.home).requireClaims();

    const given = settings.adversaryOptions ?? {};
    const names = adversaries.map(({ name }) => name).join(", ");
    checkParamNames(`The adversary ${names}`, Object.assign({}, ...adversaries.map(({ options }) => options)), given);
    this.contenders = adversaries.map((adversary) => {
      const refusal = adversary.refuses?.(algorithm);
      if (refusal)
        throw new UsageError(
          `${adversary.name} cannot play against ${algorithm.name}: ${refusal}. Leave out --adv for a mix of those that can.`,
        );
      const specs = adversary.options ?? {};
      const own = Object.fromEntries(Object.entries(given).filter(([name]) => Object.hasOwn(specs, name)));
      return { adversary, options: resolveParams(adversary.name, specs, own) as Record<string, number> };
    });
  }

  /** The name of the adversary, as results give it. */
  get adversary(): string {
    return this.contenders.length === 1 ? this.contenders[0].adversary.name : "mix";
  }

  instance(values: Given): Instance {
    return new Instance(this.algorithm, this.variant, values, this.claim, this.settings.keepsImplicit);
  }

  maxSteps(instance: Instance): number {
    return this.settings.maxSteps ?? Math.min(instance.maxSteps, LIMITS.decisions - LIMITS.procs);
  }
}

/** The plan of a search that takes no range of instances. */
export function planForOneInstance(
  command: string,
  algorithm: Algorithm,
  settings: Settings,
  adversaries: readonly Adversary[] = [],
): Plan {
  requireOneInstance(command, settings);
  return new Plan(checkAlgorithm(algorithm), adversaries, settings);
}

export interface Budget {
  /** Plays exactly so many runs, even after a violation, so that the result depends on the seed alone. */
  readonly runs?: number;
  readonly seconds?: number;
  /** Without `runs`, sampling stops soon after a violation unless this is set. */
  readonly keepGoing?: boolean;
}

export const usualWorkers = (): number => Math.min(LIMITS.workers, availableParallelism());
