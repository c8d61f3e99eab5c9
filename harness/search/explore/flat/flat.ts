// harness/search/explore/flat/: the search for large instances: breadth first, on packed states and integer tables.
// May import: model, run, search, search/explore/states.
//
// The kernel runs no code of the user's. What it does not find in its tables it leaves to the teacher, which asks the
// machine, so every step and every verdict still has the one meaning that it has in a run.

import { UsageError } from "../../../model/basics/errors.ts";
import { isDue, type Task } from "../../../run/task.ts";
import type { Edge } from "../states/graph.ts";
import type { Machine } from "../states/machine.ts";
import type { Allowance, Graph, Loop, Pass } from "../states/pass.ts";
import { decisionsOf, tooManySteps } from "../states/pass.ts";
import { Memo } from "./memo.ts";
import { Numbering } from "./numbering.ts";
import { Packing } from "./packing.ts";
import { FlatTable } from "./state-table.ts";
import { FORMAT, reserveTables, type Setup, type Tables, Unfit } from "./tables.ts";
import { splitChangeWatchers, Teacher } from "./teacher.ts";
import { Team } from "./team.ts";

const { CONTROL, JOB, STATE_HEAD, BATCH, MOST_RESPONSES, MOST_ROUND, CHUNK, ID_BLOCK } = FORMAT;

export interface FlatOptions {
  readonly reduces: boolean;
  /** What it gives besides the states: the longest ways or a cycle, or the whole graph, which rules out reducing. */
  readonly gives?: "lengths" | "graph";
  readonly workers: number;
  /** Whether the way to every state is kept. Otherwise it is kept for the first, where most findings are. */
  readonly logsAll: boolean;
  /** Whether a violation gives way to one of fewer steps. */
  readonly seeksShortest?: boolean;
  readonly maxSteps: number;
  /** Called before each level, with its size: why the search should end there, if it should. */
  stopsBefore(level: number, pass: Pass): string | undefined;
  /** Called between rounds. It may use the machine, which is then in its initial state. */
  pause?(pass: Pass): Task<void> | undefined;
  /** Threads start after so many states, and share rounds of at least so many. For tests. */
  readonly threadsFrom?: number;
}

/** A finding lies past the states whose ways were kept. */
export class WayNotKept extends Error {}

const LOGGED = 1 << 20;
const THREADS_FROM = 50_000;
const MOST_THREADS = 16;
/** A search that needs a lesson for every few states would be faster on the machine alone. */
const STATES_PER_LESSON = 3;
const FREE_LESSONS = 200_000;

export class Flat implements Pass {
  loops: Loop[] = [];
  transitions = 0;
  shortfall: string | undefined;
  hint: string | undefined;
  cutAt = Infinity;
  /** Whether the reduction rested on something false, so that the search must be made again. */
  isBetrayed = false;
  private readonly tables: Tables;
  private readonly team: Team;
  private readonly table: FlatTable;
  private readonly packing: Packing;
  private readonly memo: Memo;
  private readonly numbering: Numbering;
  private readonly teacher: Teacher;
  private readonly start: readonly number[];
  private readonly overshoot: number;
  private depth = 0;
  /** The states in which a run may end. */
  ends = 0;

  constructor(
    private readonly machine: Machine,
    private readonly limits: Allowance,
    private readonly options: FlatOptions,
  ) {
    const { instance } = machine;
    const { procs, crashes, totals, endWatchers } = instance;
    const [onStates, onSteps] = splitChangeWatchers(instance);
    const { reduces, logsAll } = options;
    const keepsGraph = options.gives === "graph";
    const logged = logsAll || keepsGraph ? Infinity : (options.threadsFrom ?? LOGGED);
    const setup: Setup = {
      procs,
      crashes,
      totals: totals.length,
      reduces,
      keepsGraph,
      logged,
      watchesChanges: onStates.length > 0,
      watchesEnds: endWatchers.length > 0,
    };
    this.tables = reserveTables(setup, Math.min(limits.maxStates, limits.maxBytes / 8));
    this.team = new Team(this.tables, setup);
    this.table = new FlatTable(this.tables, this.team, keepsGraph ? 3 : 2);
    this.packing = new Packing(this.tables);
    this.memo = new Memo(this.tables, this.team.kernel.stepper);
    this.numbering = new Numbering(machine, this.tables, this.packing, onSteps.length > 0, reduces);
    this.teacher = new Teacher(machine, this.team.kernel.stepper, this.numbering, this.memo);
    this.start = machine.nodes.map((node) => this.numbering.nodeNumber(node));
    this.overshoot = BATCH + procs * MOST_RESPONSES;
  }

  get size(): number {
    return this.tables.control[CONTROL.states];
  }

  get outcomes(): Map<string, readonly unknown[]> {
    return this.teacher.outcomes;
  }

  /** Its tables grow only after asking. The search for cycles afterwards takes this much more. */
  bytesToCome(): number {
    return this.options.gives === "graph" ? 24 * this.size : 0;
  }

  *search(): Task<void> {
    const { packing, tables, options } = this;
    packing.pack(this.start, tables.frontiers, tables.control[CONTROL.to] + STATE_HEAD);
    tables.frontiers.set([1, 1, 0, 0], tables.control[CONTROL.to]);
    for (const count of [CONTROL.states, CONTROL.queued, CONTROL.ids]) tables.control[count] = 1;
    this.team.kernel.refresh();
    this.team.kernel.put(1, 1, 1);
    try {
      let betrayedAt = Infinity;
      // A search that is betrayed goes on for a while, to learn what else it can.
      for (packing.turn(); packing.count > 0 && this.size < 2 * betrayedAt; packing.turn(), this.depth++) {
        this.shortfall ??= options.stopsBefore(packing.count, this);
        if (this.shortfall === undefined) yield* this.expandLevel();
        if (this.shortfall !== undefined) break;
        this.isBetrayed = this.numbering.isBetrayed;
        if (this.isBetrayed) betrayedAt = Math.min(betrayedAt, this.size);
      }
      if (options.gives === "lengths" && this.shortfall === undefined && !this.isBetrayed) yield* this.measure();
    } finally {
      this.team.close();
      this.leaveMachine();
    }
  }

  longest(measure: number): number {
    return this.team.kernel.measurer.longest(measure);
  }

  longestPath(measure: number): Int32Array {
    return Int32Array.from(decisionsOf(this.follow(this.team.kernel.measurer.wayOf(measure)).flat()));
  }

  /** The search must have been asked for it. */
  graph(): Graph {
    const { control, firstArc, endArc, targets, via, live, blocked, idle } = this.tables;
    const { edges, edgeSize } = this.numbering;
    const pathTo = (state: number): Edge[] => this.follow(this.wayTo(state)).flat();
    return {
      states: control[CONTROL.ids],
      arcs: control[CONTROL.arcs],
      firstArc,
      endArc,
      targets,
      via,
      edges,
      edgeSize,
      live,
      blocked,
      idle,
      pathTo,
    };
  }

  private *expandLevel(): Task<void> {
    const { team, packing, tables, options, machine } = this;
    const { control } = tables;
    const { threadsFrom = THREADS_FROM } = options;
    for (let from = 0, length = 8 * CHUNK; from < packing.count; ) {
      if (this.size > threadsFrom) team.grow(Math.min(options.workers, MOST_THREADS));
      if (!this.makeRoom()) return;
      const end = Math.min(packing.count, from + length);
      control[CONTROL.deferred] = 0;
      const reached = team.round(JOB.expand, from, end, end - from >= Math.min(threadsFrom, 4 * CHUNK));
      const deferred = tables.deferred.slice(0, control[CONTROL.deferred]).sort();
      // Whatever meets a gap in the tables is left to this thread, so rounds are short while there are many gaps.
      length = 16 * deferred.length > length ? Math.max(2 * CHUNK, length / 2) : Math.min(MOST_ROUND, 4 * length);
      from = reached;
      if (deferred.length > 0) yield* this.expandDeferred(deferred);
      this.transitions += Atomics.exchange(control, CONTROL.steps, 0);
      this.ends += Atomics.exchange(control, CONTROL.ends, 0);
      machine.checkAssumptions();
      this.checkLimits();
      if (control[CONTROL.arcs] > tables.targets.length) this.shortfall ??= this.limits.outOfMemory();
      if (this.teacher.lessons > FREE_LESSONS + this.size / STATES_PER_LESSON) throw new Unfit();
      const pause = this.shortfall === undefined ? options.pause?.(this) : undefined;
      if (pause) {
        this.leaveMachine();
        yield* pause;
      }
      yield;
    }
  }

  private checkLimits(): void {
    const { machine, limits, options } = this;
    const violated = machine.marks.filter(({ violation }) => violation).length;
    this.shortfall ??= limits.exceeded(this, this.transitions, violated);
    if (this.size > limits.maxStates) this.shortfall ??= limits.tooManyStates();
    if (this.numbering.deepest > options.maxSteps) this.shortfall ??= tooManySteps(options.maxSteps);
  }

  private *expandDeferred(places: Int32Array): Task<void> {
    const { kernel } = this.team;
    const { control } = this.tables;
    for (const place of places) {
      if (control[CONTROL.states] > control[CONTROL.mostStates] && !this.makeRoom()) return;
      for (kernel.refresh(); !kernel.expand(place); kernel.refresh()) {
        this.learn(this.packing.idAt(place));
        if (this.teacher.lessons % 64 === 0) this.checkLimits();
        else if (isDue()) this.shortfall ??= this.limits.overdue();
        else continue;
        if (this.shortfall !== undefined) return;
        yield;
      }
      kernel.flush();
    }
  }

  private learn(state: number): void {
    const { machine, numbering, tables } = this;
    const { miss, taken, effect } = this.team.kernel.stepper;
    const onward = miss.edge < 0 ? [] : Array.from(taken.subarray(0, effect[2]), (edge) => numbering.edgeAt(edge));
    const restoreMarks = 2 * tables.control[CONTROL.ids] > tables.log.length ? machine.saveMarks() : undefined;
    let isWayWanted = false;
    const decisions = (): number[] => {
      isWayWanted = restoreMarks !== undefined;
      return isWayWanted ? [] : decisionsOf([...this.follow(this.wayTo(state)).flat(), ...onward]);
    };
    machine.detour = { depth: this.depth + onward.length, improves: this.options.seeksShortest, decisions };
    try {
      this.teacher.answer();
    } catch (error) {
      // The diagnosis of a fault replays the way to it.
      const way = error instanceof UsageError || !restoreMarks ? machine.decisions() : undefined;
      if (!isWayWanted) {
        machine.wayToFault = way;
        throw error;
      }
    }
    if (!isWayWanted) return;
    restoreMarks?.();
    throw new WayNotKept();
  }

  /** False if the search must end for want of memory. */
  private makeRoom(): boolean {
    const { table, tables, limits, packing, team } = this;
    const { control } = tables;
    while (this.size >= table.roomFor(this.overshoot)) {
      if (!table.canGrow || !limits.fits(table.bytesToGrow)) break;
      table.grow();
    }
    const slack = team.size * this.overshoot;
    const keepsGraph = this.options.gives === "graph";
    const room = Math.min(
      table.roomFor(this.overshoot) - this.size,
      packing.room - slack,
      keepsGraph ? tables.firstArc.length - control[CONTROL.ids] - slack - team.size * ID_BLOCK : Infinity,
    );
    control[CONTROL.mostStates] = this.size + Math.min(room, limits.maxStates + 1 - this.size);
    if (room <= 0) this.shortfall ??= limits.outOfMemory();
    return this.shortfall === undefined;
  }

  private leaveMachine(): void {
    this.machine.detour = undefined;
    this.teacher.place(this.start);
  }

  /** The places of the edges by which a state was first reached. */
  private wayTo(state: number): number[] {
    const { log } = this.tables;
    const way: number[] = [];
    for (let at = state; at > 0; at = log[2 * at]) way.push(log[2 * at + 1]);
    return way.reverse();
  }

  /** Takes edges from the start again, and gives each with the quiet steps that follow it. */
  private follow(way: readonly number[]): Edge[][] {
    const { numbering, packing } = this;
    const { work, effect, taken, refresh, judge, step } = this.team.kernel.stepper;
    const words = packing.stride - STATE_HEAD;
    refresh();
    packing.pack(this.start, work, 0);
    const edges = way.map((edge) => {
      if (!judge() || !step(numbering.edgeAt(edge).process, edge, words))
        throw new Error("a step that was taken is not in the tables");
      work.copyWithin(0, words, 2 * words);
      return Array.from(taken.subarray(0, effect[2]), (one) => numbering.edgeAt(one));
    });
    return edges;
  }

  /** Labels take two bytes each until one is seen to need four. */
  private *measure(): Task<void> {
    const { tables, team, limits } = this;
    const { control, labels } = tables;
    const { measurer } = team.kernel;
    const count = (this.table.size + FORMAT.PAD) * (1 + this.machine.instance.totals.length);
    this.packing.pack(this.start, tables.frontiers, control[CONTROL.from] + STATE_HEAD);
    for (const bytes of [2, 4]) {
      if (count > labels.length || !limits.fits(2 * count)) this.shortfall = limits.outOfMemory();
      if (bytes === 4) labels.fill(0, 0, count);
      control[CONTROL.labelBytes] = bytes;
      const isTooNarrow = (): boolean => bytes === 2 && control[CONTROL.isLabelWide] !== 0;
      while (this.shortfall === undefined) {
        team.round(JOB.measure, 0, 0, true);
        if (measurer.isOver() || isTooNarrow()) break;
        this.checkLimits();
        yield;
      }
      if (this.shortfall !== undefined) return;
      if (!isTooNarrow()) break;
    }
    const circuit = measurer.circuit();
    if (circuit === undefined) return;
    const edges = this.follow(circuit.edges);
    this.loops.push({ prefix: edges.slice(0, circuit.lapFrom).flat(), lap: edges.slice(circuit.lapFrom).flat() });
  }
}
