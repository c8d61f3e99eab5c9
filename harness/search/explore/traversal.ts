// Which traversal runs when. Every search begins depth first, which needs no setting up and settles a small instance.
// A larger one is then searched again on flat tables, with pauses in which scouts look for what lies deep.

import type { Task } from "../../run/task.ts";
import { BreadthFirst } from "./breadth-first.ts";
import { BOGGED_DOWN, DepthFirst } from "./depth-first.ts";
import type { FlatOptions } from "./flat/flat.ts";
import { Flat, WayNotKept } from "./flat/flat.ts";
import { Unfit } from "./flat/tables.ts";
import type { Limits } from "./limits.ts";
import { reclaimMemory } from "./reclaim.ts";
import { Scouts } from "./scouts.ts";
import type { Machine } from "./states/machine.ts";
import type { Graph, Loop, Pass } from "./states/pass.ts";
import { tooManySteps } from "./states/pass.ts";

export interface TraversalOptions {
  readonly reduce: boolean;
  readonly maxSteps: number;
  readonly isStepLimitGiven: boolean;
  /** Whether the search goes on to its end after a violation. */
  readonly goesOn: boolean;
  readonly stopsAtViolation?: boolean;
  readonly workers: number;
  /** For tests: a small instance is searched as a large one, or a large one as a small one. */
  readonly treatAs?: "large" | "small";
}

/** Steps taken depth first before the scouts go out and flat tables take over. Without those, they go out again. */
const FIRST_SORTIE = 20_000;
const LAST_SORTIE = 6_000_000;
/** On flat tables, each scout gets so many more steps once the search has taken so many. */
const SORTIES = [
  [1e6, 20_000],
  [4e6, 40_000],
  [16e6, 80_000],
] as const;
/** Once a claim is violated, the others get so many states or steps in all. */
const AFTER_VIOLATION = { states: 1_000_000, steps: 8_000_000 };
/** With no budget given, a search ends once getting generators back to their nodes has cost this, and nearly all. */
const MOST_REPLAYED = 10_000_000;
/** States spent on a shortest counterexample, and steps on the machine alone. */
const SHORTEST = { states: 3_000_000, steps: 3_000_000 };
/** States spent on a shallow violation that a cut search may have missed. */
const SHALLOW = 100_000;

export class Traversal {
  private scouts: Scouts | undefined;
  private isLarge = false;
  private isUnfit: boolean;
  /** The flat pass that kept the whole graph, if one did. */
  private whole: Flat | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly limits: Limits,
    private readonly options: TraversalOptions,
  ) {
    this.isUnfit = options.treatAs === "small";
  }

  /** Visits every state. `needsGraph` says whether, given some cycles, the progress claims still need all of them. */
  *search(needsGraph: (loops: readonly Loop[]) => Task<boolean>): Task<Pass> {
    const { machine } = this;
    const isForced = this.options.treatAs === "large";
    for (;;) {
      const pass = this.depthFirst(this.limits);
      let isOver = yield* pass.search(isForced ? 1 : FIRST_SORTIE);
      for (let steps = FIRST_SORTIE; !isOver; steps *= 4) {
        if (!isForced && steps <= LAST_SORTIE) yield* this.scout(FIRST_SORTIE / 2 + steps / 16, true);
        if (!this.isUnfit) break;
        isOver = yield* pass.search(4 * steps);
      }
      if (!this.isUnfit && pass.shortfall === undefined && (!isOver || isForced)) {
        // If they turn out not to suit, this pass cannot be taken up again: their scouts have used the machine's trust.
        const flat = yield* this.searchFlat(pass.loops, needsGraph);
        if (flat) return flat;
      } else if (!machine.betrayed || pass.shortfall !== undefined) return pass;
    }
  }

  /** The whole graph, or why it cannot be had. */
  *graph(): Task<Graph | string> {
    const stopsBefore = (): undefined => undefined;
    this.whole ??= this.isLarge ? yield* this.flat({ reduces: false, gives: "graph", stopsBefore }) : undefined;
    return this.whole
      ? (this.whole.shortfall ?? this.whole.graph())
      : yield* new BreadthFirst(this.machine, this.limits).graph();
  }

  /**
   * Searches again with no reduction, in order of depth, for the violations that are known or, if the search was cut,
   * for any. Gives the claims whose counterexamples are now as short as can be.
   */
  *findShortest({ shortfall, cutAt }: Pass): Task<Set<number>> {
    const { machine, limits } = this;
    const { marks, instance, replayed } = machine;
    const violated = (): number[] =>
      marks.flatMap(({ violation }, claim) => (violation && !instance.totals.includes(claim) ? claim : []));
    const wanted = violated();
    if (wanted.length === 0 && (shortfall === undefined || this.isLarge)) return new Set();
    const known = marks.map(({ violation }) => violation);
    for (const claim of wanted) if ((known[claim]?.at ?? 0) > 0) marks[claim].violation = undefined;
    limits.extend();
    const isDone = (): boolean =>
      wanted.length > 0
        ? wanted.every((claim) => marks[claim].violation)
        : machine.depth >= cutAt || violated().length > 0;
    const stopsBefore = (level: number, { size }: Pass): string | undefined =>
      isDone() || size + level > SHORTEST.states ? "done" : undefined;
    const flat = this.isLarge ? yield* this.flat({ reduces: false, seeksShortest: true, stopsBefore }) : undefined;
    if (flat === undefined) {
      const breadth = new BreadthFirst(machine, limits);
      const most = SHORTEST.steps / (wanted.length > 0 ? 1 : 8);
      yield* breadth.search(
        wanted.length > 0 ? SHORTEST.states : SHALLOW,
        () => isDone() || breadth.steps + (machine.replayed - replayed) / 4 > most,
      );
    }
    // A level that was left unfinished may hold a violation that is one step shorter.
    const shortest = new Set(flat?.shortfall === undefined || flat.shortfall === "done" ? violated() : []);
    for (const claim of wanted) marks[claim].violation ??= known[claim];
    return shortest;
  }

  private depthFirst(limits: Limits): DepthFirst {
    const { reduce, maxSteps, isStepLimitGiven } = this.options;
    return new DepthFirst(this.machine, limits, {
      reduce,
      maxSteps,
      isStepLimitGiven,
      stopsAt: (states, steps) => this.stopsAt(states, steps),
    });
  }

  private get isViolated(): boolean {
    return this.machine.marks.some(({ violation }) => violation);
  }

  private stopsAt(states: number, steps: number): string | undefined {
    const { machine, limits, options } = this;
    if (options.stopsAtViolation && this.isViolated) return "the search stopped at a violation";
    if (!options.goesOn && this.isViolated && (states > AFTER_VIOLATION.states || steps > AFTER_VIOLATION.steps))
      return "the search stopped at a violation (give --max-states to go on)";
    const isBoggedDown =
      !limits.isGiven && !options.isStepLimitGiven && machine.replayed > Math.max(MOST_REPLAYED, 10 * steps);
    return isBoggedDown ? BOGGED_DOWN : undefined;
  }

  private *scout(steps: number, withBreadth: boolean): Task<void> {
    if (this.isViolated) return;
    this.scouts ??= new Scouts(this.machine, this.limits);
    yield* this.scouts.sortie(steps, withBreadth);
  }

  private *searchFlat(
    loops: readonly Loop[],
    needsGraph: (loops: readonly Loop[]) => Task<boolean>,
  ): Task<Pass | undefined> {
    const { machine, options } = this;
    const gives = loops.length === 0 ? "lengths" : (yield* needsGraph(loops)) ? "graph" : undefined;
    const sorties = [...SORTIES];
    let deep: DepthFirst | undefined;
    const sortie = function* (this: Traversal, steps: number): Task<void> {
      yield* this.scout(steps, false);
      deep ??= this.depthFirst(this.limits.silent());
      if (!this.isViolated && (yield* deep.search(deep.transitions + 2 * steps))) deep = undefined;
      if (sorties.length > 0) return;
      this.scouts = deep = undefined;
      reclaimMemory();
    };
    const flat = yield* this.flat({
      reduces: options.reduce && gives !== "graph",
      gives,
      stopsBefore: (level, { size, transitions }) => this.stopsAt(size, transitions + level * machine.instance.procs),
      pause: ({ transitions }) =>
        transitions > sorties[0]?.[0] ? sortie.call(this, (sorties.shift() ?? [0, 0])[1]) : undefined,
    });
    if (flat === undefined) return undefined;
    this.isLarge = true;
    machine.ends = flat.ends;
    if (gives === "graph") this.whole = flat;
    if (flat.loops.length === 0) flat.loops = [...loops];
    if (
      options.isStepLimitGiven &&
      flat.shortfall === undefined &&
      flat.loops.length === 0 &&
      flat.longest(0) > options.maxSteps
    )
      flat.shortfall = tooManySteps(options.maxSteps);
    return flat;
  }

  /** A pass on flat tables, made again until its reduction holds. Undefined if the instance does not suit them. */
  private *flat(options: Omit<FlatOptions, "workers" | "maxSteps" | "logsAll">): Task<Flat | undefined> {
    const { workers, maxSteps, treatAs } = this.options;
    for (let logsAll = options.seeksShortest === true; !this.isUnfit; ) {
      try {
        const flat = new Flat(this.machine, this.limits, {
          ...options,
          workers,
          maxSteps,
          logsAll,
          threadsFrom: treatAs && 4,
        });
        yield* flat.search();
        if (!flat.isBetrayed || flat.shortfall !== undefined) return flat;
      } catch (error) {
        if (error instanceof WayNotKept) logsAll = true;
        else if (error instanceof Unfit) this.isUnfit = true;
        else throw error;
      }
    }
    return undefined;
  }
}
