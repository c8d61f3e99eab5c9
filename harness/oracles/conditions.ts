// harness/oracles/: reusable claims: conditions, bounds, jobs and progress.
// May import: model, run.
import { checkKeys, UsageError } from "../model/basics/errors.ts";
import { type Claim, type ClaimOptions, type EndView, makeClaim, type Oracle, type View } from "../model/claim.ts";
import { type Section, SectionCell } from "../model/objects/objects.ts";
import { OPERATION_KINDS } from "../model/objects/operation.ts";
import { show } from "../model/values/values.ts";
import { listProcesses } from "../run/describe.ts";
import { checkFunction, checkOptions } from "./claim-options.ts";

/** True if the claim holds. Otherwise false or, better, a sentence that says what is wrong, with the values. */
export type Holds = boolean | string;

/** Anything but a boolean or a string is refused: a forgotten `return` must not look like a verdict. */
function checked<Verdict extends Holds>(id: string, holds: Verdict): Verdict {
  if (typeof holds === "boolean" || typeof holds === "string") return holds;
  const what =
    (holds as unknown) instanceof Promise
      ? "a promise"
      : typeof holds === "object" && holds !== null
        ? "an object"
        : String(holds);
  throw new UsageError(
    `The claim ${id} returned ${what}. It must return true, false, or a string that describes the violation.`,
  );
}

/** The values of the shared objects at the top of memory, and the outputs, for a claim that gives no message. */
function stateOf({ memory, outputs }: View<unknown, unknown, unknown>): string {
  const parts = Object.entries(memory as object).flatMap(([name, part]) =>
    part?.value === undefined ? [] : `${name} = ${show(part.value, 40)}`,
  );
  if (outputs.some((output) => output !== undefined)) parts.push(`outputs ${show(outputs, 80)}`);
  return parts.length > 0 ? `, with ${parts.slice(0, 6).join(", ")}` : "";
}

/** Must hold at the end of every run. */
export function atEnd<Memory, Params, Output>(
  id: string,
  condition: (view: EndView<Memory, Params, Output>) => Holds,
  options: ClaimOptions<Params> = {},
): Claim<Memory, Params, Output> {
  checkFunction(id, "the condition", condition);
  checkOptions(id, options);
  return makeClaim(id, options, () => ({
    onEnd(judge) {
      const holds = checked(id, condition(judge));
      if (holds !== true) judge.fail(holds || `${id} is false at the end of the run${stateOf(judge)}`);
    },
  }));
}

/** Must hold in every state. */
export function invariant<Memory, Params, Output>(
  id: string,
  condition: (view: View<Memory, Params, Output>) => Holds,
  options: ClaimOptions<Params> = {},
): Claim<Memory, Params, Output> {
  checkFunction(id, "the condition", condition);
  checkOptions(id, options);
  return makeClaim(id, options, () => ({
    onChange(judge) {
      const holds = condition(judge);
      if (holds !== true) judge.fail(checked(id, holds) || `${id} is false${stateOf(judge)}`);
    },
  }));
}

/**
 * Must hold at the end of some run, which shows that the other claims were put to the test. A campaign that
 * never gets there is inconclusive; with `exhaustiveOnly`, only `explore` judges it.
 */
export function reachable<Memory, Params, Output>(
  id: string,
  condition: (view: EndView<Memory, Params, Output>) => boolean,
  options: ClaimOptions<Params> & { readonly exhaustiveOnly?: boolean } = {},
): Claim<Memory, Params, Output> {
  checkFunction(id, "the condition", condition);
  checkOptions(id, options, { exhaustiveOnly: "value" });
  return makeClaim(id, options, () => ({
    reachability: { exhaustiveOnly: options.exhaustiveOnly ?? false },
    onEnd(judge) {
      if (checked(id, condition(judge)) === true) judge.reach();
    },
  }));
}

/** A claim with hooks of your own, and memory of its own in ghost cells. */
export function monitor<Memory, Params, Output, Remembered = undefined>(
  id: string,
  oracle: Oracle<Memory, Params, Output, Remembered> & ClaimOptions<Params>,
): Claim<Memory, Params, Output> {
  if (!(oracle?.onStep || oracle?.onEvent || oracle?.onChange || oracle?.onEnd)) {
    throw new UsageError(`The claim ${id} has none of onStep, onEvent, onChange and onEnd, so it could never fail.`);
  }
  const hooks = Object.entries(oracle).filter(([key]) => /^on./.test(key));
  checkKeys(`hook in the claim ${id}:`, Object.fromEntries(hooks), ["onStep", "onEvent", "onChange", "onEnd"]);
  for (const [name, hook] of hooks) if (hook !== undefined) checkFunction(id, `\`${name}\``, hook);
  if (![undefined, "at-most", "at-least"].includes(oracle.direction))
    throw new UsageError(`In the claim ${id}, \`direction\` must be "at-most" or "at-least".`);
  const { on = OPERATION_KINDS } = oracle;
  if (!Array.isArray(on) || on.length === 0 || !on.every((kind) => OPERATION_KINDS.includes(kind))) {
    throw new UsageError(`In the claim ${id}, \`on\` must list kinds of step, from: ${OPERATION_KINDS.join(", ")}.`);
  }
  // Frozen, so that a hook cannot keep state in `this`.
  Object.freeze(oracle);
  return makeClaim(id, oracle, () => oracle as Oracle<Memory, Params, Output>);
}

/** At most one process is inside the section at any time. */
export function mutualExclusion<Memory, Params, Output>(
  section: (memory: Memory) => Section,
  options: ClaimOptions<Params> & { readonly id?: string } = {},
): Claim<Memory, Params, Output> {
  const id = options.id ?? "mutual-exclusion";
  checkFunction(id, "the choice of section", section);
  checkOptions(id, options, { id: "value" });
  return makeClaim(id, { says: "at most one process is in the critical section", ...options }, () => ({
    needs: "a process that enters the section",
    onChange(judge) {
      const chosen = section(judge.memory);
      if (!(chosen instanceof SectionCell)) throw new UsageError(`The claim ${id} must pick a shared.section().`);
      const { value: inside, name } = chosen;
      if (inside.length > 0) judge.reach();
      if (inside.length > 1) judge.fail(`${listProcesses(inside)} are inside ${name} at once`);
    },
  }));
}
