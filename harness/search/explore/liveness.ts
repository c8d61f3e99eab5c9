import { crash } from "../../model/schedule.ts";
import { marksProgress } from "../../run/cycles/lap.ts";
import { proveLasso } from "../../run/cycles/lasso.ts";
import type { Task } from "../../run/task.ts";
import { type RawFinding, rawFindingOf, unrepeatable } from "../finding.ts";
import { BreadthFirst, type Graph } from "./breadth-first.ts";
import { decideAlmostSurely } from "./chance/judge.ts";
import { findCycle } from "./cycles.ts";
import type { DepthFirst } from "./depth-first.ts";
import type { Limits } from "./limits.ts";
import type { Edge } from "./states/graph.ts";
import type { Machine } from "./states/machine.ts";

/** Up to this size the graph is written out even if cycles are already known, since it gives shorter ones. */
const SMALL = 50_000;

export const decisionsOf = (edges: readonly Edge[]): number[] => edges.map(({ decision }) => decision);

/** Judges the progress claims after a pass has met a cycle. What it cannot decide, it marks as unknown. */
export function* judgeCycles(machine: Machine, pass: DepthFirst, limits: Limits): Task<Map<number, RawFinding>> {
  const { instance, marks } = machine;
  const found = new Map<number, RawFinding>();
  const open = instance.progressClaims.filter((claim) => !marks[claim].violation);
  function* prove(claim: number, prefix: number[], lap: readonly Edge[]): Task<RawFinding | undefined> {
    const lasso = yield* proveLasso(instance, prefix, decisionsOf(lap));
    const raw = lasso && rawFindingOf(lasso.run, instance.claims[claim].id, lasso);
    if (raw) found.set(claim, raw);
    return raw;
  }
  for (const claim of open)
    for (const { prefix, lap } of pass.loops) if (yield* prove(claim, decisionsOf(prefix), lap)) break;
  const isSettled = found.size === open.length;
  if (open.length === 0 || pass.shortfall !== undefined || (isSettled && pass.table.size > SMALL)) return found;

  const graph: Graph = { firstArc: [0], targets: [], edges: [], live: [], blocked: [], idle: [] };
  const breadth = new BreadthFirst(machine, limits);
  const shortfall = yield* breadth.search(Infinity, () => false, graph);
  for (const claim of open) {
    const { id, rule } = instance.claims[claim];
    if (shortfall !== undefined || rule.progress === undefined) {
      marks[claim].unknown ??= shortfall;
      continue;
    }
    const { condition } = rule.progress;
    const isReadOnly = condition === "deadlock-free" && !marksProgress(instance);
    const query = { condition, procs: instance.procs, crashes: instance.crashes, isReadOnly };
    const cycle =
      findCycle(graph, { ...query, coins: "none" }) ??
      (rule.progress.almostSurely ? undefined : findCycle(graph, { ...query, coins: "any" }));
    yield;
    if (cycle) {
      const prefix = [...decisionsOf(breadth.tree.pathTo(cycle.state)), ...cycle.crashes.map(crash)];
      if (!(yield* prove(claim, prefix, cycle.lap))) throw unrepeatable(instance, id);
    } else if (rule.progress.almostSurely && findCycle(graph, { ...query, coins: "whole" })) {
      yield* decideAlmostSurely(machine, limits, claim);
    }
  }
  return found;
}
