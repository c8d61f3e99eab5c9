import { UsageError } from "../../model/basics/errors.ts";
import { Peek } from "../../model/objects/peeks.ts";
import { Instance } from "../../run/instance.ts";
import type { Task } from "../../run/task.ts";
import { BreadthFirst } from "./breadth-first.ts";
import { Limits } from "./limits.ts";
import { BrokenAssumption } from "./states/assumptions.ts";
import { Machine } from "./states/machine.ts";

export interface Shallow {
  /** A shortest schedule that violates the claim, if one was found. */
  readonly path?: Int32Array;
  readonly states: number;
  /** Whether every state was seen. */
  readonly complete: boolean;
}

/** A small breadth-first search for a violation of one claim. It is a hint for shrinking, which replays what it gives. */
export function* searchShallow(
  { algorithm, variant, values }: Instance,
  claim: string,
  maxStates: number,
): Task<Shallow> {
  const instance = new Instance(algorithm, variant, values, claim);
  const index = instance.claimIndex(claim);
  try {
    const machine = new Machine(instance, { captures: true, mergesStart: false });
    const breadth = new BreadthFirst(machine, new Limits({}));
    const shortfall = yield* breadth.search(maxStates, () => machine.violating[index] !== undefined);
    return { path: machine.violating[index], states: breadth.tree.size, complete: shortfall === undefined };
  } catch (error) {
    // A fault that only exploring meets must not hide the violation that is being shrunk.
    if ([UsageError, BrokenAssumption, Peek].some((kind) => error instanceof kind))
      return { states: maxStates, complete: false };
    throw error;
  }
}
