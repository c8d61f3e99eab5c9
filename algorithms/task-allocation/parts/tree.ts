// The tree of `dta`, laid out as a heap: node v has the children 2v and 2v + 1, and the leaves are the nodes from
// `capacity` to 2·capacity − 1.
import type { CompareAndSwap, Operation, Shared, SharedArray, SharedObject } from "../../../harness/authoring.ts";

export const ROOT = 1;

/** The insertions and the removals that a node has counted. Their difference is its surplus. */
export type Counts = readonly [x: number, y: number];

/** A location of section 2.4.1. A number is the task that is available there. */
export interface Slot extends SharedObject<"unused" | number | "performed"> {
  /** False if the slot is taken. */
  putTask(task: number): Operation<boolean>;
  /** Performs the available task and gives it, or gives null. */
  tryTask(): Operation<number | null>;
}

export interface Tree {
  readonly node: SharedArray<CompareAndSwap<Counts>>;
  /** The task array of each leaf, from index 1. */
  readonly task: SharedArray<SharedArray<Slot>>;
}

export function makeTree(shared: Shared, variant: string): Tree {
  const slot = (): Slot =>
    shared.object("unused" as Slot["value"], {
      putTask: (state: Slot["value"], task: number) =>
        state === "unused" || (variant === "reused-slot" && state === "performed")
          ? { state: task, response: true }
          : { state, response: false },
      tryTask: (state: Slot["value"]) =>
        typeof state === "number"
          ? { state: variant === "unmarked" ? state : ("performed" as const), response: state }
          : { state, response: null },
    });
  return {
    node: shared.array(() => shared.compareAndSwap<Counts>([0, 0])),
    task: shared.array(() => shared.array(slot)),
  };
}

/** The leaves at or below v: 2^height(v) where the capacity is a power of two. */
export function leavesBelow(v: number, capacity: number): number {
  let leaves = 0;
  for (let first = v, end = v + 1; first < 2 * capacity; first *= 2, end *= 2)
    leaves += Math.max(0, Math.min(end, 2 * capacity) - Math.max(first, capacity));
  return leaves;
}
