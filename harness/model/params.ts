import { resolveName, UsageError } from "./basics/errors.ts";
import { LIMITS } from "./basics/limits.ts";

/** The whole-number parameters declared earlier, `procs` first. */
export type Earlier = Readonly<Record<string, number>> & { readonly procs: number };
type Derived<T> = T | ((earlier: Earlier) => T);

export interface IntegerParam {
  readonly about?: string;
  readonly default: Derived<number>;
  /** 0 unless given; 1 for `procs`. */
  readonly min?: Derived<number>;
  readonly max?: Derived<number>;
  /** The range that generated instances draw from. Unless given: from `min` to the default, or the default alone. */
  readonly sample?: Derived<readonly [number, number]>;
}

export interface ChoiceParam {
  readonly about?: string;
  readonly choices: readonly string[];
  readonly default: string;
}

/** A list of operation names for each process. Campaigns generate one unless the user gives it. */
export interface WorkloadParam {
  readonly about?: string;
  readonly operations: readonly string[];
  /** The longest generated list. */
  readonly length: number;
  /** As on the command line: `push,pop/pop`. The lists repeat if there are more processes. */
  readonly default: string;
}

export type ParamSpec = IntegerParam | ChoiceParam | WorkloadParam;
export type ParamSpecs = Readonly<Record<string, ParamSpec>>;
export type Workload<Name extends string = string> = readonly (readonly Name[])[];
export type ParamValue = number | string | Workload;
export type ParamValues = Readonly<Record<string, ParamValue>>;

/** What every algorithm's parameters include. */
export interface BaseParams {
  readonly procs: number;
  readonly crashes: number;
  readonly variant: string;
}

export type ParamsOf<Specs, Variant extends string = string> = {
  readonly [Name in keyof Specs]: Specs[Name] extends { choices: readonly (infer Choice)[] }
    ? Choice
    : Specs[Name] extends { operations: readonly (infer Name extends string)[] }
      ? Workload<Name>
      : number;
} & { readonly procs: number; readonly crashes: number; readonly variant: Variant | "default" };

export const isChoice = (spec: ParamSpec): spec is ChoiceParam => "choices" in spec;
export const isWorkload = (spec: ParamSpec): spec is WorkloadParam => "operations" in spec;
export const isInteger = (spec: ParamSpec): spec is IntegerParam => !isChoice(spec) && !isWorkload(spec);

export function derive<T>(value: Derived<T>, earlier: ParamValues): T {
  return typeof value === "function" ? (value as (earlier: Earlier) => T)(earlier as Earlier) : value;
}

/** The declared parameters, with `procs` first and `crashes` last. */
export function withCommonParams(declared: ParamSpecs = {}): ParamSpecs {
  const { procs, crashes, ...others } = declared as Partial<ParamSpecs>;
  return {
    procs: { about: "processes", min: 1, default: 2, ...procs } as ParamSpec,
    ...(others as ParamSpecs),
    crashes: { about: "most processes that may crash", default: (p: Earlier) => p.procs - 1, ...crashes } as ParamSpec,
  };
}

export function rangeOf(name: string, spec: IntegerParam, earlier: ParamValues): readonly [number, number] {
  const common: Record<string, number> = { procs: LIMITS.procs, jobs: LIMITS.jobs, crashes: Number(earlier.procs) - 1 };
  const limit = Object.hasOwn(common, name) ? common[name] : LIMITS.integer;
  const floor = name === "procs" ? 1 : name === "crashes" ? 0 : -LIMITS.integer;
  return [Math.max(floor, derive(spec.min ?? 0, earlier)), Math.min(limit, derive(spec.max ?? limit, earlier))];
}

function checkWorkload(name: string, spec: WorkloadParam, given: unknown, procs: number): Workload {
  const split = (list: string): string[] => list.split(",").flatMap((word) => word.trim() || []);
  const lists = typeof given === "string" ? given.split("/").map(split) : given;
  if (!Array.isArray(lists) || lists.length === 0 || !lists.every(Array.isArray)) {
    throw new UsageError(`--${name} must list operations for each process, such as ${spec.default}.`);
  }
  if (lists.length > procs) throw new UsageError(`--${name} has ${lists.length} lists, but --procs is ${procs}.`);
  if (lists.some((list) => list.length > LIMITS.workloadLength)) {
    throw new UsageError(`--${name} may give a process at most ${LIMITS.workloadLength} operations.`);
  }
  return Array.from({ length: procs }, (_, p) =>
    lists[p % lists.length].map((word) => resolveName(`operation in --${name}`, String(word), spec.operations)),
  );
}

/** The value of one parameter: `given` once checked, or else the default. */
export function resolveParam(name: string, spec: ParamSpec, given: unknown, earlier: ParamValues): ParamValue {
  if (isChoice(spec)) return resolveName(`value for --${name}`, String(given ?? spec.default), spec.choices);
  if (isWorkload(spec)) {
    const procs = Number(earlier.procs);
    return checkWorkload(name, spec, given ?? spec.default.split("/").slice(0, procs).join("/"), procs);
  }
  const [min, max] = rangeOf(name, spec, earlier);
  const value = given ?? Math.min(max, Math.max(min, derive(spec.default, earlier)));
  if (typeof value !== "number" || !Number.isInteger(value)) {
    throw new UsageError(
      `--${name} must be a whole number, not ${typeof value === "number" ? value : JSON.stringify(value)}.`,
    );
  }
  if (name === "crashes" && value >= Number(earlier.procs)) {
    throw new UsageError(
      `--crashes must be less than --procs (${earlier.procs}), not ${value}: one process has to survive.`,
    );
  }
  if (value < min) throw new UsageError(`--${name} must be at least ${min}, not ${value}.`);
  if (value > max) throw new UsageError(`--${name} must be at most ${max}, not ${value}.`);
  return value;
}

/** Refuses a parameter that `owner` does not have. */
export function checkParamNames(owner: string, specs: ParamSpecs, given: object): void {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(specs, name));
  if (unknown === undefined) return;
  const known = Object.keys(specs).map((name) => `--${name}`);
  throw new UsageError(`${owner} has no parameter --${unknown}. It takes ${known.join(", ") || "none"}.`);
}

export function resolveParams(owner: string, specs: ParamSpecs, given: Readonly<Record<string, unknown>>): ParamValues {
  checkParamNames(owner, specs, given);
  const values: Record<string, ParamValue> = {};
  for (const [name, spec] of Object.entries(specs)) values[name] = resolveParam(name, spec, given[name], values);
  return values;
}

/** A value as it is typed on the command line. */
export function formatParam(value: ParamValue): string {
  return typeof value === "object" ? value.map((list) => list.join(",")).join("/") : String(value);
}

/** "procs 4, jobs 100" */
export function describeParams(params: ParamValues): string {
  return Object.entries(params)
    .map(([name, value]) => `${name} ${formatParam(value)}`)
    .join(", ");
}
