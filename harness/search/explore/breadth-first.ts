import { isDue, type Task } from "../../run/task.ts";
import type { Limits } from "./limits.ts";
import { CHECK_EVERY } from "./states/fingerprint.ts";
import type { Edge } from "./states/graph.ts";
import type { Machine } from "./states/machine.ts";
import type { Graph } from "./states/pass.ts";
import { StateTree } from "./tree.ts";

/** The columns of a Graph, as they grow. */
class Columns {
  readonly firstArc: number[] = [];
  readonly endArc: number[] = [];
  readonly targets: number[] = [];
  readonly via: number[] = [];
  readonly live: number[] = [];
  readonly blocked: number[] = [];
  readonly idle: number[] = [];
}

/** Visits states in order of their distance from the start, with no reduction, so that the first violation of a claim is a shortest one. */
export class BreadthFirst {
  readonly tree: StateTree;
  steps = 0;
  private next = 0;
  private columns: Columns | undefined;
  private readonly edges = new Map<Edge, number>();

  constructor(
    private readonly machine: Machine,
    private readonly limits: Limits,
  ) {
    this.tree = new StateTree(machine);
  }

  /** Searches to the end. Gives the whole graph, or says why it could not. */
  *graph(): Task<Graph | string> {
    const columns = new Columns();
    this.columns = columns;
    const shortfall = yield* this.search(Infinity, () => false);
    if (shortfall !== undefined) return shortfall;
    const packed = Object.entries(columns).map(([name, column]) => [name, Int32Array.from(column)]);
    return {
      ...(Object.fromEntries(packed) as Record<keyof Columns, Int32Array>),
      states: this.tree.size,
      arcs: columns.targets.length,
      edges: [...this.edges.keys()],
      edgeSize: 1,
      pathTo: (state) => this.tree.pathTo(state),
    };
  }

  /** Goes on until `isDone` or the last state, and otherwise says why it stopped. */
  *search(maxStates: number, isDone: () => boolean): Task<string | undefined> {
    const { machine, tree, columns: graph, edges } = this;
    const maskOf = (test: (p: number) => boolean): number =>
      machine.processes(test).reduce((mask, p) => mask | (1 << p), 0);
    let shortfall: string | undefined;
    while (this.next < tree.size && shortfall === undefined && !isDone()) {
      const state = this.next++;
      tree.goTo(state);
      graph?.firstArc.push(graph.targets.length);
      graph?.live.push(machine.liveMask);
      graph?.blocked.push(maskOf((p) => machine.isBlocked(p)));
      graph?.idle.push(maskOf((p) => machine.nodes[p].isIdle));
      for (let p = 0; p < machine.nodes.length; p++) {
        for (const edge of machine.edgesOf(p)) {
          const target = tree.visit(state, edge);
          this.steps++;
          graph?.targets.push(target);
          if (graph && !edges.has(edge)) edges.set(edge, edges.size);
          graph?.via.push(edges.get(edge) as number);
        }
      }
      graph?.endArc.push(graph.targets.length);
      if (tree.size > Math.min(maxStates, this.limits.maxStates)) shortfall = this.limits.tooManyStates();
      if (state % (CHECK_EVERY / 8) !== 0 && !isDue()) continue;
      shortfall ??= this.limits.exceeded(tree.table, this.steps, 0);
      yield;
    }
    machine.rewind(0);
    return shortfall;
  }
}
