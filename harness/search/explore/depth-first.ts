import { isDue, type Task } from "../../run/task.ts";
import { SpinWatch } from "../spin.ts";
import type { Limits } from "./limits.ts";
import { CHECK_EVERY, StateTable } from "./states/fingerprint.ts";
import type { Edge } from "./states/graph.ts";
import type { Machine } from "./states/machine.ts";
import type { Loop, Pass } from "./states/pass.ts";
import { tooManySteps } from "./states/pass.ts";

const ON_STACK = -1;
/** A pass that is betrayed this early starts again at once. A later one goes on, to learn what else it can. */
const YOUNG = 20_000;
const MAX_LOOPS = 16;
/** The last steps of a path that are looked at for a spin loop. */
const TAIL = 512;

export const BOGGED_DOWN =
  "a process takes ever more steps without repeating a state (give --time or --max-steps to go on)";

export interface PassOptions {
  readonly reduce: boolean;
  /** The most steps of one process without a repeated state or, if `isStepLimitGiven`, of a run. */
  readonly maxSteps: number;
  readonly isStepLimitGiven: boolean;
  /** Why it should stop, given its states and steps so far, if it should. */
  stopsAt(states: number, steps: number): string | undefined;
}

class Frame {
  /** The machine's depth in this state. */
  depth = 0;
  high = 0;
  low = 0;
  /** The next edge to try. */
  process = 0;
  choice = 0;
  /** The longest way on from here: in steps, and then for each total. */
  readonly longest: number[];

  constructor(width: number) {
    this.longest = new Array(width).fill(0);
  }
}

/** One pass over the state graph. A state's payload is the longest way on from it, which gives the exact totals. */
export class DepthFirst implements Pass {
  readonly table: StateTable;
  readonly outcomes = new Map<string, readonly unknown[]>();
  /** The first few cycles met. */
  readonly loops: Loop[] = [];
  transitions = 0;
  /** Why the pass did not finish, if it did not. */
  shortfall: string | undefined;
  hint: string | undefined;
  /** The length of the run that ended the pass, if one did. */
  cutAt = Infinity;
  /** Where it was when it last paused. */
  private resumesAt: readonly Edge[] | undefined;
  private readonly width: number;
  private readonly frames: Frame[] = [];
  private top = -1;

  constructor(
    private readonly machine: Machine,
    private readonly limits: Limits,
    private readonly options: PassOptions,
  ) {
    this.width = 1 + machine.instance.totals.length;
    this.table = new StateTable(this.width);
  }

  get size(): number {
    return this.table.size;
  }

  /** Goes on until it is over, or has taken so many steps in all. True if it is over. It leaves the machine at its start. */
  *search(untilSteps: number): Task<boolean> {
    const { machine, table, limits, options } = this;
    if (this.resumesAt) for (const edge of this.resumesAt) machine.apply(edge);
    else {
      machine.distrust();
      this.enter(table.find(machine.high, machine.low), true);
    }
    const isOver = (): boolean =>
      this.top < 0 || this.shortfall !== undefined || (machine.betrayed && table.size < YOUNG);
    while (!isOver() && this.transitions < untilSteps) {
      const [untilSize, untilDepth] = [table.size + CHECK_EVERY, machine.depth + 4 * CHECK_EVERY];
      while (this.advance(untilSize, untilDepth)) {
        this.shortfall = limits.overdue();
        if (this.shortfall !== undefined) break;
        yield;
      }
      machine.checkAssumptions();
      if (this.top < 0) break;
      const violated = machine.marks.filter(({ violation }) => violation).length;
      const shortfall = this.shortfall
        ? undefined
        : (limits.exceeded(table, this.transitions, violated) ?? options.stopsAt(table.size, this.transitions));
      if (shortfall === BOGGED_DOWN) this.cut(shortfall);
      this.shortfall ??= shortfall;
      yield;
    }
    this.resumesAt = machine.path.slice(0, machine.depth);
    machine.rewind(0);
    return isOver();
  }

  /** The most steps (measure 0), or the greatest total (measure 1 + its position), of any run. */
  longest(measure: number): number {
    return this.table.cells[this.table.find(this.machine.high, this.machine.low) + 2 + measure];
  }

  /** A run that has that value. The pass must be complete and have met no cycle. */
  longestPath(measure: number): Int32Array {
    const { machine } = this;
    for (let wanted = this.longest(measure), moved = true; moved; wanted = this.longest(measure)) {
      const { depth } = machine;
      moved = machine.nodes
        .flatMap((_, p) => machine.edgesOf(p))
        .some((edge) => {
          this.move(edge);
          if (this.costSince(depth, measure) + this.longest(measure) === wanted) return true;
          machine.rewind(depth);
          return false;
        });
    }
    const decisions = machine.decisions();
    machine.rewind(0);
    return decisions;
  }

  private move(edge: Edge): void {
    this.machine.apply(edge);
    if (this.options.reduce) this.machine.settle(edge);
  }

  /** True if it has only paused on the way. */
  private advance(untilSize: number, untilDepth: number): boolean {
    const { machine, table, frames } = this;
    const { procs } = machine.instance;
    while (this.top >= 0 && table.size < untilSize && machine.depth < untilDepth) {
      if (isDue()) return true;
      const frame = frames[this.top];
      if (frame.process === procs) {
        this.leave(frame);
        continue;
      }
      const edges = machine.edgesOf(frame.process);
      const { choice } = frame;
      if (++frame.choice >= edges.length) {
        frame.process++;
        frame.choice = 0;
        if (edges.length === 0) continue;
      }
      const edge = edges[choice];
      this.move(edge);
      this.transitions += machine.depth - frame.depth;
      const at = table.find(machine.high, machine.low);
      if (at >= 0) {
        if (table.cells[at + 2] === ON_STACK) this.noteLoop();
        else this.extend(frame, at);
        machine.rewind(frame.depth);
      } else if (this.isCut(edge)) break;
      else this.enter(at, edge.visible);
    }
    return false;
  }

  /** Once a cycle is known, the depth of the search says nothing of the length of a run. */
  private isCut({ process }: Edge): boolean {
    const { machine } = this;
    const { maxSteps, isStepLimitGiven } = this.options;
    if (this.table.size >= this.limits.maxStates) this.shortfall = this.limits.tooManyStates();
    else if (
      machine.nodes[process].depth > maxSteps ||
      (isStepLimitGiven && this.loops.length === 0 && machine.depth > maxSteps)
    )
      this.cut(tooManySteps(maxSteps));
    return this.shortfall !== undefined;
  }

  private cut(shortfall: string): void {
    const { path, depth } = this.machine;
    const spins = new SpinWatch();
    for (const { process, operation, from, to } of path.slice(Math.max(0, depth - TAIL), depth))
      spins.record(process, operation, from !== to);
    this.shortfall = shortfall;
    this.hint = spins.hint();
    this.cutAt = depth;
  }

  private enter(free: number, isNew: boolean): void {
    const { machine } = this;
    const { high, low } = machine;
    this.table.add(free, high, low, ON_STACK);
    if (++this.top === this.frames.length) this.frames.push(new Frame(this.width));
    const frame = this.frames[this.top];
    frame.depth = machine.depth;
    frame.high = high;
    frame.low = low;
    frame.process = 0;
    frame.choice = 0;
    for (let i = 0; i < this.width; i++) frame.longest[i] = 0;
    machine.judge(isNew);
    if (machine.liveCount === 0) machine.noteOutcome(this.outcomes);
  }

  private leave({ high, low, longest }: Frame): void {
    const at = this.table.find(high, low);
    for (let i = 0; i < this.width; i++) this.table.cells[at + 2 + i] = Math.min(longest[i], 2 ** 31 - 1);
    if (--this.top < 0) return;
    const parent = this.frames[this.top];
    this.extend(parent, at);
    this.machine.rewind(parent.depth);
  }

  /** Counts the way from `frame`, along the machine's path, through the state at `at`. */
  private extend({ depth, longest }: Frame, at: number): void {
    const { cells } = this.table;
    for (let i = 0; i < this.width; i++) {
      const length = this.costSince(depth, i) + cells[at + 2 + i];
      if (length > longest[i]) longest[i] = length;
    }
  }

  private costSince(depth: number, measure: number): number {
    const { path, depth: end } = this.machine;
    if (measure === 0) return end - depth;
    let cost = 0;
    for (let i = depth; i < end; i++) cost += path[i].costs[measure - 1];
    return cost;
  }

  private noteLoop(): void {
    if (this.loops.length >= MAX_LOOPS) return;
    const { path, depth, high, low } = this.machine;
    const start = this.frames.find((frame) => frame.high === high && frame.low === low) as Frame;
    this.loops.push({ prefix: path.slice(0, start.depth), lap: path.slice(start.depth, depth) });
  }
}
