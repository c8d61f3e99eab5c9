import { UsageError } from "../model/basics/errors.ts";
import { type Claim, type ClaimOptions, type EndView, makeClaim, type Oracle, type View } from "../model/claim.ts";
import type { GhostTable } from "../model/ghost.ts";
import type { Step } from "../model/objects/operation.ts";
import { ABORT } from "../run/self.ts";
import { checkedBound, checkOptions, lowerBound } from "./claim-options.ts";

export type BoundOptions<Memory, Params, Output> = ClaimOptions<Params> & {
  readonly value: (view: EndView<Memory, Params, Output>) => number;
} & (
    | { readonly atMost: (view: EndView<Memory, Params, Output>) => number; readonly atLeast?: never }
    | { readonly atLeast: (view: EndView<Memory, Params, Output>) => number; readonly atMost?: never }
  );

/** A metric of the end of a run stays on one side of a bound. Results give its worst value. */
export function bound<Memory, Params, Output>(
  id: string,
  options: BoundOptions<Memory, Params, Output>,
): Claim<Memory, Params, Output> {
  checkOptions(id, options, { value: "function", atMost: "function?", atLeast: "function?" });
  const limit = options.atMost ?? options.atLeast;
  if (typeof limit !== "function" || (options.atMost && options.atLeast)) {
    throw new UsageError(`The claim ${id} needs exactly one of atMost and atLeast, as a function.`);
  }
  const checked = options.atMost ?? lowerBound(id, limit);
  return makeClaim(id, options, () => ({
    direction: options.atMost ? "at-most" : "at-least",
    onEnd: (judge) => judge.measure(options.value(judge), checked(judge)),
  }));
}

export interface TotalOptions<Params> extends ClaimOptions<Params> {
  /** A whole number that depends on the step alone; 1 unless given. */
  readonly cost?: (step: Step, params: Params) => number;
  /** Left out, or Infinity: the total is measured, and nothing is claimed of it. */
  readonly atMost?: (params: Params) => number;
}

/** A sum over all steps of a run: its length, or its work in some cost model. */
export function total<Memory, Params, Output>(
  id: string,
  options: TotalOptions<NoInfer<Params>> = {},
): Claim<Memory, Params, Output> {
  checkOptions(id, options, { cost: "function?", atMost: "function?" });
  const { cost, atMost } = options;
  return makeClaim(id, options, (params) => ({
    direction: "at-most",
    measuresOnly: atMost === undefined,
    total: {
      bound: atMost ? checkedBound(id, atMost(params)) : Infinity,
      cost: cost && ((step) => cost(step, params)),
    },
  }));
}

/** The count of a process that is past an operation and in none. */
const BETWEEN = -1;

/**
 * Bounds the steps of each high-level operation or, for a process that has none, of the whole process. The
 * bound is taken at each step, so it may grow with the participants.
 */
export function stepsPerOperation<Memory, Params, Output>(
  id: string,
  options: ClaimOptions<Params> & { readonly atMost: (view: View<Memory, Params, Output>) => number },
): Claim<Memory, Params, Output> {
  checkOptions(id, options, { atMost: "function" });
  const oracle: Oracle<Memory, Params, Output, Record<"steps" | "inside", GhostTable<number>>> = {
    direction: "at-most",
    ghost: (ghost) => ({ steps: ghost.table(0), inside: ghost.table(0) }),
    onStep({ process }, judge) {
      const { steps, inside } = judge.ghost;
      if (steps.get(process) === BETWEEN) return;
      steps.set(process, steps.get(process) + 1);
      const asked = judge as typeof judge & { callsOperations(process: number): boolean };
      // What may be leading up to a first operation counts only once the process has ended without one.
      if (inside.get(process) === 0 && asked.callsOperations(process) && !judge.finished.includes(process)) return;
      judge.measure(steps.get(process), options.atMost(judge), "steps of one operation");
    },
    onEvent({ process, name, nested }, { ghost: { steps, inside } }) {
      if (nested || (name !== "call" && name !== "return" && name !== ABORT)) return;
      inside.set(process, name === "call" ? 1 : 0);
      steps.set(process, name === "call" ? 0 : BETWEEN);
    },
  };
  return makeClaim(id, options, () => ({ ...(oracle as Oracle<Memory, Params, Output>), asksForCallers: true }));
}
