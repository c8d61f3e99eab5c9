import type { Task } from "../../run/task.ts";
import { CHECK_EVERY, type Limits } from "./limits.ts";
import type { Edge } from "./states/graph.ts";
import type { Machine } from "./states/machine.ts";
import { StateTree } from "./tree.ts";

/** The state graph written out. The arcs of state s are those from `firstArc[s]` up to `firstArc[s + 1]`. */
export interface Graph {
  readonly firstArc: number[];
  readonly targets: number[];
  readonly edges: Edge[];
  /** For each state, masks of the processes that are unfinished, blocked, and inside `me.idle`. */
  readonly live: number[];
  readonly blocked: number[];
  readonly idle: number[];
}

/** Visits states in order of their distance from the start, with no reduction, so that the first violation of a claim is a shortest one. */
export class BreadthFirst {
  readonly tree: StateTree;
  steps = 0;
  private next = 0;

  constructor(
    private readonly machine: Machine,
    private readonly limits: Limits,
  ) {
    this.tree = new StateTree(machine);
  }

  /** Goes on until `isDone` or the last state, and otherwise says why it stopped. Fills `graph` if given one. */
  *search(maxStates: number, isDone: () => boolean, graph?: Graph): Task<string | undefined> {
    const { machine, tree } = this;
    const maskOf = (test: (p: number) => boolean): number =>
      machine.processes(test).reduce((mask, p) => mask | (1 << p), 0);
    let shortfall: string | undefined;
    while (this.next < tree.size && shortfall === undefined && !isDone()) {
      const state = this.next++;
      tree.goTo(state);
      graph?.live.push(machine.liveMask);
      graph?.blocked.push(maskOf((p) => machine.isBlocked(p)));
      graph?.idle.push(maskOf((p) => machine.nodes[p].isIdle));
      for (let p = 0; p < machine.nodes.length; p++) {
        for (const edge of machine.edgesOf(p)) {
          const target = tree.visit(state, edge);
          this.steps++;
          graph?.targets.push(target);
          graph?.edges.push(edge);
        }
      }
      graph?.firstArc.push(graph.targets.length);
      if (tree.size > Math.min(maxStates, this.limits.maxStates)) shortfall = this.limits.tooManyStates();
      if (state % (CHECK_EVERY / 8) !== 0) continue;
      shortfall ??= this.limits.exceeded(tree.table, this.steps, 0);
      yield;
    }
    machine.rewind(0);
    return shortfall;
  }
}
