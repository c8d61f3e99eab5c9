// harness/search/explore/states/: the state graph of an instance: each process as an automaton, cell values and
// fingerprints.
// May import: model, compile, run, search.

import { captureOf } from "../../../compile/capture/capture.ts";
import { ghostWith } from "../../../model/ghost.ts";
import type { Cell } from "../../../model/objects/cell.ts";
import { responseCount } from "../../../model/objects/local-operations.ts";
import { isReady, type Op } from "../../../model/objects/operation.ts";
import type { Cause } from "../../../model/result.ts";
import { crash, type Decision, stepOf } from "../../../model/schedule.ts";
import { canonical } from "../../../model/values/values.ts";
import { trackerFor } from "../../../run/actor.ts";
import type { Instance } from "../../../run/instance.ts";
import { FINISHED, IDLE, Judges, STARTED, type World } from "../../../run/judges.ts";
import { isWorse, Mark } from "../../../run/marks.ts";
import type { Assumptions } from "./assumptions.ts";
import { BrokenAssumption } from "./assumptions.ts";
import { Automaton } from "./automaton.ts";
import type { GhostState } from "./ghost-log.ts";
import { GhostLog } from "./ghost-log.ts";
import type { Node } from "./graph.ts";
import { Edge } from "./graph.ts";
import { OutsideWatch } from "./outside-watch.ts";
import { decisionsOf } from "./pass.ts";
import { Slot } from "./slot.ts";

/** Stands for the path while a search that keeps its own states puts the machine into one of them. */
export interface Detour {
  readonly depth: number;
  /** Whether a violation takes the place of a deeper one. */
  readonly improves?: boolean;
  decisions(): readonly Decision[];
}

const NOTHING: readonly never[] = [];

/**
 * One global state that moves forwards and back along edges: memory, a node for each process, and the oracles'
 * ghost cells. A crash needs no edge, since it is a process that is never scheduled again.
 */
export class Machine implements World {
  readonly memory: unknown;
  readonly automata: Automaton[];
  readonly nodes: Node[];
  readonly phases: number[];
  readonly outputs: unknown[];
  readonly marks: Mark[];
  /** For each claim, the schedule that first violated it, and the one that gave its worst value. */
  readonly violating: (Int32Array | undefined)[] = [];
  readonly worstPaths: (Int32Array | undefined)[] = [];
  /** The edges taken from the initial state; only the first `depth` count. */
  readonly path: Edge[] = [];
  depth = 0;
  /** The processes that have not finished, as a mask and as a number. */
  liveMask: number;
  liveCount: number;
  /** Whether a process has thrown, which ends the run. */
  halted = false;
  ends = 0;
  /** Set when a process changes a cell that the reduction trusted it not to. */
  betrayed = false;
  /** Grows whenever a process is first seen to change a cell. */
  lessons = 0;
  /** The current path, for diagnosis. */
  readonly tape = { length: 0, copy: (): Int32Array => this.decisions() };
  /** Undefined if nothing is captured. */
  readonly outside: OutsideWatch | undefined;
  /** Set once a process throws. */
  hasThrown = false;
  detour: Detour | undefined;
  /** The decisions that led to a fault on a detour. */
  wayToFault: Int32Array | undefined;
  private ownHigh = 1;
  private ownLow = 1;
  private waiting = 0;
  private ids = 0;
  /** The decision that is being expanded, or the crashes that are being judged. */
  private extra: readonly Decision[] | (() => readonly Decision[]) = [];
  readonly slots = new Map<Cell, Slot>();
  readonly ghosts = new GhostLog();
  private readonly ghostLengths: number[] = [];
  readonly judges: Judges;
  private readonly nextId = (): number => ++this.ids;
  private resting: readonly number[] = NOTHING;
  private readonly crashAllLive = (): Decision[] =>
    this.processes((p) => this.nodes[p].op !== undefined && !this.resting.includes(p)).map(crash);

  constructor(
    readonly instance: Instance,
    { captures, mergesStart }: Assumptions,
  ) {
    this.memory = instance.freshMemory();
    const tracker = captures ? trackerFor(instance) : undefined;
    this.outside = tracker && new OutsideWatch(captureOf(instance.algorithm));
    // `onChange` is also called at a first step, and a ghost could remember that.
    const countsChanges = instance.claims.some(({ rule }) => rule.onChange && rule.ghost);
    this.automata = Array.from(
      { length: instance.procs },
      (_, p) => new Automaton(instance, this.memory, p, this.nextId, tracker, mergesStart && !countsChanges),
    );
    this.nodes = this.automata.map(({ root }) => root);
    this.phases = this.nodes.map(() => IDLE);
    this.outputs = this.nodes.map(() => undefined);
    this.marks = instance.claims.map(() => new Mark());
    this.liveMask = 2 ** instance.procs - 1;
    this.liveCount = instance.procs;
    this.waiting = this.nodes.filter((node) => node.waits).length;
    this.judges = new Judges(this, ghostWith(this.ghosts.journal));
    this.judges.change();
  }

  get high(): number {
    return this.ownHigh ^ this.ghosts.high;
  }

  get low(): number {
    return this.ownLow ^ this.ghosts.low;
  }

  /** The steps spent on getting generators back to their nodes. */
  get replayed(): number {
    return this.automata.reduce((sum, automaton) => sum + automaton.replayed, 0);
  }

  isBlocked(process: number): boolean {
    const node = this.nodes[process];
    if (!node.waits) return false;
    const ready = isReady(node.op as Op, process);
    node.probes?.note(ready, this.slots);
    return !ready;
  }

  /** The ways in which a process can step now. */
  edgesOf(process: number): readonly Edge[] {
    const node = this.nodes[process];
    if (node.op === undefined || this.halted || (node.waits && this.isBlocked(process))) return NOTHING;
    return this.expanded(process);
  }

  /** The same, for a process that is known to be live and not blocked. */
  expanded(process: number): readonly Edge[] {
    const node = this.nodes[process];
    return (node.slot !== undefined && node.edges[node.slot.current.number]) || this.expand(node, node.op as Op);
  }

  /** A cell gets its slot while it still has its initial value. */
  slotOf(cell: Cell): Slot {
    if (!this.slots.has(cell)) this.slots.set(cell, new Slot(cell, this.nextId));
    return this.slots.get(cell) as Slot;
  }

  apply(edge: Edge): void {
    const { process, source, target } = edge;
    this.path[this.depth++] = edge;
    this.ownHigh ^= edge.high;
    this.ownLow ^= edge.low;
    this.nodes[process] = target;
    if (source.waits !== target.waits) this.waiting += target.waits ? 1 : -1;
    if (!edge.visible) return;

    this.ghostLengths[this.depth] = this.ghosts.length;
    edge.slot.hold(edge.to);
    this.phases[process] = STARTED;
    if (target.op === undefined && target.thrown === undefined) {
      this.phases[process] = FINISHED;
      this.outputs[process] = target.output;
      this.liveMask ^= 1 << process;
      this.liveCount--;
    }
    this.hear(edge, this.instance.changeWatchers);
  }

  /** Shows the oracles an edge that has just been taken. Of those that watch changes, only `changeWatchers`. */
  hear(edge: Edge, changeWatchers: readonly number[]): void {
    const { judges } = this;
    const { source, target } = edge;
    if (source.held !== undefined) judges.events(source.held);
    if (edge.watchers.length > 0) judges.step(edge, edge.watchers);
    if (edge.events !== undefined) judges.events(edge.events);
    if (edge.changes && changeWatchers.length > 0) judges.change(changeWatchers);
    if (target.thrown !== undefined) {
      this.halted = this.hasThrown = true;
      judges.threw(target.thrown);
    }
  }

  /** Puts the processes and ghosts into any state, and leaves the cells to the caller. The path must be empty. */
  place(nodes: readonly Node[], ghosts: GhostState): void {
    this.liveMask = this.liveCount = this.waiting = 0;
    this.halted = false;
    for (const [p, node] of nodes.entries()) {
      const isFinished = node.op === undefined && node.thrown === undefined;
      this.nodes[p] = node;
      this.phases[p] = isFinished ? FINISHED : node.origin ? STARTED : IDLE;
      this.outputs[p] = isFinished ? node.output : undefined;
      this.liveMask |= Number(!isFinished) << p;
      this.liveCount += Number(!isFinished);
      this.waiting += Number(node.waits);
    }
    this.ghosts.restore(ghosts);
  }

  /** Undoes edges until `depth` are left. */
  rewind(depth: number): void {
    while (this.depth > depth) {
      const edge = this.path[this.depth - 1];
      const { process, source, target } = edge;
      this.ownHigh ^= edge.high;
      this.ownLow ^= edge.low;
      this.nodes[process] = source;
      if (source.waits !== target.waits) this.waiting -= target.waits ? 1 : -1;
      if (edge.visible) {
        this.ghosts.rollBack(this.ghostLengths[this.depth]);
        edge.slot.hold(edge.from);
        if (this.phases[process] === FINISHED) {
          this.outputs[process] = undefined;
          this.liveMask ^= 1 << process;
          this.liveCount++;
        }
        this.phases[process] = source.origin === undefined ? IDLE : STARTED;
        this.halted = false;
      }
      this.depth--;
    }
  }

  /**
   * Judges the runs that could stop in this state, by crashing whoever could go on. `isNew` is false when the
   * oracles see what they saw in the state before.
   */
  judge(isNew: boolean): void {
    if (this.halted) return;
    const resting = this.waiting > 0 ? this.judgeWaiting() : NOTHING;
    if ((!isNew && resting.length === 0) || this.liveCount - resting.length > this.instance.crashes) return;
    this.ends++;
    this.judgeEnd(resting);
  }

  noteOutcome(outcomes: Map<string, readonly unknown[]>): void {
    outcomes.set(canonical(this.outputs, true), [...this.outputs]);
  }

  /** Judges the run that ends here, once all but those who are `resting` have crashed. */
  judgeEnd(resting: readonly number[]): void {
    const { length } = this.ghosts;
    this.resting = resting;
    this.extra = this.crashAllLive;
    this.judges.end(this.resting);
    this.extra = NOTHING;
    this.ghosts.rollBack(length);
  }

  /** Applies the quiet steps that no other process can affect: see docs/reference/exploration.md for why that loses nothing. */
  settle(after: Edge): void {
    if (after.changes) for (let p = 0; p < this.nodes.length; p++) this.settleProcess(p);
    else this.settleProcess(after.process);
  }

  checkAssumptions(): void {
    if (this.judges.sawParticipants && this.automata.some(({ hasRestarted }) => hasRestarted))
      throw new BrokenAssumption();
  }

  /** Forgets whom the reduction trusted, before a new pass. */
  distrust(): void {
    for (const { trusted } of this.slots.values()) trusted.fill(0);
    this.betrayed = false;
  }

  decisions(): Int32Array {
    const extra = typeof this.extra === "function" ? this.extra() : this.extra;
    return (
      this.wayToFault ??
      Int32Array.from([...(this.detour?.decisions() ?? decisionsOf(this.path.slice(0, this.depth))), ...extra])
    );
  }

  /** Gives a function that takes back whatever the oracles rule from now on. */
  saveMarks(): () => void {
    const [marks, violating, worstPaths] = [
      this.marks.map((mark) => ({ ...mark })),
      [...this.violating],
      [...this.worstPaths],
    ];
    return () => {
      for (const [i, mark] of marks.entries()) {
        Object.assign(this.marks[i], mark);
        [this.violating[i], this.worstPaths[i]] = [violating[i], worstPaths[i]];
      }
    };
  }

  fail(claim: number, cause: Cause, message: string): void {
    const { violation } = this.marks[claim];
    const at = this.detour?.depth ?? this.depth;
    if (violation !== undefined && !(this.detour?.improves && at < violation.at)) return;
    this.marks[claim].violation = { cause, message, at };
    this.violating[claim] = this.decisions();
  }

  measure(claim: number, value: number, bound: number, what: string | undefined): void {
    const mark = this.marks[claim];
    if (!isWorse(this.instance.claims[claim].rule.direction, value, bound, mark.worst)) return;
    mark.worst = { value, bound, what };
    this.worstPaths[claim] = this.decisions();
  }

  processes(test: (process: number) => boolean): number[] {
    const found: number[] = [];
    for (let p = 0; p < this.nodes.length; p++) if (test(p)) found.push(p);
    return found;
  }

  private settleProcess(process: number): void {
    // A quiet loop ends where it began, or at the limit. The state that it stops in is then expanded in full.
    const first = this.nodes[process];
    for (let steps = 0; steps < 64; steps++) {
      const edges = this.edgesOf(process);
      if (edges.length !== 1 || !edges[0].quiet) return;
      const { slot, from } = edges[0];
      const others = this.liveMask & ~(1 << process);
      const kind = from.number === 0 ? 0 : 1;
      if ((slot.changers[kind] & others) !== 0) return;
      slot.trusted[kind] |= others;
      if (edges[0].target === first || edges[0].target === edges[0].source) return;
      this.apply(edges[0]);
    }
  }

  /** Gives the processes that are blocked inside `me.idle`. */
  judgeWaiting(): readonly number[] {
    const { crashes } = this.instance;
    const blocked = this.processes((p) => this.isBlocked(p));
    const stuck = blocked.filter((p) => !this.nodes[p].isIdle);
    for (const p of stuck) this.judges.blocked(p, this.nodes[p].op as Op);
    if (stuck.length > 0 && this.liveCount - blocked.length <= crashes) {
      const enabled = this.processes((p) => this.nodes[p].op !== undefined && !blocked.includes(p));
      this.extra = enabled.map(crash);
      this.judges.deadlock(stuck, enabled);
      this.extra = NOTHING;
    }
    return stuck.length === blocked.length ? NOTHING : blocked.filter((p) => this.nodes[p].isIdle);
  }

  private expand(node: Node, op: Op): readonly Edge[] {
    const { process } = node;
    const slot = this.slotOf(op.object);
    node.slot = slot;
    const from = slot.current;
    const options = responseCount(op, process);
    const edges: Edge[] = [];
    for (let choice = 0; choice < options; choice++) {
      this.extra = [stepOf(process, choice)];
      const response = op.method.apply(op, process, choice);
      const to = Object.is(op.object.state, from.value) ? from : slot.intern(op.object.state);
      op.object.state = from.value;
      edges.push(new Edge(this.instance, this.automata[process].arc(node, response), slot, from, to, choice, options));
      if (to !== from) this.learn(slot, from.number === 0 ? 0 : 1, 1 << process);
    }
    this.extra = NOTHING;
    node.edges[from.number] = edges;
    this.outside?.note();
    return edges;
  }

  private learn(slot: Slot, kind: number, changer: number): void {
    if ((slot.changers[kind] & changer) === 0) this.lessons++;
    slot.changers[kind] |= changer;
    if ((slot.trusted[kind] & changer) !== 0) this.betrayed = true;
  }
}
