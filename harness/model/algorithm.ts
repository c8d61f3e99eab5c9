// harness/model/: what a user describes: an algorithm, its parameters, claims and adversaries, and the results.
// May import: model.
import { checkKeys, UsageError } from "./basics/errors.ts";
import type { Claim, EndView } from "./claim.ts";
import type { Step, Steps } from "./objects/operation.ts";
import type { Shared } from "./objects/shared.ts";
import type { BaseParams, ParamSpec, ParamSpecs, ParamsOf, ParamValues } from "./params.ts";
import type { Picture } from "./picture.ts";
import type { Process, ProcessEvent } from "./process.ts";

/** A named change to an algorithm or its claims. The code reads it as `params.variant`. */
export interface Variant {
  readonly about: string;
  /** The id of the claim that it must violate. Every variant but a repair has one. */
  readonly violates?: string;
  /** Other claims that it violates. The scoreboard tries it on those too, to show that their checks can fail. */
  readonly alsoViolates?: readonly string[];
  /** In place of `violates`: the variant must pass every claim, as the default must. */
  readonly repair?: true;
  /** An instance that shows it, if the defaults are none. It is the variant's instance when none is given. */
  readonly params?: ParamValues;
}

/** What the scoreboard does for an algorithm besides exploring `exhaustive` and sampling generated instances. */
export interface ScoreboardOptions {
  /** More instances to explore, and instances to sample. */
  readonly explore?: readonly ParamValues[];
  readonly sample?: readonly ParamValues[];
  /** By claim: why its check is weak: no plausible bug breaks it, or a known one is beyond reach. */
  readonly weak?: Readonly<Record<string, string>>;
}

/** The last state of a replayed schedule and what led to it. `crashed` lists every unfinished process. */
export interface Scene<Memory, Params, Output> extends EndView<Memory, Params, Output> {
  /** Every step but those that only read. */
  readonly steps: readonly Step[];
  readonly events: readonly ProcessEvent[];
}

/** TypeScript 5.9 infers nothing for a bare `Specs[Name] & ParamSpec`, but does so key by key. */
type Inferred<Spec> = { readonly [Key in keyof Spec]: Spec[Key] };

export interface AlgorithmDefinition<Specs, Variants extends string, Memory, Params, Output> {
  readonly name: string;
  readonly about?: string;
  /** Where it is published. */
  readonly source?: string;
  /** Lets a specialized adversary recognize the algorithms that it understands. */
  readonly family?: string;
  /** Each becomes a flag. `procs` and `crashes` exist even if not declared. */
  readonly params?: { readonly [Name in keyof Specs]: Inferred<Specs[Name]> & ParamSpec };
  readonly variants?: Readonly<Record<Variants, Variant>>;
  /** Called once per run. Returns a record of shared objects, whose keys name them in traces. */
  memory(shared: Shared, params: Params): Memory;
  /** Deterministic, and shares nothing with other processes or runs but `memory`. */
  process(memory: Memory, me: Process<Params>): Steps<Output>;
  /** Any value of the type that a process returns. It gives that type to the `outputs` of the claims written below. */
  readonly output?: Output;
  readonly claims: readonly Claim<NoInfer<Memory>, NoInfer<Params>, NoInfer<Output>>[];
  /** The default of `--max-steps`, where 100,000 does not suit. */
  maxSteps?(params: Params): number;
  /** An instance that `explore` completes in about a second, for the scoreboard. */
  readonly exhaustive?: ParamValues;
  readonly scoreboard?: ScoreboardOptions;
  /** Draws one run. */
  picture?(scene: Scene<Memory, Params, Output>): Picture | undefined;
  /** Draws the distinct output vectors of the runs in which all finished. Outputs must survive JSON. */
  outcomePicture?(outcomes: readonly (readonly Output[])[], params: Params): Picture | undefined;
}

/** An algorithm as every search takes it. Only `runSchedule` uses the types of its memory and output. */
export interface Algorithm<Memory = unknown, Output = unknown>
  extends AlgorithmDefinition<ParamSpecs, string, unknown, BaseParams, unknown> {
  memory(shared: Shared, params: BaseParams): Memory;
  process(memory: unknown, me: Process<BaseParams>): Steps<Output>;
}

export function defineAlgorithm<Memory, Output, const Specs, Variants extends string = never>(
  definition: AlgorithmDefinition<Specs, Variants, Memory, NoInfer<ParamsOf<Specs, Variants>>, Output>,
): NoInfer<Algorithm<Memory, Output>> {
  return checkAlgorithm(definition) as Algorithm<Memory, Output>;
}

/** Whether a variant is meant to pass: it is the default, or a repair. */
export const mustPass = ({ variants }: Algorithm, variant: string): boolean =>
  variant === "default" || variants?.[variant]?.repair === true;

/** Whether a variant is a bug that was made up to test a check, and no reading of a text. */
export const isPlanted = ({ variants }: Algorithm, variant: string): boolean =>
  variants?.[variant]?.about?.startsWith("planted:") === true;

/** A misspelt key would be ignored, and another instance checked than was meant. */
const KEYS = Object.keys({
  name: true,
  about: true,
  source: true,
  family: true,
  params: true,
  variants: true,
  memory: true,
  process: true,
  output: true,
  claims: true,
  maxSteps: true,
  exhaustive: true,
  scoreboard: true,
  picture: true,
  outcomePicture: true,
} satisfies Record<keyof Algorithm, true>);

function paramFault(name: string, spec: unknown): string | undefined {
  if (!/^[a-z][a-z0-9-]*$/i.test(name) || name === "variant") return `"${name}" cannot be the name of a parameter`;
  if (typeof spec !== "object" || spec === null) return `the parameter ${name} must look like { default: 2 }`;
  if (!("default" in spec) && name !== "procs" && name !== "crashes") return `the parameter ${name} has no default`;
  const own =
    "choices" in spec ? ["choices"] : "operations" in spec ? ["operations", "length"] : ["min", "max", "sample"];
  checkKeys(`key of the parameter ${name}:`, spec, ["about", "default", ...own]);
  return undefined;
}

function faultOf(algorithm: Algorithm): string | undefined {
  if (typeof algorithm.memory !== "function") return "`memory` must be a function: (shared) => ({ … })";
  if (typeof algorithm.process !== "function") return "`process` must be a generator: *process(memory, me) { … }";
  const { claims } = algorithm;
  if (!Array.isArray(claims)) return "`claims` must be a list, such as [atEnd(…)]";
  if (!claims.every((claim) => typeof claim === "function" && typeof claim.id === "string" && claim.id !== "")) {
    return "each of `claims` must be made by a call such as atEnd(id, …), invariant(id, …) or waitFree()";
  }
  for (const [name, variant] of Object.entries(algorithm.variants ?? {})) {
    if (name === "default") return 'no variant may be called "default"';
    const ids = [...claims.map((claim) => claim.id), "no-throw", "deadlock-free"];
    if (variant?.repair === true && variant.violates !== undefined)
      return `the variant ${name} is a repair, so it cannot have \`violates\``;
    if (variant?.repair !== true && !ids.includes(variant?.violates as string))
      return `the variant ${name} must name one of the claims in \`violates\`, or have \`repair: true\``;
    checkKeys(`key of the variant ${name}:`, variant, ["about", "violates", "alsoViolates", "repair", "params"]);
    const { alsoViolates = [], repair } = variant;
    if (!Array.isArray(alsoViolates) || alsoViolates.some((id) => repair || !ids.includes(id)))
      return `\`alsoViolates\` of the variant ${name} must be a list of claims, and a repair has none`;
  }
  const { explore = [], sample = [], weak = {} } = algorithm.scoreboard ?? {};
  checkKeys("key of `scoreboard`:", algorithm.scoreboard ?? {}, ["explore", "sample", "weak"]);
  if (!Array.isArray(explore) || !Array.isArray(sample))
    return "`explore` and `sample` of `scoreboard` must be lists of instances, such as [{ procs: 3 }]";
  checkKeys(
    "claim in `scoreboard.weak`:",
    weak,
    claims.map(({ id }) => id),
  );
  return Object.entries(algorithm.params ?? {})
    .map(([name, spec]) => paramFault(name, spec))
    .find(Boolean);
}

export function checkAlgorithm(value: unknown): Algorithm {
  const algorithm = value as Algorithm;
  if (typeof algorithm?.name !== "string" || algorithm.name === "" || typeof algorithm !== "object") {
    throw new UsageError("An algorithm is defineAlgorithm({ name, memory, process, claims }); this one has no name.");
  }
  const fault = faultOf(algorithm);
  if (fault !== undefined) throw new UsageError(`In the algorithm ${algorithm.name}, ${fault}.`);
  checkKeys(`key of the algorithm ${algorithm.name}:`, algorithm, KEYS);
  return algorithm;
}
