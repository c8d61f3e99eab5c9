// The search for a linearization: Wing and Gong's backtracking (1993), which remembers dead ends as Lowe's does (2017).
// It trusts its input; check-linearizable.ts and linearizable.ts are its two ways in.

import { messageOf, UsageError } from "../../model/basics/errors.ts";
import { pulse } from "../../model/basics/watchdog.ts";
import { stateKey } from "../../model/values/state.ts";
import { freeze, show } from "../../model/values/values.ts";
import { DeadEnds } from "./dead-ends.ts";
import { Frontier } from "./frontier.ts";

/** A sequential object. Its states are plain data, and are frozen. */
export interface Spec<State = unknown, Input = unknown, Output = unknown> {
  readonly initial: State;
  /**
   * The states that may follow: none if the output is illegal. For a pending operation `output` is undefined, and
   * the answer is every state that some output leads to. `pending` tells that from a result of undefined.
   */
  apply(state: State, input: Input, output: Output | undefined, pending: boolean): readonly State[];
}

/** One operation precedes another if it returns strictly before the other's call. */
export interface HistoryOperation<Input = unknown, Output = unknown> {
  /** It names the operation in messages. Only the times order operations, even those of one process. */
  readonly process: number | string;
  readonly call: number;
  /** Null while pending: it may take effect at any time after its call, or never. */
  readonly return: number | null;
  readonly input: Input;
  readonly output?: Output;
}

/** Operations are given by their position in the history. `steps` counts the calls of `apply`. */
export type Linearization<State = unknown> =
  | {
      readonly verdict: "linearizable";
      readonly steps: number;
      /** A legal order, and the state after each of its operations. It may leave out pending ones. */
      readonly order: readonly number[];
      readonly states: readonly State[];
    }
  | {
      readonly verdict: "not-linearizable" | "unknown";
      readonly steps: number;
      /** A legal order with as many completed operations as any that was tried, and the state that it leads to. */
      readonly prefix: readonly number[];
      readonly state: State;
      /** The first to return of the operations that `prefix` leaves out. If the search was finished, it cannot follow. */
      readonly unplaced: number;
    };

const NONE: readonly never[] = [];
/** The bytes that one search may spend on remembering dead ends. */
const MEMORY = 256 * 2 ** 20;

/** The operations placed so far, as a list from the last to the first. */
interface Prefix {
  readonly before: Prefix | undefined;
  readonly operation: number;
  readonly state: unknown;
  readonly completed: number;
  /** The search's place: how many positions of the frontier it has tried, and the states from the last of those. */
  tried: number;
  successors: readonly unknown[];
  taken: number;
}

const prefixOf = (before: Prefix | undefined, operation: number, state: unknown, completed: number): Prefix => ({
  before,
  operation,
  state,
  completed,
  tried: 0,
  successors: NONE,
  taken: 0,
});

function pathTo(last: Prefix): { order: number[]; states: unknown[] } {
  const order: number[] = [];
  const states: unknown[] = [];
  for (let prefix = last; prefix.before; prefix = prefix.before) {
    order.push(prefix.operation);
    states.push(prefix.state);
  }
  return { order: order.reverse(), states: states.reverse() };
}

/** Inputs and outputs need not be plain data. */
export function shown(value: unknown): string {
  try {
    return show(value, 80);
  } catch {
    return Object.prototype.toString.call(value);
  }
}

const specFault = (state: unknown, input: unknown, what: string, cause?: unknown): UsageError =>
  new UsageError(`The specification's apply, given the input ${shown(input)} in the state ${shown(state)}, ${what}`, {
    cause,
  });

export function successorsOf(
  spec: Spec,
  state: unknown,
  { input, output, return: end }: HistoryOperation,
): readonly unknown[] {
  const pending = end === null;
  let states: readonly unknown[];
  pulse.count++;
  try {
    states = spec.apply(state, input, pending ? undefined : output, pending);
    if (Array.isArray(states)) for (let i = 0; i < states.length; i++) freeze(states[i]);
  } catch (error) {
    const hint = pending ? "The output of a pending operation is undefined, and states" : "States";
    throw specFault(state, input, `fails: ${messageOf(error)}. ${hint} are frozen.`, error);
  }
  if (Array.isArray(states)) return states;
  throw specFault(state, input, "returns no array. It must return the possible next states, or [].");
}

function without(states: readonly unknown[], others: readonly unknown[]): readonly unknown[] {
  const known = new Set(others.map((state) => stateKey(state)));
  return states.filter((state) => !known.has(stateKey(state)));
}

export function linearize(
  spec: Spec,
  history: readonly HistoryOperation[],
  initial: unknown,
  budget: number,
  memory = MEMORY,
): Linearization {
  const frontier = new Frontier(history);
  const deadEnds = new DeadEnds(memory);
  let prefix = prefixOf(undefined, -1, initial, 0);
  let best = prefix;
  let unplaced = frontier.due[0];
  let steps = 0;
  const isPending = (operation: number): boolean => history[operation].return === null;
  const giveUp = (verdict: "not-linearizable" | "unknown"): Linearization => ({
    verdict,
    steps,
    prefix: pathTo(best).order,
    state: best.state,
    unplaced,
  });

  function descend(position: number, state: unknown): void {
    const operation = frontier.at(position) as number;
    // A pending operation that changes nothing is as well left out.
    if (isPending(operation) && state === prefix.state) return;
    const completed = prefix.completed + (isPending(operation) ? 0 : 1);
    frontier.place(position);
    if (deadEnds.has(frontier, state, completed)) frontier.undo();
    else prefix = prefixOf(prefix, operation, state, completed);
    if (prefix.completed <= best.completed) return;
    best = prefix;
    unplaced = frontier.due[0];
  }

  while (frontier.due.length > 0) {
    const next = frontier.at(prefix.tried);
    if (prefix.taken < prefix.successors.length) descend(prefix.tried - 1, prefix.successors[prefix.taken++]);
    else if (next !== undefined) {
      const skipping = isPending(next) && prefix.before && isPending(prefix.operation) ? prefix.before : undefined;
      const cost = skipping ? 2 : 1;
      if (steps + cost > budget) return giveUp("unknown");
      steps += cost;
      const states = successorsOf(spec, prefix.state, history[next]);
      // Two pending operations in a row are needless where the second alone leads to the same state.
      prefix.successors = skipping ? without(states, successorsOf(spec, skipping.state, history[next])) : states;
      prefix.tried++;
      prefix.taken = 0;
    } else if (prefix.before) {
      deadEnds.add(frontier, prefix.state, prefix.completed);
      frontier.undo();
      prefix = prefix.before;
    } else return giveUp("not-linearizable");
  }
  return { verdict: "linearizable", steps, ...pathTo(prefix) };
}
