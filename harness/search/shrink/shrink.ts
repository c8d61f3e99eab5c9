// harness/search/shrink/: from a schedule to a minimal one that shows the same, within a budget of steps.
// May import: model, run, search.
import { choiceOf, compareLists, crash, isCrash, processOf, sizeOf } from "../../model/schedule.ts";
import { FINISHED } from "../../run/judges.ts";
import type { Task } from "../../run/task.ts";
import { type RawFinding, rawFindingOf, reenact } from "../finding.ts";
import type { ShrinkBudget } from "./budget.ts";
import { type Draft, tryDraft } from "./draft.ts";
import { joined, PASSES } from "./edits.ts";

/** Fewest steps, then crashes, then context switches, then the lowest responses. */
export function weightOf({ prefix, loop }: RawFinding): number[] {
  const all = loop ? joined(prefix, loop) : prefix;
  return [...sizeOf(all), all.reduce((sum, decision) => sum + choiceOf(decision), 0)];
}

/** Lassos in which one process stops somewhere in the first lap, and the others go round without it. */
function* withOneStopped(prefix: Int32Array, loop: Int32Array): Generator<Draft> {
  const processes = new Set(loop.map(processOf));
  for (const p of processes.size > 1 ? processes : []) {
    for (let cut = 1; cut <= loop.length; cut++) {
      if (processOf(loop[cut - 1]) !== p) continue;
      const lap = joined(loop.subarray(cut), loop.subarray(0, cut));
      yield { prefix: joined(prefix, loop.subarray(0, cut)), loop: lap.filter((d) => processOf(d) !== p) };
    }
  }
}

/** Moves each crash up to just after the last step of its process, where a reader expects it. */
function* withEarlyCrashes(raw: RawFinding): Task<RawFinding> {
  const { instance, prefix, loop, claim } = raw;
  const crashed = [...prefix.filter(isCrash)].map(processOf);
  if (crashed.length === 0) return raw;
  const steps = prefix.filter((decision) => !isCrash(decision));
  const cuts = crashed
    .map((p) => ({ p, at: steps.findLastIndex((d) => processOf(d) === p) + 1 }))
    .sort((a, b) => a.at - b.at);
  const parts = cuts.flatMap(({ p, at }, i) => [steps.subarray(cuts[i - 1]?.at ?? 0, at), Int32Array.of(crash(p))]);
  const { run, lasso, obstacle } = yield* reenact(
    instance,
    joined(...parts, steps.subarray(cuts[cuts.length - 1].at)),
    loop,
  );
  const moved = obstacle === undefined ? rawFindingOf(run, claim, lasso) : undefined;
  return moved?.kind === raw.kind && moved.measured?.value === raw.measured?.value ? moved : raw;
}

/** Minimizes a schedule while it still violates the same claim or, for a witness, is still as bad. */
export function* shrink(raw: RawFinding, budget: ShrinkBudget): Task<RawFinding> {
  if (budget.isLate) return raw;
  let best = raw;
  let weight = weightOf(best);
  if (!budget.allows(4 * weight[0])) return best;
  let idle = 0;
  function* adopt(draft: Draft): Task<boolean> {
    const found = yield* budget.within(tryDraft(best, draft, weight[0], budget));
    const isLighter = found !== undefined && compareLists(weightOf(found), weight) < 0;
    if (isLighter) [best, weight, idle] = [found, weightOf(found), 0];
    return isLighter;
  }
  for (let round = 0; idle < 2 && budget.allows(weight[0]); round++) {
    // Every other round, those who finished are made to finish again, however their path has changed.
    const phases = round % 2 === 0 ? (yield* budget.within(reenact(best.instance, best.prefix)))?.run.phases : [];
    const finishers = phases?.flatMap((phase, p) => (phase === FINISHED ? p : []));
    idle++;
    for (const draft of best.loop ? withOneStopped(best.prefix, best.loop) : []) {
      if (!budget.allows(weight[0]) || (yield* adopt(draft))) break;
    }
    for (const part of best.loop ? (["loop", "prefix"] as const) : (["prefix"] as const)) {
      for (const pass of PASSES) {
        const edits = pass(() => best[part] as Int32Array, best.instance.procs);
        for (let edit = edits.next(false); !edit.done && budget.allows(weight[0]); ) {
          edit = edits.next(yield* adopt({ prefix: best.prefix, loop: best.loop, [part]: edit.value, finishers }));
        }
      }
    }
  }
  return (yield* budget.within(withEarlyCrashes(best))) ?? best;
}
