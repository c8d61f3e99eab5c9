import { UsageError } from "../basics/errors.ts";
import { freeze } from "../values/values.ts";
import { about, activity } from "./activity.ts";
import { Cell, type SharedObject } from "./cell.ts";
import { Method, Op, type Operation, tooMany } from "./operation.ts";

/** One way in which a call may go. */
export interface Transition<State, Response> {
  readonly state: State;
  readonly response: Response;
}

/**
 * A sequential specification: a pure function per method. Where one returns several transitions, the adversary
 * picks among them.
 */
export type Transitions<State> = Record<
  string,
  (state: State, argument: never, process: number) => Transition<State, unknown> | readonly Transition<State, unknown>[]
>;

type ResponseOf<T> = T extends readonly (infer One)[] ? ResponseOf<One> : T extends { response: infer R } ? R : never;

export type CustomObject<State, T extends Transitions<State>> = SharedObject<State> & {
  readonly [Name in keyof T]: (
    ...argument: Parameters<T[Name]> extends [unknown, infer Argument, ...unknown[]] ? [Argument] : []
  ) => Operation<ResponseOf<ReturnType<T[Name]>>>;
};

type Allowed = readonly Transition<unknown, unknown>[];

function methodOf(name: string, transition: (state: never, argument: never, process: number) => unknown): Method {
  // A step asks for the options and then applies one: the last answer is kept between the two.
  let asked: Op | undefined;
  let askedAt: unknown;
  let allowed: Allowed = [];
  const allowedFor = (op: Op, process: number): Allowed => {
    if (op === asked && Object.is(op.object.state, askedAt)) return allowed;
    const { peeks } = activity;
    const result = about(op.object, () => transition(op.object.state as never, op.argument as never, process));
    allowed = Array.isArray(result) ? result : [result as Allowed[number]];
    if (allowed.length === 0 || !allowed.every((one) => typeof one === "object" && one !== null && "state" in one)) {
      throw new UsageError(`${op.object.name}.${name} must return { state, response }, or a non-empty list of them`);
    }
    asked = activity.peeks === peeks ? op : undefined;
    askedAt = op.object.state;
    return allowed;
  };
  const apply = (op: Op, process: number, choice: number): unknown => {
    const { state, response } = allowedFor(op, process)[choice];
    op.object.state = freeze(state);
    return freeze(response);
  };
  return new Method(name, "update", apply, (op, process) => allowedFor(op, process).map((one) => one.response));
}

/** Whether a transition would take the caller's id, or nothing, for the further arguments of a call. */
function isMisled(transition: { readonly length: number }, more: readonly unknown[]): boolean {
  if (more.length === 1 && more[0] === activity.process) return false;
  const [parameters] = `${transition}`.split(/=>|\)\s*\{/);
  return transition.length > 2 || /=|\.\.\./.test(parameters) || /\barguments\b/.test(`${transition}`);
}

export function customObject<State, T extends Transitions<State>>(
  initial: State,
  transitions: T,
): CustomObject<State, T> {
  const cell = new Cell(initial);
  const calls = cell as unknown as Record<string, (argument: unknown, ...more: unknown[]) => Op>;
  for (const name in transitions) {
    if (name in cell) throw new UsageError(`A shared object cannot have a method called "${name}". Rename it.`);
    const method = methodOf(name, transitions[name]);
    // V8 makes a function that is assigned straight to a property long-lived, and with it the whole run's memory.
    const call = (argument: unknown, ...more: unknown[]): Op => {
      if (more.length > 0 && isMisled(transitions[name], more))
        throw tooMany(
          `${cell.name}.${name}`,
          "one, and its transition gets the caller's id after that. Pass an array or a record",
        );
      return new Op(cell, method, freeze(argument));
    };
    calls[name] = call;
  }
  return cell as unknown as CustomObject<State, T>;
}
