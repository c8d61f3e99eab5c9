// Progress claims on the state graph. Each is refuted by a strongly connected part of it, once the steps that would
// count as progress are taken out.
import type { ProgressCondition } from "../../model/claim.ts";
import type { Graph } from "./breadth-first.ts";
import type { Edge } from "./states/graph.ts";

/** A way for a run to go on for ever. */
export interface Cycle {
  readonly state: number;
  readonly lap: readonly Edge[];
  /** Processes that must crash for the cycle to be fair. */
  readonly crashes: readonly number[];
}

/** Tarjan's algorithm, without recursion: the component of each state, over the arcs that are kept. */
function components({ firstArc, targets, live }: Graph, kept: Uint8Array): Int32Array {
  const count = live.length;
  const component = new Int32Array(count).fill(-1);
  const order = new Int32Array(count).fill(-1);
  const lowest = new Int32Array(count);
  const cursor = Int32Array.from(firstArc);
  const open: number[] = [];
  let visited = 0;
  for (let root = 0; root < count; root++) {
    const calls = order[root] < 0 ? [root] : [];
    while (calls.length > 0) {
      const state = calls[calls.length - 1];
      if (order[state] < 0) {
        order[state] = lowest[state] = visited++;
        open.push(state);
      }
      if (cursor[state] < firstArc[state + 1]) {
        const arc = cursor[state]++;
        if (!kept[arc]) continue;
        if (order[targets[arc]] < 0) calls.push(targets[arc]);
        else if (component[targets[arc]] < 0) lowest[state] = Math.min(lowest[state], order[targets[arc]]);
        continue;
      }
      calls.pop();
      if (calls.length > 0) lowest[calls[calls.length - 1]] = Math.min(lowest[calls[calls.length - 1]], lowest[state]);
      while (lowest[state] === order[state] && component[state] < 0) component[open.pop() as number] = state;
    }
  }
  return component;
}

/**
 * Keeps only the arcs that lie on a cycle. With `wholeCoins`, a flip is kept only if all of its sides are: what is
 * left is where an adversary can stay for ever, however the coins fall.
 */
function keepCycles(graph: Graph, kept: Uint8Array, wholeCoins: boolean): Int32Array {
  const { firstArc, targets, edges } = graph;
  for (;;) {
    const component = components(graph, kept);
    let lostFlip = false;
    for (let state = 0; state < component.length; state++) {
      let leaving = 0;
      for (let arc = firstArc[state]; arc < firstArc[state + 1]; arc++) {
        if (component[targets[arc]] !== component[state]) kept[arc] = 0;
        if (wholeCoins && !kept[arc] && edges[arc].flips) leaving |= 1 << edges[arc].process;
      }
      for (let arc = firstArc[state]; leaving !== 0 && arc < firstArc[state + 1]; arc++) {
        if (!kept[arc] || (leaving & (1 << edges[arc].process)) === 0) continue;
        kept[arc] = 0;
        lostFlip = true;
      }
    }
    if (!lostFlip) return component;
  }
}

/** The arcs of a shortest way from `start`, over kept arcs, that ends with one for which `isGoal` holds. */
function wayTo(
  { firstArc, targets }: Graph,
  kept: Uint8Array,
  start: number,
  isGoal: (arc: number) => boolean,
): number[] {
  const reachedBy = new Map<number, { readonly arc: number; readonly from: number } | undefined>([[start, undefined]]);
  for (const state of reachedBy.keys()) {
    for (let arc = firstArc[state]; arc < firstArc[state + 1]; arc++) {
      if (!kept[arc]) continue;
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

/** A closed walk from `start` with an arc for each goal. */
function tour(graph: Graph, kept: Uint8Array, start: number, goals: readonly ((arc: number) => boolean)[]): Edge[] {
  let arcs: number[] = [];
  const here = (): number => (arcs.length === 0 ? start : graph.targets[arcs[arcs.length - 1]]);
  for (const goal of goals) if (!arcs.some(goal)) arcs = arcs.concat(wayTo(graph, kept, here(), goal));
  if (here() !== start) arcs = arcs.concat(wayTo(graph, kept, here(), (arc) => graph.targets[arc] === start));
  return arcs.map((arc) => graph.edges[arc]);
}

export interface CycleQuery {
  readonly condition: ProgressCondition;
  readonly procs: number;
  readonly crashes: number;
  /** `any`: flips are steps like others. `none`: no flip may be on the cycle. `whole`: see `keepCycles`. */
  readonly coins: "any" | "none" | "whole";
  /** Whether only steps that leave memory as it is may be on the cycle. */
  readonly isReadOnly?: boolean;
}

/** A cycle on which `victim` makes no progress (or, for lock- and deadlock-freedom, nobody does), from the state nearest the start. */
function cycleAgainst(
  graph: Graph,
  victim: number,
  { condition, procs, crashes, coins, isReadOnly }: CycleQuery,
): Cycle | undefined {
  const { firstArc, edges, targets, live, blocked, idle } = graph;
  const counts = (edge: Edge): boolean =>
    (edge.progress && (condition === "lock-free" || condition === "deadlock-free" || edge.process === victim)) ||
    (isReadOnly === true && edge.from !== edge.to);
  const kept = Uint8Array.from(edges, (edge) => Number(!counts(edge) && !(coins === "none" && edge.flips)));
  const component = keepCycles(graph, kept, coins === "whole");
  const stepping = new Int32Array(live.length);
  const waiting = new Int32Array(live.length);
  for (let state = 0; state < live.length; state++) {
    waiting[component[state]] |= blocked[state];
    for (let arc = firstArc[state]; arc < firstArc[state + 1]; arc++)
      if (kept[arc]) stepping[component[state]] |= 1 << edges[arc].process;
  }
  const members = (mask: number): number[] => Array.from({ length: procs }, (_, p) => p).filter((p) => mask & (1 << p));
  const stepBy = (p: number) => (arc: number) => edges[arc].process === p;
  for (let state = 0; state < live.length; state++) {
    const steps = stepping[component[state]];
    if (steps === 0 || idle[state] & (1 << victim)) continue;
    if (condition === "wait-free" || condition === "lock-free") {
      if (steps & (1 << victim)) return { state, lap: tour(graph, kept, state, [stepBy(victim)]), crashes: [] };
      continue;
    }
    const served = steps | waiting[component[state]];
    const ignored = members(live[state] & ~served);
    if ((served & (1 << victim)) === 0 || ignored.length > crashes) continue;
    const goals = members(served).map((p) =>
      steps & (1 << p) ? stepBy(p) : (arc: number) => (blocked[targets[arc]] & (1 << p)) !== 0,
    );
    return { state, lap: tour(graph, kept, state, [() => true, ...goals]), crashes: ignored };
  }
  return undefined;
}

export function findCycle(graph: Graph, query: CycleQuery): Cycle | undefined {
  const cycles = Array.from({ length: query.procs }, (_, victim) => cycleAgainst(graph, victim, query) ?? []).flat();
  return cycles.sort((a, b) => a.state - b.state)[0];
}
