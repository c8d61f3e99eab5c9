// Claims about all runs of an adversary together. No single run violates one.
import { UsageError } from "../model/basics/errors.ts";
import { type Claim, type ClaimOptions, type EndView, makeClaim } from "../model/claim.ts";
import type { Step } from "../model/objects/operation.ts";
import { show } from "../model/values/values.ts";
import { checkOptions } from "./claim-options.ts";

/** A bound depends on the instance alone. */
type Limit<Params> = (instance: { readonly params: Params }) => number;

type Sided<Params> =
  | { readonly atMost: Limit<Params>; readonly atLeast?: never }
  | { readonly atLeast: Limit<Params>; readonly atMost?: never };

export type ProbabilityOptions<Memory, Params, Output> = ClaimOptions<Params> &
  Sided<Params> & { readonly of: (view: EndView<Memory, Params, Output>) => boolean };

export type ExpectedTotalOptions<Params> = ClaimOptions<Params> &
  Partial<Sided<Params>> & {
    /** A whole number that depends on the step alone; 1 unless given. */
    readonly cost?: (step: Step, params: Params) => number;
  };

const SIDES = { atMost: "function?", atLeast: "function?" } as const;

function boundOf<Params>(id: string, { atMost, atLeast }: Partial<Sided<Params>>, params: Params): number {
  const limit = atMost ?? atLeast;
  const bound: unknown = limit ? limit({ params }) : Infinity;
  if (typeof bound === "number" && !Number.isNaN(bound)) return bound;
  throw new UsageError(
    `In the claim ${id}, \`${atMost ? "atMost" : "atLeast"}\` gives ${String(bound)}. It must give a number, as in ({ params }) => 1 / params.procs.`,
  );
}

/** Bounds the probability, under every fair adversary, that a run ends and `of` is true of its end. */
export function probability<Memory, Params, Output>(
  id: string,
  options: ProbabilityOptions<Memory, Params, Output>,
): Claim<Memory, Params, Output> {
  checkOptions(id, options, { of: "function", ...SIDES });
  if (!options.atMost === !options.atLeast)
    throw new UsageError(`The claim ${id} needs exactly one of atMost and atLeast, as a function.`);
  return makeClaim(id, options, (params) => ({
    direction: options.atLeast ? "at-least" : "at-most",
    chance: { of: "probability", bound: boundOf(id, options, params) },
    onEnd(judge) {
      const holds: unknown = options.of(judge);
      if (typeof holds !== "boolean")
        throw new UsageError(`In the claim ${id}, \`of\` gives ${show(holds, 40)}. It must give true or false.`);
      if (holds) judge.reach();
    },
  }));
}

/** Bounds the expected sum of `cost` over a run, under every fair adversary. With no bound, the greatest is measured. */
export function expectedTotal<Memory, Params, Output>(
  id: string,
  options: ExpectedTotalOptions<NoInfer<Params>> = {},
): Claim<Memory, Params, Output> {
  checkOptions(id, options, { cost: "function?", ...SIDES });
  if (options.atMost && options.atLeast)
    throw new UsageError(`The claim ${id} has both atMost and atLeast. Make it two claims.`);
  const { cost } = options;
  return makeClaim(id, options, (params) => ({
    direction: options.atLeast ? "at-least" : "at-most",
    chance: { of: "total", bound: boundOf(id, options, params) },
    total: { bound: Infinity, cost: cost && ((step) => cost(step, params)) },
  }));
}
