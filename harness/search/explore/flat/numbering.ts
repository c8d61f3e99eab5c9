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

const { NODE, EDGE, TRAIT, ROOT, MOST_RESPONSES } = FORMAT;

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
  /** For each field, the places of the edges that may change it. */
  private readonly users: number[][] = [];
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
    for (let p = 0; p < procs; p++) this.fit(p, nodes);
    for (const slot of machine.slots.values()) this.fit(this.fieldOf(slot), slot.entries.length - 1);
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
      this.fit(field, 0);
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
    this.fit(node.process, number);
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
    this.fit(this.ghostField, number);
    return number;
  }

  /** Writes the ways in which one step can go, and gives the place of the first. */
  addEdges(edges: readonly Edge[]): number {
    const first = this.edges.length * this.edgeSize;
    if (edges.length > MOST_RESPONSES || first + edges.length * this.edgeSize > this.tables.edges.length)
      throw new Unfit();
    for (const edge of edges) this.addEdge(edge);
    return first;
  }

  private addEdge(edge: Edge): void {
    const { process, slot, to, high, low, quiet, changes, costs } = edge;
    const [field, root, target] = [this.fieldOf(slot), this.rootOf(edge), this.nodeNumber(edge.target)];
    this.fit(field, to.number);
    const commutes = root === 0 && this.commutes(edge);
    const flags = (quiet ? TRAIT.quiet : 0) | (changes ? TRAIT.changes : 0) | (commutes ? TRAIT.commutes : 0);
    const place = (this.edges.push(edge) - 1) * this.edgeSize;
    const row = this.tables.edges.subarray(place);
    row[EDGE.high] = high;
    row[EDGE.low] = low;
    row[EDGE.traits] = flags | (process << TRAIT.process) | (field << TRAIT.field);
    row[EDGE.calm] = root === 0 && !this.reduces ? -1 : commutes ? this.disturbersOf(edge.target) : 0;
    row[EDGE.target] = target;
    row[EDGE.root] = root;
    row.set(costs, EDGE.head);
    this.writeDifferences(place);
    for (const used of [process, field]) this.users[used].push(place);
  }

  private writeDifferences(place: number): void {
    const { process, source, target, slot, from, to } = this.edgeAt(place);
    const { packing, tables } = this;
    const [ownWord, own] = packing.difference(process, this.nodeNumber(source), this.nodeNumber(target));
    const [objectWord, object] = packing.difference(this.fieldOf(slot), from.number, to.number);
    tables.edges[place + EDGE.words] = ownWord | (objectWord << 16);
    tables.edges[place + EDGE.own] = own;
    tables.edges[place + EDGE.object] = object;
  }

  private fit(field: number, value: number): void {
    this.users[field] ??= [];
    if (this.packing.fit(field, value)) for (const place of this.users[field]) this.writeDifferences(place);
  }

  /** The others who change the object of a node's step from any value. While one is live, that step is not quiet. */
  private disturbersOf({ op, process }: Node): number {
    const [fromInitial, fromOthers] = this.changers.get(this.machine.slotOf(op?.object ?? NOWHERE)) ?? [0, 0];
    return fromInitial & fromOthers & ~(1 << process);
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
