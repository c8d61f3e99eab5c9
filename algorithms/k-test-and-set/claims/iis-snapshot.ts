// What Appendix A of Kuznetsov and Rieutord says about the progress of Algorithm 4.
import type { BaseParams, Claim } from "../../../harness/authoring.ts";
import { hasSmallestView, type Iterated, iterationMonitor } from "../parts/iterated.ts";
import type { Seen } from "../parts/objects.ts";
import { type Ids, idsBelow } from "../parts/sets.ts";
import { sumOf, type Vectors } from "../parts/simulated-memory.ts";

type Memory = Iterated<Vectors<string>>;

/** An undecided process has iteration ≤ sum, and each counter is at most one more than its process has completed. */
export function someProgress<Params extends BaseParams, Output>(): Claim<Memory, Params, Output> {
  return iterationMonitor(
    "progress",
    {
      source: "Appendix A",
      says: "some undecided process makes progress: none is in an iteration past participants + completed operations",
      direction: "at-most",
    },
    ({ iteration, ends, completed }, judge) => {
      if (ends) judge.measure(iteration - completed, judge.participants.length, "iterations less completed operations");
    },
  );
}

/** A process is in its own view, so the view has all that it knows. That is not so in `printed`. */
export function counterSum<Params extends BaseParams, Output>(): Claim<Memory, Params, Output> {
  return iterationMonitor(
    "counter-sum",
    {
      source: "Appendix A",
      says: "an undecided process's counters add up to at least the iteration (in the text: at most)",
      when: (p) => p.variant !== "printed",
    },
    ({ process, iteration, ends, response }, judge) => {
      if (!ends) return;
      const view = response as Seen<Vectors<string>>;
      const sum = sumOf(view.map((_, j) => Math.max(...view.map((message) => message?.counters[j] ?? 0))));
      if (judge.params.variant === "sum-at-most-round" ? sum > iteration : sum < iteration) {
        judge.fail(`p${process} is undecided, and its counters add up to ${sum} in iteration ${iteration}`);
      }
    },
  );
}

interface Shape {
  readonly lag: number;
  /** By process: its counters. */
  readonly rows: readonly (readonly number[])[];
}

/**
 * What the future depends on when all processes enter an iteration. The algorithm only takes maxima of counters
 * and compares their sum with the iteration, so what all processes know can be subtracted from both.
 */
function shapeOf(messages: Seen<Vectors<string>>, iteration: number): Shape {
  const rows = messages.map((message) => message?.counters ?? []);
  const common = rows.map((_, j) => Math.min(...rows.map((row) => row[j])));
  return { lag: iteration - sumOf(common), rows: rows.map((row) => row.map((counter, j) => counter - common[j])) };
}

/** Whether renaming the processes other than p turns `a` into `b`. The algorithm treats all names alike. */
function isRenaming(a: Shape, b: Shape, p: number): boolean {
  const all = idsBelow(a.rows.length);
  function extend(names: Ids): boolean {
    const i = names.length;
    const fits = (name: number): boolean =>
      (i === p) === (name === p) &&
      !names.includes(name) &&
      [...names, name].every(
        (other, j) => a.rows[i][j] === b.rows[name][other] && a.rows[j][i] === b.rows[other][name],
      );
    return i === all.length || all.some((name) => fits(name) && extend([...names, name]));
  }
  return a.lag === b.lag && extend([]);
}

/**
 * No finite run refutes "infinitely often", but one that comes back to the same shape does: its last iterations can
 * be repeated for ever by a simulated protocol that does not decide.
 */
export function smallestViewProgress<Params extends BaseParams, Output>(): Claim<Memory, Params, Output> {
  return iterationMonitor(
    "smallest-view-progress",
    {
      source: "Appendix A",
      says: "an undecided process that has the smallest view infinitely often completes its operation",
      when: (p) => p.variant === "smallest-view",
    },
    ({ iteration: now, ends, began }, judge) => {
      const all = idsBelow(judge.params.procs);
      if (ends || all.some((q) => began(q, now) === 0)) return;
      const stateAt = (r: number) => judge.memory.M.at(r).value;
      const shapeAt = (r: number): Shape => shapeOf(stateAt(r).messages, r);
      for (const p of all) {
        let smallestAt = 0;
        for (let r = now - 1; r >= began(p, now); r--) {
          if (hasSmallestView(stateAt(r), p)) smallestAt = r;
          if (smallestAt === 0 || !isRenaming(shapeAt(r), shapeAt(now), p)) continue;
          judge.fail(
            `p${p} has the smallest view in iteration ${smallestAt}, yet completes nothing in iterations ${r} to ${now - 1}, which can repeat for ever up to the names of the others`,
          );
          return;
        }
      }
    },
  );
}
