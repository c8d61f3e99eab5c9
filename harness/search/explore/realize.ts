// From the machine's paths to real runs. Nothing that the explorer finds is reported or saved before one confirms it.
import { randomFor } from "../../model/basics/random.ts";
import { play, retrace } from "../../run/play.ts";
import { Run } from "../../run/run.ts";
import { follow, lastPosition } from "../../run/tape.ts";
import type { Task } from "../../run/task.ts";
import { type Herald, type RawFinding, rawFindingOf, unrepeatable } from "../finding.ts";
import type { Machine } from "./states/machine.ts";

/** Plays a path of the machine as a real run. A witness has to end, so it is played on to some end. */
export function* realize(machine: Machine, claim: number, maxSteps: number): Task<RawFinding | undefined> {
  const { instance } = machine;
  const { violation, worst } = machine.marks[claim];
  const path = violation
    ? machine.violating[claim]
    : worst?.value === worst?.bound
      ? machine.worstPaths[claim]
      : undefined;
  if (path === undefined) return undefined;
  const run = new Run(instance);
  yield* retrace(run, path);
  const random = randomFor(0);
  if (!violation)
    yield* play(
      run,
      { name: "explore", strategy: { next: () => random.pick(run.enabled) }, coins: random },
      Math.min(maxSteps, run.steps + 100_000),
    );
  if (run.status === "running") run.stop("cut");
  const raw = rawFindingOf(run, instance.claims[claim].id);
  if (violation && raw?.kind !== "violation") throw unrepeatable(instance, instance.claims[claim].id);
  return raw;
}

/** Runs a search of the machine, and at its pauses tells the herald of each violation that has turned up. */
export function* heralding<T>(machine: Machine, herald: Herald, search: Task<T>): Task<T> {
  const { instance, violating } = machine;
  const tried: (Int32Array | undefined)[] = [];
  for (let step = search.next(); ; step = search.next()) {
    for (let claim = 0; claim < violating.length; claim++) {
      const path = violating[claim];
      if (path === undefined || path === tried[claim] || !herald.wants(instance.claims[claim].id)) continue;
      tried[claim] = path;
      const position = lastPosition();
      const run = new Run(instance);
      yield* retrace(run, path);
      if (run.status === "running") run.stop("cut");
      herald.tellOf(run);
      follow(position);
    }
    if (step.done) return step.value;
    yield;
  }
}
