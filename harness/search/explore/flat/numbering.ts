// Gives numbers to the machine's nodes, cells, edges and ghosts, and writes their rows of the tables.

import { NOWHERE } from "../../../model/objects/cell.ts";
import { stateKey } from "../../../model/values/state.ts";
import { operationKey } from "../../../run/describe.ts";
import type { GhostState } from "../states/ghost-log.ts";
import type { Edge, Node } from "../states/graph.ts";
import type { Machine } from "../states/machine.ts";
import type { Slot } from "../states/slot.ts";
import type { Packing } from "./packing.ts";
import { FORMAT, type Tables, Unfit } from "./tables.ts";

const { NODE, EDGE, ROOT, MOST_RESPONSES } = FORMAT;

export class Numbering {
  readonly nodes: Node[] = [];
  /** By field, less `firstSlot`. */
  readonly slots: Slot[] = [];
  readonly ghosts: GhostState[] = [];
  /** By their places in the table of edges, over `edgeSize`. */
  readonly edges: Edge[] = [];
  readonly edgeSize: number;
  /** The first fields are the processes' nodes and then the ghosts. */
  readonly ghostField: number;
  /** The most steps by which any node was first reached. */
  deepest = 0;
  private readonly nodeNumbers = new Map<Node, number>();
  private readonly fields = new Map<Slot, number>();
  private readonly ghostNumbers = new Map<string, number>();
  /** Steps that look the same to the oracles share a decision tree. */
  private readonly roots = new Map<string, number>();
  /** Who was known to change each cell when the search began. Its reduction goes by that to its end. */
  private readonly changers: Map<Slot, readonly number[]>;

  constructor(
    private readonly machine: Machine,
    private readonly tables: Tables,
    private readonly packing: Packing,
    /** Whether a step that only changes memory must still be shown to the oracles. */
    private readonly watchesChanges: boolean,
    private readonly reduces: boolean,
  ) {
    const { procs, totals } = machine.instance;
    this.edgeSize = EDGE.head + totals.length;
    this.ghostField = procs;
    this.changers = new Map([...machine.slots.values()].map((slot) => [slot, [...slot.changers]]));
    // What the machine has met so far tells how wide the fields should be.
    const nodes = machine.automata.reduce((sum, { size }) => sum + size, 0);
    for (let p = 0; p < procs; p++) packing.fit(p, nodes);
    for (const slot of machine.slots.values()) packing.fit(this.fieldOf(slot), slot.entries.length - 1);
    this.ghostNumber();
  }

  /** Whether the reduction trusted a process not to change a cell that it has since been seen to. */
  get isBetrayed(): boolean {
    const { trusted } = this.tables;
    return this.slots.some(({ changers }, i) =>
      changers.some((mask, kind) => mask & trusted[2 * (this.ghostField + 1 + i) + kind]),
    );
  }

  edgeAt(place: number): Edge {
    return this.edges[place / this.edgeSize];
  }

  fieldOf(slot: Slot): number {
    let field = this.fields.get(slot);
    if (field === undefined) {
      field = this.ghostField + this.slots.push(slot);
      this.fields.set(slot, field);
      this.packing.fit(field, 0);
      this.tables.changers.set(this.changers.get(slot) ?? [0, 0], 2 * field);
    }
    return field;
  }

  nodeNumber(node: Node): number {
    let number = this.nodeNumbers.get(node);
    if (number !== undefined) return number;
    number = this.nodes.push(node) - 1;
    if (NODE.size * this.nodes.length > this.tables.nodes.length) throw new Unfit();
    this.nodeNumbers.set(node, number);
    this.packing.fit(node.process, number);
    this.deepest = Math.max(this.deepest, node.depth);
    const { op, thrown, origin, waits, isIdle } = node;
    const isFinished = op === undefined && thrown === undefined;
    const flags =
      (isFinished ? 0 : NODE.live) |
      (origin ? NODE.started : 0) |
      (waits ? NODE.waits : 0) |
      (isIdle ? NODE.idle : 0) |
      (thrown === undefined ? 0 : NODE.threw);
    this.tables.nodes.set(
      [this.fieldOf(this.machine.slotOf(op?.object ?? NOWHERE)), flags, isFinished ? number + 1 : 0],
      NODE.size * number,
    );
    return number;
  }

  /** The number of the ghosts as they are now. */
  ghostNumber(): number {
    const { ghosts } = this.machine;
    const key = `${ghosts.high} ${ghosts.low}`;
    if (!this.ghostNumbers.has(key)) this.ghostNumbers.set(key, this.ghosts.push(ghosts.save()) - 1);
    const number = this.ghostNumbers.get(key) as number;
    this.packing.fit(this.ghostField, number);
    return number;
  }

  /** Writes the ways in which one step can go, and gives the place of the first. */
  addEdges(edges: readonly Edge[]): number {
    const first = this.edges.length * this.edgeSize;
    if (edges.length > MOST_RESPONSES || first + edges.length * this.edgeSize > this.tables.edges.length)
      throw new Unfit();
    for (const edge of edges) {
      const { process, target, slot, to, high, low, quiet, changes, costs } = edge;
      const [field, root] = [this.fieldOf(slot), this.rootOf(edge)];
      this.packing.fit(field, to.number);
      const flags =
        (quiet ? EDGE.quiet : 0) |
        (changes ? EDGE.changes : 0) |
        (root === 0 && this.commutes(edge) ? EDGE.commutes : 0);
      const traits = flags | (process << EDGE.process) | (field << EDGE.field);
      const row = [this.nodeNumber(target), to.number, high, low, traits, root, ...costs];
      this.tables.edges.set(row, (this.edges.push(edge) - 1) * this.edgeSize);
    }
    return first;
  }

  /**
   * Whether an edge that no oracle hears of, with the quiet steps after it, can swap places with another such edge on
   * another object. It must not wait or end its process, nor make anyone else's step quiet or cease to be.
   */
  private commutes({ process, source, target, slot, from, to, changes }: Edge): boolean {
    if (source.waits || target.op === undefined) return false;
    const changers = this.changers.get(slot) ?? [0, 0];
    const isKnown = [from, to].every(({ number }) => (changers[Math.min(number, 1)] >> process) & 1);
    return !this.reduces || !changes || isKnown;
  }

  /** 0 for a step that no oracle hears of. */
  private rootOf({ process, operation, response, source, target, events, watchers, changes }: Edge): number {
    const isHeard =
      this.machine.instance.eventWatchers.length > 0 && (events !== undefined || source.held !== undefined);
    const isChange = changes && this.watchesChanges;
    if (!isHeard && !isChange && watchers.length === 0 && target.thrown === undefined) return 0;
    const step = watchers.length > 0 && [
      this.fieldOf(this.machine.slotOf(operation.object)),
      operationKey(operation),
      response,
    ];
    const key = stateKey([process, step, isHeard && [source.held, events], isChange, target.thrown]);
    if (!this.roots.has(key)) this.roots.set(key, ROOT.others + 2 * this.roots.size + 1);
    return this.roots.get(key) as number;
  }
}
