// harness/search/explore/chance/: claims about probabilities: the state graph as a game between an adversary and the
// coins, its value, and the strategy that attains it.
// May import: model, run, search/explore/states, search/explore/mdp.
//
// No reduction is used. A crash changes nothing but who may step, so an adversary loses nothing by putting it off
// until it ends the run, or settles in a loop for ever. The crashed processes are therefore no part of a state.
import { chancesOf } from "../../../model/objects/local-operations.ts";
import { choiceOf } from "../../../model/schedule.ts";
import type { Instance } from "../../../run/instance.ts";
import type { Task } from "../../../run/task.ts";
import { type Inverse, inverseOf, Pace, type Shape, Spent } from "../mdp/mdp.ts";
import { CHECK_EVERY, StateTable } from "../states/fingerprint.ts";
import type { Edge } from "../states/graph.ts";
import type { Machine } from "../states/machine.ts";
import type { Allowance } from "../states/pass.ts";

/** The moves that are no step. END crashes whoever is left. HALT is a throw, or a deadlock after the crash of the rest. */
export const END = -1;
export const HALT = -2;

export interface Game extends Shape {
  readonly instance: Instance;
  readonly inverse: Inverse;
  /** For each action: END, HALT, or the place in `edges` of its first branch, which the others follow. */
  readonly move: Int32Array;
  readonly edges: readonly Edge[];
  readonly chances: readonly number[];
  /** For each state, masks of the processes that are unfinished, blocked, and inside `me.idle`. */
  readonly live: Int32Array;
  readonly blocked: Int32Array;
  readonly idle: Int32Array;
  /** For each claim on a probability, the END actions that satisfy it. */
  readonly satisfying: ReadonlyMap<number, Int32Array>;
}

class Column {
  cells = new Int32Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.cells.length) {
      const old = this.cells;
      this.cells = new Int32Array(2 * old.length);
      this.cells.set(old);
    }
    this.cells[this.length++] = value;
  }

  get filled(): Int32Array {
    return this.cells.subarray(0, this.length);
  }
}

export function paceOf(limits: Allowance): Pace {
  const arrays = { size: 0, wanted: 0, bytesToCome: (): number => arrays.wanted };
  return new Pace((bytes) => {
    arrays.wanted = bytes;
    return limits.exceeded(arrays, 0, 0);
  });
}

/** Numbers the states depth first. A state's actions are laid out on entry, and their targets filled in later. */
class Builder {
  readonly table = new StateTable(1);
  readonly firstAction = new Column();
  readonly firstBranch = new Column();
  readonly target = new Column();
  readonly move = new Column();
  readonly live = new Column();
  readonly blocked = new Column();
  readonly idle = new Column();
  readonly edges: Edge[] = [];
  readonly chances: number[] = [];
  readonly satisfying: { readonly claim: number; readonly actions: Column }[];
  /** For each state on the machine's path, its next branch and the end of its branches. */
  private readonly stack = new Column();
  private readonly places = new Map<readonly Edge[], number>();

  constructor(private readonly machine: Machine) {
    this.satisfying = machine.instance.claims.flatMap(({ rule }, claim) =>
      rule.chance?.of === "probability" ? { claim, actions: new Column() } : [],
    );
    this.enter(this.table.find(machine.high, machine.low));
  }

  /** Follows so many branches, and says whether any are left. */
  advance(branches: number): boolean {
    const { machine, table, stack, target } = this;
    for (let left = branches; left > 0 && stack.length > 0; left--) {
      const branch = stack.cells[stack.length - 2]++;
      if (branch === stack.cells[stack.length - 1]) {
        stack.length -= 2;
        machine.rewind(Math.max(0, machine.depth - 1));
        continue;
      }
      // Until it is followed, a branch holds the place of its edge.
      machine.apply(this.edges[target.cells[branch]]);
      const at = table.find(machine.high, machine.low);
      target.cells[branch] = at < 0 ? table.size : table.cells[at + 2];
      if (at < 0) this.enter(at);
      else machine.rewind(machine.depth - 1);
    }
    return stack.length > 0;
  }

  private enter(free: number): void {
    const { machine, table, target } = this;
    table.add(free, machine.high, machine.low, table.size);
    this.firstAction.push(this.move.length);
    this.stack.push(target.length);
    let [blocked, idle, enabled] = [0, 0, 0];
    for (let p = 0; p < machine.nodes.length; p++) {
      const edges = machine.edgesOf(p);
      if (machine.nodes[p].isIdle) idle |= 1 << p;
      if (edges.length === 0) {
        blocked |= machine.liveMask & (1 << p);
        continue;
      }
      enabled++;
      const place = this.places.get(edges) ?? this.list(edges);
      for (let i = 0; i < edges.length; i++) {
        if (i === 0 || !edges[i].flips) this.addAction(place + i);
        target.push(place + i);
      }
    }
    this.stack.push(target.length);
    this.live.push(machine.liveMask);
    this.blocked.push(blocked);
    this.idle.push(idle);
    if (machine.halted || ((blocked & ~idle) !== 0 && enabled <= machine.instance.crashes)) this.addAction(HALT);
    if (enabled <= machine.instance.crashes) this.tryEnding();
  }

  private tryEnding(): void {
    const { machine, satisfying } = this;
    const { ends, marks } = machine;
    for (const { claim } of satisfying) marks[claim].reached = false;
    machine.judge(true);
    if (machine.ends === ends) return;
    machine.ends = ends;
    for (const { claim, actions } of satisfying) if (marks[claim].reached) actions.push(this.move.length);
    this.addAction(END);
  }

  private addAction(move: number): void {
    this.firstBranch.push(this.target.length);
    this.move.push(move);
  }

  private list(edges: readonly Edge[]): number {
    const place = this.edges.length;
    const chances = edges[0].flips ? chancesOf(edges[0].operation) : undefined;
    this.places.set(edges, place);
    edges.forEach((edge, i) => {
      this.edges.push(edge);
      this.chances.push(chances?.[i] ?? 1);
    });
    return place;
  }
}

const built = new WeakMap<Machine, Game>();

/** The whole state graph, written out once for each machine. Throws Spent at a limit. */
export function* gameOf(machine: Machine, limits: Allowance): Task<Game> {
  const known = built.get(machine);
  if (known) return known;
  machine.rewind(0);
  const pace = paceOf(limits);
  const builder = new Builder(machine);
  const { table, firstAction, firstBranch, target, move } = builder;
  try {
    for (let isLeft = true; isLeft; ) {
      isLeft = builder.advance(CHECK_EVERY);
      if (table.size > limits.maxStates) throw new Spent(limits.tooManyStates());
      yield* pace.pause(table.bytesToCome() + 8 * target.length);
    }
  } catch (error) {
    // After any other error the machine's path says where it arose.
    if (error instanceof Spent) machine.rewind(0);
    throw error;
  }
  machine.checkAssumptions();
  firstAction.push(move.length);
  firstBranch.push(target.length);
  const shape = {
    size: table.size,
    firstAction: firstAction.filled,
    firstBranch: firstBranch.filled,
    target: target.filled,
  };
  const game = {
    ...shape,
    instance: machine.instance,
    inverse: yield* inverseOf(shape, pace),
    move: move.filled,
    edges: builder.edges,
    chances: builder.chances,
    live: builder.live.filled,
    blocked: builder.blocked.filled,
    idle: builder.idle.filled,
    satisfying: new Map(builder.satisfying.map(({ claim, actions }) => [claim, actions.filled])),
  };
  built.set(machine, game);
  return game;
}

/** A sum over the branches of each move, by the place of its first edge. */
export function perMove({ edges, chances }: Game, term: (edge: Edge, chance: number) => number): Float64Array {
  const sums = new Float64Array(edges.length);
  edges.forEach((edge, i) => {
    sums[edge.flips ? i - choiceOf(edge.decision) : i] += term(edge, chances[i]);
  });
  return sums;
}
