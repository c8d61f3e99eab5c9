import { checkKeys, messageOf, UsageError } from "../../model/basics/errors.ts";
import { freeze } from "../../model/values/values.ts";
import { type HistoryOperation, type Linearization, linearize, type Spec, shown } from "./linearization.ts";

export interface LinearizabilityOptions {
  /** The most search steps, each one call of `apply`: 10,000,000 unless given. Past it the verdict is "unknown". */
  readonly budget?: number;
}

/** Every verdict but "linearizable" has a `reason`: one sentence, with the values. */
export type LinearizabilityResult<State = unknown> = Linearization<State> & { readonly reason?: string };

export function checkSpec(spec: Spec): Spec {
  if (typeof spec?.apply !== "function" || typeof spec === "function" || !("initial" in spec)) {
    throw new UsageError("A specification is an object with `initial` and a function `apply(state, input, output)`.");
  }
  try {
    freeze(spec.initial);
  } catch (error) {
    throw new UsageError(`The specification's initial state is unfit: ${messageOf(error)}.`);
  }
  return spec;
}

export function checkBudget(budget: number): number {
  if (budget === Infinity || (Number.isInteger(budget) && budget >= 0)) return budget;
  throw new UsageError(`The budget is a whole number of search steps, or Infinity, not ${String(budget)}.`);
}

function faultOf(operation: HistoryOperation): string | undefined {
  if (typeof operation !== "object" || operation === null)
    return "is no object { process, call, return, input, output }";
  const { process, call, return: end } = operation;
  if (typeof process !== "number" && typeof process !== "string")
    return `has the \`process\` ${shown(process)}. It must be a number or a string`;
  if (!Number.isFinite(call)) return `has the \`call\` ${shown(call)}. It must be a finite number`;
  if (end === null) return undefined;
  if (!Number.isFinite(end))
    return `has the \`return\` ${shown(end)}. It must be a finite number, or null while pending`;
  return end < call ? `returns at ${end}, before its call at ${call}` : undefined;
}

function describe({ process, input, output, return: end }: HistoryOperation): string {
  const result = end === null ? " (pending)" : output === undefined ? "" : ` → ${shown(output)}`;
  return `${typeof process === "number" ? `p${process}` : process}'s ${shown(input)}${result}`;
}

const SHOWN = 4;

export function reasonOf(
  history: readonly HistoryOperation[],
  result: Exclude<Linearization, { verdict: "linearizable" }>,
): string {
  const { verdict, steps, prefix, state, unplaced } = result;
  const subject = describe(history[unplaced]);
  if (verdict === "unknown")
    return `the search for a linearization spent its budget of ${steps} steps, and had found no place for ${subject}`;
  if (prefix.length === 0)
    return `no operation can come first: ${subject} is illegal in the initial state ${shown(state)}`;
  const last = prefix.slice(-SHOWN).map((i) => describe(history[i]));
  const order = prefix.length > SHOWN ? [`${prefix.length - SHOWN} earlier`, ...last] : last;
  return `${subject} cannot follow the longest legal order (${order.join("; ")}), which leaves the state ${shown(state)}`;
}

/** Whether the operations, given in any order, have an order that respects real time and that `spec` allows. */
export function checkLinearizable<State, Input, Output>(
  spec: Spec<State, Input, Output>,
  operations: readonly HistoryOperation<Input, Output>[],
  options: LinearizabilityOptions = {},
): LinearizabilityResult<State> {
  checkSpec(spec);
  if (!Array.isArray(operations)) throw new UsageError("The history must be an array of operations.");
  if (typeof options !== "object" || options === null)
    throw new UsageError("The options must be an object: { budget }.");
  checkKeys("option of checkLinearizable:", options, ["budget"]);
  for (let i = 0; i < operations.length; i++) {
    const fault = faultOf(operations[i]);
    if (fault) throw new UsageError(`Operation ${i} of the history ${fault}.`);
  }
  const result = linearize(spec, operations, spec.initial, checkBudget(options.budget ?? 10_000_000));
  const explained = result.verdict === "linearizable" ? result : { ...result, reason: reasonOf(operations, result) };
  return explained as LinearizabilityResult<State>;
}
