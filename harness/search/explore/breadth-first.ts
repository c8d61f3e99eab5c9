import type { Task } from "../../run/task.ts";
import { CHECK_EVERY, type Limits } from "./limits.ts";
import { StateTable } from "./states/fingerprint.ts";
import type { Edge } from "./states/graph.ts";
import type { Machine } from "./states/machine.ts";

/** The state graph written out. The arcs of state s are those from `firstArc[s]` up to `firstArc[s + 1]`. */
export interface Graph {
  readonly firstArc: number[];
  readonly targets: number[];
  readonly edges: Edge[];
  /** For each state, masks of the processes that are unfinished, and of those that are blocked. */
  readonly live: number[];
  readonly blocked: number[];
}

/**
 * Visits states in order of their distance from the start, with no reduction, so that the first violation of a
 * claim is a shortest one. A state is kept as the edge from its parent, and restored by moving along the tree.
 */
export class BreadthFirst {
  readonly table = new StateTable(1);
  private readonly parents = [-1];
  private readonly via: Edge[] = [];
  private readonly depths = [0];
  /** The states on the machine's path. */
  private readonly trail = [0];

  constructor(
    private readonly machine: Machine,
    private readonly limits: Limits,
  ) {}

  /** Goes on until `isDone` or the last state, and otherwise says why it stopped. Fills `graph` if given one. */
  *search(maxStates: number, isDone: () => boolean, graph?: Graph): Task<string | undefined> {
    const { machine, table, parents } = this;
    table.add(table.find(machine.high, machine.low), machine.high, machine.low, 0);
    machine.judge(true);
    let shortfall: string | undefined;
    let steps = 0;
    for (let state = 0; state < parents.length && shortfall === undefined && !isDone(); state++) {
      this.goTo(state);
      graph?.live.push(machine.liveMask);
      graph?.blocked.push(machine.processes((p) => machine.isBlocked(p)).reduce((mask, p) => mask | (1 << p), 0));
      for (let p = 0; p < machine.nodes.length; p++) {
        for (const edge of machine.edgesOf(p)) {
          const target = this.visit(state, edge);
          steps++;
          graph?.targets.push(target);
          graph?.edges.push(edge);
        }
      }
      graph?.firstArc.push(graph.targets.length);
      if (table.size > Math.min(maxStates, this.limits.maxStates)) shortfall = this.limits.tooManyStates();
      if (state % (CHECK_EVERY / 8) !== 0) continue;
      shortfall ??= this.limits.exceeded(table, steps, 0);
      yield;
    }
    machine.rewind(0);
    return shortfall;
  }

  /** The edges of a shortest way to a state. */
  pathTo(state: number): Edge[] {
    const edges: Edge[] = [];
    for (let at = state; at > 0; at = this.parents[at]) edges.push(this.via[at]);
    return edges.reverse();
  }

  private visit(parent: number, edge: Edge): number {
    const { machine, table, parents } = this;
    machine.apply(edge);
    const at = table.find(machine.high, machine.low);
    const state = at >= 0 ? table.cells[at + 2] : parents.length;
    if (at < 0) {
      table.add(at, machine.high, machine.low, state);
      parents.push(parent);
      this.via[state] = edge;
      this.depths.push(machine.depth);
      machine.judge(edge.visible);
    }
    machine.rewind(machine.depth - 1);
    return state;
  }

  private goTo(state: number): void {
    const { machine, trail, depths } = this;
    let shared = state;
    while (depths[shared] > machine.depth || trail[depths[shared]] !== shared) {
      trail[depths[shared]] = shared;
      shared = this.parents[shared];
    }
    machine.rewind(depths[shared]);
    while (machine.depth < depths[state]) machine.apply(this.via[trail[machine.depth + 1]]);
  }
}
