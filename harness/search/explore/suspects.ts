// Narrows the search for cycles. Following arcs through a large graph is mostly cache misses, so most states are first
// ruled out in sweeps that read it in order, for all searches at once. Each search is one bit of a mask.

import type { Task } from "../../run/task.ts";
import { Components } from "./mdp/components.ts";
import { Pace } from "./mdp/mdp.ts";
import type { Edge, Node } from "./states/graph.ts";
import type { Graph } from "./states/pass.ts";

/** States between two pauses. */
const SLICE = 1 << 18;
/** Sweeping stops once it clears less than this part of what is left. */
const LEAST_GAIN = 0.02;

/** The edges that lie on a cycle of such edges in their own process's automaton. No other is on one in the graph. */
export function* onLocalCycles(edges: readonly Edge[]): Task<Set<Edge>> {
  const numbers = new Map<Node, number>();
  const onward: number[][] = [];
  const numberOf = (node: Node): number => {
    if (!numbers.has(node)) numbers.set(node, onward.push([]) - 1);
    return numbers.get(node) as number;
  };
  for (const { source, target } of edges) onward[numberOf(source)].push(numberOf(target));
  const bounds = new Int32Array(onward.length + 1);
  for (const [node, { length }] of onward.entries()) bounds[node + 1] = bounds[node] + length;
  const components = new Components(onward.length);
  yield* components.find({ from: bounds, to: bounds.subarray(1), target: Int32Array.from(onward.flat()) }, new Pace());
  const { members, first, count } = components;
  const componentOf = new Int32Array(onward.length);
  for (let c = 0; c < count; c++) for (let i = first[c]; i < first[c + 1]; i++) componentOf[members[i]] = c;
  return new Set(edges.filter(({ source, target }) => componentOf[numberOf(source)] === componentOf[numberOf(target)]));
}

/** Masks of searches for each edge, at its place in `via`. */
export interface EdgeMasks {
  /** Those in which it may be on a cycle. */
  readonly allowed: Int32Array;
  /** Those in which the state that it leaves may be on one. */
  readonly admits: Int32Array;
}

export class Suspects {
  /** For each state, the searches in which it may share a component that matters with another state. */
  readonly masks: Uint8Array | Int32Array;

  constructor(
    private readonly graph: Graph,
    private readonly edges: EdgeMasks,
    searches: number,
  ) {
    this.masks = searches <= 8 ? new Uint8Array(graph.states) : new Int32Array(graph.states);
  }

  /** It may be given up between any two sweeps, once `isOver`: what is left is only more to search. */
  *narrow(isOver: () => boolean): Task<void> {
    const { states } = this.graph;
    for (let from = 0; from < states; from += SLICE) {
      this.admit(from, Math.min(states, from + SLICE));
      yield;
    }
    for (let before = Infinity, left = 0; ; before = left) {
      left = 0;
      // Most arcs lead to higher numbers, so one sweep downwards clears long chains.
      for (let to = states; to > 0; to -= SLICE) {
        if (isOver()) return;
        left += this.sweep(Math.max(0, to - SLICE), to);
        yield;
      }
      if (left === 0 || left > (1 - LEAST_GAIN) * before) return;
    }
  }

  private admit(from: number, to: number): void {
    const { firstArc, endArc, via, blocked } = this.graph;
    const { admits } = this.edges;
    for (let state = from; state < to; state++) {
      let mask = blocked[state];
      for (let arc = firstArc[state], end = endArc[state]; arc < end; arc++) mask |= admits[via[arc]];
      this.masks[state] = mask;
    }
  }

  /** A state stays a suspect only if it has an arc to another. Gives the number that stay. */
  private sweep(from: number, to: number): number {
    const { firstArc, endArc, targets, via } = this.graph;
    const { allowed } = this.edges;
    const { masks } = this;
    let left = 0;
    for (let state = to - 1; state >= from; state--) {
      const mask = masks[state];
      if (mask === 0) continue;
      masks[state] = 0;
      let onward = 0;
      for (let arc = firstArc[state], end = endArc[state]; arc < end; arc++)
        onward |= allowed[via[arc]] & masks[targets[arc]];
      masks[state] = mask & onward;
      if ((mask & onward) !== 0) left++;
    }
    return left;
  }
}
