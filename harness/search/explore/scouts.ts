// Searches for shallow bugs, run in pauses of the exhaustive one: that goes deep first, and in a large space may never
// come back to a bug of a few steps or a few preemptions. They only ever add violations, so they need not be complete.

import type { Random } from "../../model/basics/random.ts";
import { randomFor } from "../../model/basics/random.ts";
import { isDue, type Task, until } from "../../run/task.ts";
import { BreadthFirst } from "./breadth-first.ts";
import type { Limits } from "./limits.ts";
import type { Machine } from "./states/machine.ts";
import type { Slot } from "./states/slot.ts";
import { StateTree } from "./tree.ts";

/** The longest run that a scout follows, and the longest that one process goes on in it without a switch. */
const LONGEST = 20_000;
const LONGEST_BURST = 4000;

/**
 * Visits states in order of what their preemptions cost. A switch is free when a process ends, blocks or spins.
 * Otherwise it costs more the more often that process has been preempted at that object, so that rare places come first.
 */
class FewPreemptions {
  private readonly tree: StateTree;
  /** For each cost, the states from which every process is still to be run on. */
  private readonly levels: number[][] = [[0]];
  /** For each state, a mask of the processes that have been run on from it. */
  private readonly ran: number[] = [];
  private readonly preempted = new Map<Slot, number[]>();
  private turn = 0;

  constructor(private readonly machine: Machine) {
    this.tree = new StateTree(machine);
  }

  /** Takes one state, and gives the steps that cost; 0 if none is left. */
  *advance(): Task<number> {
    const open = this.levels.flatMap((states, level) => (states.length > 0 ? level : []));
    if (open.length === 0) return 0;
    // With many processes the lowest level alone is too large, so a quarter of the turns go to the next, and so on.
    const skipped = (31 - Math.clz32(++this.turn & -this.turn)) >> 1;
    const level = open[Math.min(skipped, open.length - 1)];
    const state = this.levels[level].pop() as number;
    let steps = 1;
    for (let p = 0; p < this.machine.nodes.length; p++) steps += yield* this.runOn(state, p, level);
    return steps;
  }

  /** The machine is in that state. */
  private preemptAt(state: number, level: number, process: number): void {
    const [{ slot }] = this.machine.edgesOf(process);
    const counts = this.preempted.get(slot) ?? [];
    this.preempted.set(slot, counts);
    counts[process] = (counts[process] ?? 0) + 1;
    const cost = level + 1 + (Math.log2(counts[process]) >> 2);
    while (this.levels.length <= cost) this.levels.push([]);
    this.levels[cost].push(state);
  }

  private *runOn(start: number, process: number, level: number): Task<number> {
    const { machine, tree, ran, levels } = this;
    const passed = new Set<number>();
    let state = start;
    while (((ran[state] ?? 0) & (1 << process)) === 0 && passed.size < LONGEST_BURST) {
      while (ran.length <= state) ran.push(0);
      ran[state] |= 1 << process;
      tree.goTo(state);
      const from = state;
      const [next, ...others] =
        machine.depth < LONGEST ? machine.edgesOf(process).map((edge) => tree.visit(from, edge)) : [];
      if (next === undefined || next === state || passed.has(next)) {
        if (state !== start) levels[level].push(state);
        break;
      }
      for (const other of others) levels[level].push(other);
      if (state !== start) this.preemptAt(state, level, process);
      passed.add(state);
      state = next;
      if (isDue()) yield;
    }
    return passed.size;
  }
}

/** A run in which the process of highest priority steps, and is demoted at a few random steps or when it spins. */
function* prioritizedWalk(machine: Machine, random: Random, horizon: number): Task<number> {
  const order = random.shuffle(machine.processes(() => true));
  const changes = new Set(Array.from({ length: random.int(5) }, () => 1 + random.int(horizon)));
  const seen = new Set<number>();
  for (const limit = Math.min(LONGEST, 2 * horizon + 64); machine.depth < limit; ) {
    const at = order.findIndex((p) => machine.edgesOf(p).length > 0);
    if (at < 0) break;
    const edge = random.pick(machine.edgesOf(order[at]));
    machine.apply(edge);
    machine.judge(edge.visible);
    if (changes.has(machine.depth) || seen.has(machine.low)) order.push(...order.splice(at, 1));
    seen.add(machine.low);
    if (isDue()) yield;
  }
  const { depth } = machine;
  machine.rewind(0);
  return depth;
}

export class Scouts {
  private readonly breadth: BreadthFirst;
  private readonly preemptions: FewPreemptions;
  private readonly random = randomFor(0);
  private horizon = 16;

  /** The machine must be in its initial state, here and for each sortie. */
  constructor(
    private readonly machine: Machine,
    private readonly limits: Limits,
  ) {
    this.breadth = new BreadthFirst(machine, limits.silent());
    this.preemptions = new FewPreemptions(machine);
  }

  /** Gives each scout about so many more steps, until a claim is violated. */
  *sortie(steps: number, withBreadth = true): Task<void> {
    yield* until(this.goOut(steps, withBreadth), () => this.limits.isOver);
    this.machine.rewind(0);
  }

  private *goOut(steps: number, withBreadth: boolean): Task<void> {
    const { machine, breadth, random } = this;
    const mostReplayed = machine.replayed + 20 * steps;
    const isDone = (): boolean => machine.marks.some(({ violation }) => violation) || machine.replayed > mostReplayed;
    const until = breadth.steps + steps;
    if (withBreadth) yield* breadth.search(Infinity, () => isDone() || breadth.steps > until);
    for (let spent = 0, cost = 1; spent < steps && cost > 0 && !isDone(); spent += cost) {
      cost = yield* this.preemptions.advance();
      yield;
    }
    machine.rewind(0);
    for (let spent = 0; spent < steps && !isDone(); ) {
      // Runs that never end let the horizon grow without limit, so every scale below it gets its share.
      const length = yield* prioritizedWalk(
        machine,
        random,
        random.chance(0.5) ? this.horizon : random.scale(this.horizon),
      );
      this.horizon = Math.max(this.horizon, Math.min(length, LONGEST / 10));
      spent += length + 1;
      yield;
    }
  }
}
