// Progress claims on the state graph. Each is refuted by a strongly connected part of it, once the steps that would
// count as progress are taken out.

import type { ProgressCondition } from "../../model/claim.ts";
import type { Task } from "../../run/task.ts";
import type { Limits } from "./limits.ts";
import type { Edge } from "./states/graph.ts";
import type { Graph } from "./states/pass.ts";
import { type EdgeMasks, onLocalCycles, Suspects } from "./suspects.ts";

/** A way for a run to go on for ever. */
export interface Cycle {
  readonly state: number;
  readonly lap: readonly Edge[];
  /** Processes that must crash for the cycle to be fair. */
  readonly crashes: readonly number[];
}

export interface CycleQuery {
  readonly condition: ProgressCondition;
  readonly procs: number;
  readonly crashes: number;
  /** Whether only steps that leave memory as it is may be on the cycle. */
  readonly isReadOnly: boolean;
}

/** Arcs followed between two looks at the clock. */
const SLICE = 1 << 20;
const NO_STEP = -1;

export class CycleSearch {
  /** Why the last search was given up, if it was. */
  shortfall: string | undefined;
  /** For each edge that may be on a cycle, its process. */
  private readonly stepper: Int8Array;
  /** For each state, a number that is the same throughout its component. While that is open: its lowest link. */
  private readonly component: Int32Array;
  /** For each component: the processes that step inside it, and those that are blocked somewhere in it. */
  private readonly stepping: Int32Array;
  private readonly waiting: Int32Array;

  constructor(
    private readonly graph: Graph,
    private readonly query: CycleQuery,
    private readonly limits: Limits,
  ) {
    this.stepper = new Int8Array(graph.edges.length * graph.edgeSize);
    [this.component, this.stepping, this.waiting] = [0, 1, 2].map(() => new Int32Array(graph.states + 1));
  }

  /** The cycle nearest the start that violates the condition. Without `withCoins`, no flip may be on it. */
  *find(withCoins: boolean): Task<Cycle | undefined> {
    const { condition, procs } = this.query;
    const { edges, edgeSize } = this.graph;
    // Where anyone's progress counts, one search serves for all victims.
    const searches = condition === "lock-free" || condition === "deadlock-free" ? 1 : procs;
    const masks = yield* this.masksOf(withCoins, searches);
    const suspects = new Suspects(this.graph, masks, searches);
    yield* suspects.narrow(() => this.limits.isOver);
    let nearest: Cycle | undefined;
    for (let victim = 0; victim < procs; victim++) {
      if (victim < searches) {
        for (const [i, { process }] of edges.entries())
          this.stepper[i * edgeSize] = (masks.allowed[i * edgeSize] >> victim) & 1 ? process : NO_STEP;
        yield* this.findComponents(suspects, victim);
      }
      if (this.shortfall !== undefined) return undefined;
      nearest = this.cycleAgainst(victim, nearest?.state ?? this.graph.states) ?? nearest;
    }
    return nearest;
  }

  /** A victim steps or waits in a cycle that counts against it, so it is never anywhere else in its code. */
  private *masksOf(withCoins: boolean, searches: number): Task<EdgeMasks> {
    const { edges, edgeSize } = this.graph;
    const usable = edges.filter(
      ({ flips, from, to }) => (withCoins || !flips) && (from === to || !this.query.isReadOnly),
    );
    const stalling = yield* onLocalCycles(usable.filter(({ progress }) => !progress));
    const repeating = searches === 1 ? stalling : yield* onLocalCycles(usable);
    const stalls = new Set([...stalling].map(({ source }) => source));
    const [allowed, admits] = [0, 1].map(() => new Int32Array(edges.length * edgeSize));
    for (const [i, edge] of edges.entries()) {
      const own = searches === 1 ? 1 : 1 << edge.process;
      allowed[i * edgeSize] = (stalling.has(edge) ? own : 0) | (repeating.has(edge) ? ~own : 0);
      admits[i * edgeSize] = stalls.has(edge.source) || edge.source.waits ? own : 0;
    }
    return { allowed, admits };
  }

  /** Gives each state that is no suspect a component of its own, and the next number that is free. */
  private setApart({ masks }: Suspects, search: number): number {
    const { firstArc, endArc, targets, via, blocked, states } = this.graph;
    const { stepper, component, stepping, waiting } = this;
    let next = states;
    for (let state = 0; state < states; state++) {
      component[state] = (masks[state] >> search) & 1 ? 0 : next;
      if (component[state] === 0) continue;
      let steps = 0;
      for (let arc = firstArc[state], end = endArc[state]; arc < end; arc++)
        if (targets[arc] === state && stepper[via[arc]] !== NO_STEP) steps |= 1 << stepper[via[arc]];
      stepping[next] = steps;
      waiting[next--] = blocked[state];
    }
    stepping.fill(0, 0, next + 1);
    waiting.fill(0, 0, next + 1);
    return next;
  }

  /** Tarjan's algorithm as Pearce arranges it, with one number for each state, and without recursion. */
  private *findComponents(suspects: Suspects, search: number): Task<void> {
    const { states } = this.graph;
    // Visits count up from 1 and components down from `states`, so the two never meet.
    const walk = {
      root: states - 1,
      top: -1,
      open: 0,
      visits: 1,
      next: this.setApart(suspects, search),
      calls: new Int32Array(3 * states),
      members: new Int32Array(states),
    };
    do {
      this.shortfall = this.limits.overdue();
      yield;
    } while (this.shortfall === undefined && this.walkOn(walk));
  }

  /** False once every state has its component. A call is a state, its next arc, and the number of its visit. */
  private walkOn(walk: {
    root: number;
    top: number;
    open: number;
    visits: number;
    next: number;
    calls: Int32Array;
    members: Int32Array;
  }): boolean {
    const { firstArc, endArc, targets, via } = this.graph;
    const { stepper, component } = this;
    const { calls, members } = walk;
    let { root, top, open, visits, next } = walk;
    for (let left = SLICE; left > 0; left--) {
      let entered = -1;
      if (top < 0) {
        // Most arcs lead to higher numbers, so going down keeps the calls shallow and the reads in order.
        while (root >= 0 && component[root] !== 0) root--;
        if (root < 0) return false;
        entered = root;
      } else {
        const state = calls[3 * top];
        let low = component[state];
        let arc = calls[3 * top + 1];
        for (const end = endArc[state]; arc < end && entered < 0; ) {
          const seen = stepper[via[arc]] === NO_STEP ? low : component[targets[arc]];
          if (seen === 0) entered = targets[arc];
          else {
            low = Math.min(seen, low);
            arc++;
          }
        }
        component[state] = low;
        calls[3 * top + 1] = arc;
        if (entered < 0) {
          const visit = calls[3 * top-- + 2];
          members[open++] = state;
          if (low < visit) continue;
          const last = open;
          while (open > 0 && component[members[open - 1]] >= visit) component[members[--open]] = next;
          visits -= last - open;
          this.summarize(members, open, last, next--);
          continue;
        }
      }
      calls[3 * ++top] = entered;
      calls[3 * top + 1] = firstArc[entered];
      calls[3 * top + 2] = component[entered] = visits++;
    }
    Object.assign(walk, { root, top, open, visits, next });
    return true;
  }

  private summarize(members: Int32Array, from: number, to: number, number: number): void {
    const { firstArc, endArc, via, blocked } = this.graph;
    for (let i = from; i < to; i++) {
      const state = members[i];
      this.waiting[number] |= blocked[state];
      for (let arc = firstArc[state]; arc < endArc[state]; arc++)
        if (this.isInside(arc, number)) this.stepping[number] |= 1 << this.stepper[via[arc]];
    }
  }

  private isInside(arc: number, number: number): boolean {
    return this.stepper[this.graph.via[arc]] !== NO_STEP && this.component[this.graph.targets[arc]] === number;
  }

  /** A cycle on which `victim` is trying and makes no progress, from the first state below `before` that has one. */
  private cycleAgainst(victim: number, before: number): Cycle | undefined {
    const { targets, via, live, blocked, idle } = this.graph;
    const { condition, procs, crashes } = this.query;
    const members = (mask: number): number[] =>
      Array.from({ length: procs }, (_, p) => p).filter((p) => mask & (1 << p));
    const stepBy = (p: number) => (arc: number) => this.stepper[via[arc]] === p;
    const needsFairness = condition === "starvation-free" || condition === "deadlock-free";
    for (let state = 0; state < before; state++) {
      const steps = this.stepping[this.component[state]];
      const served = needsFairness ? steps | this.waiting[this.component[state]] : steps;
      if (steps === 0 || (served & ~idle[state] & (1 << victim)) === 0) continue;
      if (!needsFairness) return { state, lap: this.tour(state, [stepBy(victim)]), crashes: [] };
      let ignored = 0;
      for (let left = live[state] & ~served; left !== 0; left &= left - 1) ignored++;
      if (ignored > crashes) continue;
      const goals = members(served).map((p) =>
        steps & (1 << p) ? stepBy(p) : (arc: number) => (blocked[targets[arc]] & (1 << p)) !== 0,
      );
      return { state, lap: this.tour(state, goals), crashes: members(live[state] & ~served) };
    }
    return undefined;
  }

  /** A closed walk from `start`, inside its component, with an arc for each goal. */
  private tour(start: number, goals: readonly ((arc: number) => boolean)[]): Edge[] {
    const { targets, via, edges, edgeSize } = this.graph;
    let arcs: number[] = [];
    const here = (): number => (arcs.length === 0 ? start : targets[arcs[arcs.length - 1]]);
    for (const goal of goals) if (!arcs.some(goal)) arcs = arcs.concat(this.wayTo(here(), goal));
    if (here() !== start) arcs = arcs.concat(this.wayTo(here(), (arc) => targets[arc] === start));
    return arcs.map((arc) => edges[via[arc] / edgeSize]);
  }

  /** The arcs of a shortest way from `start`, inside its component, that ends with one for which `isGoal` holds. */
  private wayTo(start: number, isGoal: (arc: number) => boolean): number[] {
    const { firstArc, endArc, targets } = this.graph;
    const reachedBy = new Map<number, { readonly arc: number; readonly from: number } | undefined>([
      [start, undefined],
    ]);
    for (const state of reachedBy.keys()) {
      for (let arc = firstArc[state]; arc < endArc[state]; arc++) {
        if (!this.isInside(arc, this.component[start])) continue;
        if (isGoal(arc)) {
          const way = [arc];
          for (let back = reachedBy.get(state); back; back = reachedBy.get(back.from)) way.push(back.arc);
          return way.reverse();
        }
        if (!reachedBy.has(targets[arc])) reachedBy.set(targets[arc], { arc, from: state });
      }
    }
    return [];
  }
}
