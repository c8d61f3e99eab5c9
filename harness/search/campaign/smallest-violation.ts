import type { ParamValues } from "../../model/params.ts";
import { compareLists } from "../../model/schedule.ts";
import type { Instance } from "../../run/instance.ts";
import type { Task } from "../../run/task.ts";
import { searchShallow } from "../explore/shallow.ts";
import { type RawFinding, rawFindingOf } from "../finding.ts";
import { sizeOfInstance } from "../instances.ts";
import type { Controls } from "../plan.ts";
import { DEFAULT_SHRINK_SECONDS, ShrinkBudget } from "../shrink/budget.ts";
import { tryDraft } from "../shrink/draft.ts";
import { shrink, weightOf } from "../shrink/shrink.ts";
import type { Sampler } from "./sampler.ts";

/** What is spent on one instance in looking for the violation again. */
const RUNS = 2000;
const STEPS = 150_000;
/** One search on one instance takes at most this part of what is left, so that a small budget reaches the next. */
const SHARE = 1 / 4;
/** Shrinking stops at local minima, so it starts from this many different runs. */
const STARTS = 6;
/** Instances this small are searched breadth first as well, as far as so many states. */
const SMALL = { procs: 4, steps: 60, states: 8000 };
/** What a state costs, in steps. */
const STATE_STEPS = 25;

const byWeight = (a: RawFinding, b: RawFinding): number => compareLists(weightOf(a), weightOf(b));

/** Fresh violations of the goal's claim on an instance: up to `wanted`. */
function* violationsOn(
  values: ParamValues,
  goal: RawFinding,
  wanted: number,
  sampler: Sampler,
  budget: ShrinkBudget,
): Task<RawFinding[]> {
  const arena = yield* sampler.arena(values);
  const claim = arena.instance.claimIndex(goal.claim);
  const found: RawFinding[] = [];
  const most = Math.min(STEPS, (SHARE * budget.left) / 2);
  for (let index = 0, steps = 0; claim >= 0 && index < RUNS && steps < most && found.length < wanted; index++) {
    if (!budget.allows(arena.horizon)) break;
    const { run, lasso } = yield* sampler.sample(index, arena);
    steps += run.steps;
    budget.spend(2 * run.steps);
    if (run.marks[claim].violation) found.push(rawFindingOf(run, goal.claim, lasso) as RawFinding);
  }
  return found;
}

/** A shortest violation on a small instance. `settled` also holds when there is none at all. */
function* exhaustively(
  instance: Instance,
  goal: RawFinding,
  budget: ShrinkBudget,
): Task<{ found?: RawFinding; settled: boolean }> {
  const { rule } = instance.claims[instance.claimIndex(goal.claim)] ?? {};
  const most = Math.min(SMALL.states, (SHARE * budget.left) / STATE_STEPS);
  const fits = rule && !rule.total && !goal.loop && instance.procs <= SMALL.procs && budget.allows(STATE_STEPS * most);
  if (!fits) return { settled: false };
  const { path, states, complete } = yield* searchShallow(instance, goal.claim, most);
  budget.spend(STATE_STEPS * states);
  const found = path && (yield* tryDraft(goal, { prefix: path }, path.length, budget, instance));
  return { found, settled: found !== undefined || (complete && path === undefined) };
}

function* violationOn(
  values: ParamValues,
  goal: RawFinding,
  sampler: Sampler,
  budget: ShrinkBudget,
): Task<RawFinding | undefined> {
  const { instance, horizon } = yield* sampler.arena(values);
  const same = yield* tryDraft(goal, goal, 2 * goal.prefix.length, budget, instance);
  if (same) return same;
  const { found, settled } =
    horizon <= SMALL.steps ? yield* exhaustively(instance, goal, budget) : { found: undefined, settled: false };
  return settled ? found : (yield* violationsOn(values, goal, 1, sampler, budget))[0];
}

/** Follows fast-check's shrinks of the open parameters for as long as one of them still has the violation. */
function* shrinkInstance(raw: RawFinding, sampler: Sampler, budget: ShrinkBudget): Task<RawFinding> {
  const { plan } = sampler;
  const tried = new Set<string>();
  let best = raw;
  for (let shrunk = true; shrunk; ) {
    shrunk = false;
    for (const values of plan.space.shrink(best.instance.values)) {
      const key = JSON.stringify(values);
      if (tried.has(key) || compareLists(sizeOfInstance(values), sizeOfInstance(best.instance.values)) >= 0) continue;
      if (!budget.allows(best.prefix.length)) return best;
      tried.add(key);
      const found = yield* budget.within(violationOn(values, best, sampler, budget));
      if (found === undefined) continue;
      [best, shrunk] = [found, true];
      break;
    }
  }
  return best;
}

function* otherStarts(best: RawFinding, sampler: Sampler, budget: ShrinkBudget): Task<RawFinding[]> {
  const { found } = best.prefix.length <= SMALL.steps ? yield* exhaustively(best.instance, best, budget) : {};
  return found ? [found] : yield* violationsOn(best.instance.values, best, 20 * STARTS, sampler, budget);
}

/**
 * The smallest instance and then the smallest schedule that the budget can find. A witness keeps its instance. If
 * shrinking it turns up a violation of any claim, that is returned instead, as it was met.
 */
export function* smallestViolation(
  raw: RawFinding,
  sampler: Sampler,
  { shrinkSeconds = DEFAULT_SHRINK_SECONDS, deadline }: Controls,
): Task<RawFinding> {
  const share = (part: number): ShrinkBudget => new ShrinkBudget(shrinkSeconds * part, deadline);
  if (raw.kind === "witness") {
    const budget = share(0.15);
    const shrunk = yield* shrink(raw, budget);
    return budget.stumbledOn ?? shrunk;
  }
  const small = yield* shrinkInstance(yield* shrink(raw, share(0.1)), sampler, share(0.4));
  const budget = share(0.5);
  let best = yield* shrink(small, budget);
  const others = (yield* budget.within(otherStarts(best, sampler, budget))) ?? [];
  for (const other of others.sort(byWeight).slice(0, STARTS)) {
    const shrunk = yield* shrink(other, budget);
    if (byWeight(shrunk, best) < 0) best = shrunk;
  }
  return best;
}
