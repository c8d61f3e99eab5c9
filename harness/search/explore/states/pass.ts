// What the traversals have in common: what they may spend, and what they give.

import { plural } from "../../../run/describe.ts";
import type { Edge } from "./graph.ts";

export interface Loop {
  readonly prefix: readonly Edge[];
  readonly lap: readonly Edge[];
}

export const decisionsOf = (edges: readonly Edge[]): number[] => edges.map(({ decision }) => decision);

export const tooManySteps = (most: number): string => `a run hit the limit of ${plural(most, "step")} (--max-steps)`;

/** A set of states that is being filled. */
export interface Growing {
  readonly size: number;
  /** The memory that it will take besides what it has, by the next look. */
  bytesToCome(): number;
}

/** Tells a traversal when to stop. */
export interface Allowance {
  readonly maxStates: number;
  readonly maxBytes: number;
  /** Given how far a traversal has come, why it must stop now, if it must. */
  exceeded(states: Growing, steps: number, violated: number): string | undefined;
  /** The same for time and memory alone, which may be asked at any pause. */
  overdue(): string | undefined;
  fits(moreBytes: number): boolean;
  tooManyStates(): string;
  outOfMemory(): string;
}

/** One traversal of the state graph. */
export interface Pass {
  readonly size: number;
  readonly transitions: number;
  readonly outcomes: ReadonlyMap<string, readonly unknown[]>;
  /** The first few cycles met. If it finished and there are none, the graph has none. */
  readonly loops: readonly Loop[];
  /** Why it did not finish, if it did not. */
  readonly shortfall: string | undefined;
  readonly hint: string | undefined;
  /** The length of the run that ended it, if one did. */
  readonly cutAt: number;
  /** The most steps (measure 0), or the greatest total (measure 1 + its position), of any run. There must be no cycle. */
  longest(measure: number): number;
  /** A run that has that value. */
  longestPath(measure: number): Int32Array;
}

/** The state graph written out, with no reduction. Lower numbers are nearer the start, and some may be unused. */
export interface Graph {
  readonly states: number;
  readonly arcs: number;
  /** The arcs of state s are those from `firstArc[s]` up to `endArc[s]`. */
  readonly firstArc: Int32Array;
  readonly endArc: Int32Array;
  readonly targets: Int32Array;
  /** The edge of an arc is `edges[via[arc] / edgeSize]`. */
  readonly via: Int32Array;
  readonly edges: readonly Edge[];
  readonly edgeSize: number;
  /** For each state, masks of the processes that are unfinished, blocked, and inside `me.idle`. */
  readonly live: Int32Array;
  readonly blocked: Int32Array;
  readonly idle: Int32Array;
  /** The edges of a shortest way to a state. */
  pathTo(state: number): Edge[];
}
