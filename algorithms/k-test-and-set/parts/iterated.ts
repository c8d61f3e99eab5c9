// What the three algorithms in the iterated model have in common. The paper's rounds are "iterations" here, since
// `--rounds` counts operations. Memory grows with each one, so no state recurs and no cycle can refute progress: the
// oracles bound the number of iterations instead. It also records every view, so few states merge.
import {
  type BaseParams,
  type Claim,
  type ClaimOptions,
  monitor,
  type Oracle,
  type SharedArray,
  type Step,
} from "../../../harness/authoring.ts";
import type { Iteration, IterationState } from "./objects.ts";

/** The ⊥ that a terminated process shares. */
export const TERMINATED = "⊥";
export type Terminated = typeof TERMINATED;

/** In the paper a terminated process goes on for ever. One that stops is, to the others, last in every later iteration. */
export const LINGER = {
  about: "iterations in which a process takes part after it has terminated",
  default: 1,
  sample: [0, 3],
} as const;

export const WAIT_FREE_IS_WEAK = {
  "wait-free": "no state recurs, so a run that never ends is no cycle: it is `progress` that refutes such a bug",
};

/** Iterations count from 1. */
export interface Iterated<Message> {
  readonly M: SharedArray<Iteration<Message>>;
}

/** Among the non-terminated processes that have their views. */
export function hasSmallestView({ messages, views }: IterationState<unknown>, p: number): boolean {
  const size = views[p]?.length ?? Infinity;
  return views.every((view, q) => view === null || messages[q] === TERMINATED || view.length >= size);
}

/** A step of a process that is inside a `me.operation`. */
export interface Moment {
  readonly process: number;
  readonly iteration: number;
  /** Whether the step is `respond`, which ends the iteration for this process. */
  readonly ends: boolean;
  readonly response: Step["response"];
  /** The operations of all processes that returned before this step. */
  readonly completed: number;
  /** The first iteration of the operation in which a process entered an iteration, or 0 if it was in none. */
  began(process: number, iteration: number): number;
}

type Judge<Memory, Params> = Parameters<NonNullable<Oracle<Memory, Params, unknown>["onChange"]>>[0];

const CALLED = -1;

/** A claim about operations and iterations. It learns of both from events and steps, not from the messages. */
export function iterationMonitor<Memory, Params extends BaseParams, Output>(
  id: string,
  options: ClaimOptions<Params> & Pick<Oracle<Memory, Params, Output>, "direction">,
  check: (moment: Moment, judge: Judge<Memory, Params>) => void,
): Claim<Memory, Params, Output> {
  return monitor(id, {
    ...options,
    ghost: (ghost) => ({ open: ghost.table(0), began: ghost.table(0), completed: ghost.cell(0) }),
    onEvent({ process, name }, { ghost: { open, completed } }) {
      if (name === "call") open.set(process, CALLED);
      if (name !== "return") return;
      open.set(process, 0);
      completed.value++;
    },
    on: ["update"],
    onStep({ process, operation, response }, judge) {
      const { open, began, completed } = judge.ghost;
      if (open.get(process) === 0) return;
      const { procs } = judge.params;
      const iteration = operation.object.index;
      const ends = operation.name === "respond";
      if (open.get(process) === CALLED) open.set(process, iteration);
      if (!ends) began.set(iteration * procs + process, open.get(process));
      const beganAt = (p: number, r: number): number => began.get(r * procs + p);
      check({ process, iteration, ends, response, completed: completed.value, began: beganAt }, judge);
    },
  });
}
