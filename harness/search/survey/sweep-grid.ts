import { randomInt } from "node:crypto";
import type { Adversary } from "../../model/adversary.ts";
import type { Algorithm } from "../../model/algorithm.ts";
import { resolveName, UsageError } from "../../model/basics/errors.ts";
import { describeParams, type ParamValues, withCommonParams } from "../../model/params.ts";
import { Plan, type Settings } from "../plan.ts";
import { unlikeDefaults } from "./sweep-defaults.ts";

export const MOST_POINTS = 2000;

export interface Contestant {
  readonly algorithm: Algorithm;
  readonly adversaries: readonly Adversary[];
}

export interface GridSettings extends Omit<Settings, "variant" | "params"> {
  /** Each algorithm takes the variants and the parameters that it has. */
  readonly variants?: readonly string[];
  readonly params: Readonly<Record<string, readonly (number | string)[]>>;
  /** The parameter along the charts; the one with the most values unless given. */
  readonly axis?: string;
}

export interface Grid {
  readonly seed: number;
  readonly axis: string;
  /** The parameters that have several values, and the axis. */
  readonly swept: readonly string[];
  /** One campaign for each point. */
  readonly plans: readonly Plan[];
  /** Combinations that are no instance, such as 3 crashes of 2 processes. */
  readonly skipped: readonly string[];
  /** A note for each parameter that was left to defaults which differ between the algorithms. */
  readonly unlike: readonly string[];
}

function combinations(lists: readonly (readonly [string, readonly (number | string)[]])[]): ParamValues[] {
  return lists.reduce<ParamValues[]>(
    (partial, [name, values]) => partial.flatMap((earlier) => values.map((value) => ({ ...earlier, [name]: value }))),
    [{}],
  );
}

function variantsOf(contestants: readonly Contestant[], wanted: readonly string[]): string[][] {
  const owned = contestants.map(({ algorithm }) => ["default", ...Object.keys(algorithm.variants ?? {})]);
  const names = [...new Set(wanted.map((name) => resolveName("variant", name, [...new Set(owned.flat())])))];
  return owned.map((own, i) => {
    if (names.some((name) => own.includes(name))) return names.filter((name) => own.includes(name));
    throw new UsageError(
      `${contestants[i].algorithm.name} has no variant ${names.join(" or ")}. Add default to --variant.`,
    );
  });
}

/** Checks every point before any is run. A combination may be impossible, but no value may be so in all of them. */
export function gridOf(contestants: readonly Contestant[], settings: GridSettings): Grid {
  const { variants = ["default"], params, axis, adversaryOptions = {}, ...common } = settings;
  const lists = Object.entries(params).map(([name, values]) => [name, [...new Set(values)]] as const);
  if (lists.length === 0)
    throw new UsageError("sweep needs a list or range, such as --jobs 100,1000,10000 or --procs 2..5.");
  const series = variantsOf(contestants, variants).flatMap((own, i) => {
    const specs = withCommonParams(contestants[i].algorithm.params);
    return own.map((variant) => ({
      ...contestants[i],
      variant,
      lists: lists.filter(([name]) => Object.hasOwn(specs, name)),
    }));
  });
  const size = series.reduce((sum, one) => sum + one.lists.reduce((count, [, values]) => count * values.length, 1), 0);
  if (size > MOST_POINTS)
    throw new UsageError(
      `This sweep has ${size} points; the limit is ${MOST_POINTS}. Give a range a step: 10..1000:x10.`,
    );

  const seed = common.seed ?? randomInt(2 ** 31);
  const plans: Plan[] = [];
  const refused: { algorithm: Algorithm; given: ParamValues; error: UsageError }[] = [];
  for (const { algorithm, adversaries, variant, lists: own } of series) {
    const options = Object.entries(adversaryOptions).filter(([name]) =>
      adversaries.some(({ options }) => options?.[name]),
    );
    const before = plans.length;
    for (const given of combinations(own)) {
      try {
        // With no parameter at all, a campaign would generate its instances.
        const fixed = own.length > 0 ? given : { procs: new Plan(algorithm, [], {}).space.home.procs };
        const point = { ...common, seed, variant, params: fixed, adversaryOptions: Object.fromEntries(options) };
        plans.push(new Plan(algorithm, adversaries, point));
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        refused.push({ algorithm, given, error });
      }
    }
    if (plans.length === before) throw refused.at(-1)?.error;
  }
  for (const [name, values] of lists) {
    const unused = values.find((value) => !plans.some(({ settings }) => settings.params?.[name] === value));
    if (unused === undefined) continue;
    throw (
      refused.find(({ given }) => given[name] === unused)?.error ?? new UsageError(`No algorithm here has --${name}.`)
    );
  }

  const [[longest]] = lists.toSorted(([, a], [, b]) => b.length - a.length);
  const along = axis === undefined ? longest : resolveName("parameter for --axis", axis, Object.keys(params));
  const swept = lists.flatMap(([name, values]) => (values.length > 1 || name === along ? name : []));
  return {
    seed,
    axis: along,
    swept,
    plans,
    unlike: unlikeDefaults(plans, Object.keys(params), swept),
    skipped: [
      ...new Set(
        refused.map(
          ({ algorithm, given, error }) => `Skipped ${algorithm.name} with ${describeParams(given)}: ${error.message}`,
        ),
      ),
    ],
  };
}
