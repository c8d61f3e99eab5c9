// The search for cycles, with all that it rules out beforehand, against the definition on whole graphs.
import fc from "fast-check";
import { expect, test } from "vitest";
import { SCALE } from "../../effort.testing.ts";
import { drive } from "../../run/driver.ts";
import { Instance } from "../../run/instance.ts";
import { BreadthFirst } from "./breadth-first.ts";
import { CycleSearch } from "./cycles.ts";
import { Limits } from "./limits.ts";
import { compile, programs } from "./programs.testing.ts";
import { Machine } from "./states/machine.ts";

const KINDS = ["read", "write", "add", "swap", "coin", "operation", "operation", "until", "spin", "serve", "send"];
const CONDITIONS = ["wait-free", "lock-free", "starvation-free", "deadlock-free"];

const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

/** The first state whose whole component, once progress is taken out, goes against `victim`. */
function firstAgainst(graph, { condition, procs, crashes, isReadOnly }, withCoins, victim) {
  const isAnyones = condition === "lock-free" || condition === "deadlock-free";
  const isFair = condition === "starvation-free" || condition === "deadlock-free";
  const isUsable = ({ progress, process, from, to, flips }) =>
    !(progress && (isAnyones || process === victim)) && !(isReadOnly && from !== to) && (withCoins || !flips);
  const arcs = range(0, graph.states).map((state) =>
    range(graph.firstArc[state], graph.endArc[state])
      .map((arc) => ({ edge: graph.edges[graph.via[arc]], target: graph.targets[arc] }))
      .filter(({ edge }) => isUsable(edge)),
  );
  const reach = arcs.map((_, state) => {
    const seen = new Set([state]);
    for (const at of seen) for (const { target } of arcs[at]) seen.add(target);
    return seen;
  });
  const first = reach.findIndex((seen, state) => {
    const part = [...seen].filter((other) => reach[other].has(state));
    const inside = part.flatMap((at) => arcs[at].filter(({ target }) => reach[target].has(state)));
    const isServed = (p) =>
      inside.some(({ edge }) => edge.process === p) || (isFair && part.some((at) => (graph.blocked[at] >> p) & 1));
    const ignored = range(0, procs).filter((p) => (graph.live[state] >> p) & 1 && !isServed(p));
    const isTrying = ((graph.idle[state] >> victim) & 1) === 0;
    return inside.length > 0 && isServed(victim) && isTrying && (!isFair || ignored.length <= crashes);
  });
  return first < 0 ? Infinity : first;
}

test(
  "it finds the nearest cycle that violates each condition, and only such a one",
  async () => {
    const counts = { found: 0, none: 0 };
    const programsOf = (procs) => programs(KINDS, { procs, lines: 6 - procs, backwards: true });
    await fc.assert(
      fc.asyncProperty(
        fc.oneof(programsOf(2), programsOf(3)),
        fc.boolean(),
        fc.boolean(),
        async (program, ...flags) => {
          const [isReadOnly, withCoins] = flags;
          const instance = new Instance(compile({ ...program, watched: false }), "default", {
            crashes: program.crashes,
          });
          const limits = new Limits({ maxStates: 150 });
          const machine = new Machine(instance, { captures: true, mergesStart: true });
          const graph = await drive(new BreadthFirst(machine, limits).graph());
          for (const condition of typeof graph === "string" ? [] : CONDITIONS) {
            const query = { condition, procs: instance.procs, crashes: program.crashes, isReadOnly };
            const cycle = await drive(new CycleSearch(graph, query, limits).find(withCoins));
            const firsts = range(0, instance.procs).map((victim) => firstAgainst(graph, query, withCoins, victim));
            expect(cycle?.state ?? Infinity, condition).toBe(Math.min(...firsts));
            counts[cycle ? "found" : "none"]++;
          }
        },
      ),
      { seed: 5, numRuns: 30 * SCALE },
    );
    expect(Math.min(counts.found, counts.none)).toBeGreaterThan(10);
  },
  120_000 * SCALE,
);
