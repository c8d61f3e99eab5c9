import { StateTable } from "./states/fingerprint.ts";
import type { Edge } from "./states/graph.ts";
import type { Machine } from "./states/machine.ts";
/** States, each kept as the edge from its parent and restored by moving the machine along the tree. */
export class StateTree {
  readonly table = new StateTable(1);
  private readonly parents = [-1];
  private readonly via: Edge[] = [];
  private readonly depths = [0];
  /** The states on the machine's path. */
  private readonly trail = [0];

  /** The machine must be in its initial state, here and whenever someone else has moved it. */
  constructor(private readonly machine: Machine) {
    this.table.add(this.table.find(machine.high, machine.low), machine.high, machine.low, 0);
    machine.judge(true);
  }

  get size(): number {
    return this.parents.length;
  }

  /** The edges of the way by which a state was first reached. */
  pathTo(state: number): Edge[] {
    const edges: Edge[] = [];
    for (let at = state; at > 0; at = this.parents[at]) edges.push(this.via[at]);
    return edges.reverse();
  }

  /** The number of the state that an edge leads to from `parent`, where the machine is. A new one is judged. */
  visit(parent: number, edge: Edge): number {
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

  goTo(state: number): void {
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
