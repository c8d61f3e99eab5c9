import { crash } from "../../model/schedule.ts";
import { marksProgress } from "../../run/cycles/lap.ts";
import { proveLasso } from "../../run/cycles/lasso.ts";
import type { Instance } from "../../run/instance.ts";
import { follow } from "../../run/tape.ts";
import { done, type Task } from "../../run/task.ts";
import { type Herald, type RawFinding, rawFindingOf, unrepeatable } from "../finding.ts";
import { decideAlmostSurely } from "./chance/judge.ts";
import { CycleSearch } from "./cycles.ts";
import type { Limits } from "./limits.ts";
import type { Edge } from "./states/graph.ts";
import type { Machine } from "./states/machine.ts";
import type { Graph, Loop, Pass } from "./states/pass.ts";
import { decisionsOf } from "./states/pass.ts";

/** Up to this size the graph is written out even if cycles are already known, since it gives shorter ones. */
const SMALL = 50_000;

/** By claim. */
type Livelocks = Map<number, RawFinding>;

const openClaims = ({ instance, marks }: Machine): number[] =>
  instance.progressClaims.filter((claim) => !marks[claim].violation);

function* prove(
  instance: Instance,
  claim: number,
  prefix: number[],
  lap: readonly Edge[],
): Task<RawFinding | undefined> {
  const lasso = yield* proveLasso(instance, prefix, decisionsOf(lap));
  return lasso && rawFindingOf(lasso.run, instance.claims[claim].id, lasso);
}

/** The progress claims that one of these cycles violates. */
function* provedBy(machine: Machine, loops: readonly Loop[], herald: Herald, found: Livelocks): Task<void> {
  for (const claim of openClaims(machine)) {
    for (const { prefix, lap } of loops) {
      const raw = found.has(claim) ? undefined : yield* prove(machine.instance, claim, decisionsOf(prefix), lap);
      if (raw) found.set(claim, raw);
      herald.tell(raw);
    }
  }
  follow(machine);
}

export function* leavesClaimsOpen(
  machine: Machine,
  loops: readonly Loop[],
  { deadline }: Limits,
  herald: Herald,
): Task<boolean> {
  const found: Livelocks = new Map();
  yield* deadline.within("finishing", provedBy(machine, loops, herald, found));
  return found.size < openClaims(machine).length;
}

/** Judges the progress claims after a pass has met a cycle. What it cannot decide, it marks as unknown. */
export function* judgeCycles(
  machine: Machine,
  pass: Pass,
  limits: Limits,
  herald: Herald,
  graphOf: () => Task<Graph | string>,
): Task<Livelocks> {
  const found: Livelocks = new Map();
  const { deadline } = limits;
  if (yield* deadline.within("shrinking", done(findCycles(machine, pass, limits, herald, graphOf, found))))
    return found;
  machine.rewind(0);
  for (const claim of openClaims(machine)) machine.marks[claim].unknown ??= deadline.reason;
  return found;
}

function* findCycles(
  machine: Machine,
  pass: Pass,
  limits: Limits,
  herald: Herald,
  graphOf: () => Task<Graph | string>,
  found: Livelocks,
): Task<void> {
  const { instance, marks } = machine;
  const open = openClaims(machine);
  yield* provedBy(machine, pass.loops, herald, found);
  const isSettled = found.size === open.length;
  if (open.length === 0 || pass.shortfall !== undefined || (isSettled && pass.size > SMALL)) return;

  const graph = yield* graphOf();
  for (const claim of open) {
    const { id, rule } = instance.claims[claim];
    if (typeof graph === "string") marks[claim].unknown ??= graph;
    if (typeof graph === "string" || rule.progress === undefined) continue;
    const { condition } = rule.progress;
    const isReadOnly = condition === "deadlock-free" && !marksProgress(instance);
    const query = { condition, procs: instance.procs, crashes: instance.crashes, isReadOnly };
    const search = new CycleSearch(graph, query, limits);
    const hasCoins = !rule.progress.almostSurely && graph.edges.some(({ flips }) => flips);
    const cycle = (yield* search.find(false)) ?? (hasCoins ? yield* search.find(true) : undefined);
    if (cycle) {
      const prefix = [...decisionsOf(graph.pathTo(cycle.state)), ...cycle.crashes.map(crash)];
      const raw = yield* prove(instance, claim, prefix, cycle.lap);
      if (!raw) throw unrepeatable(instance, id);
      found.set(claim, raw);
      herald.tell(raw);
    } else if (search.shortfall !== undefined) {
      marks[claim].unknown ??= search.shortfall;
    } else if (rule.progress.almostSurely && (yield* search.find(true))) {
      yield* decideAlmostSurely(machine, limits, claim);
    }
  }
}
