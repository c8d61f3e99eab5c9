// The instance that `optimal` plays, solved.
import type { ClaimResult, Finding } from "../../model/result.ts";
import type { Task } from "../../run/task.ts";
import type { Solution } from "../explore/chance/solution.ts";
import { type ExploreOptions, search } from "../explore/explore.ts";
import { reenactText, sampleFindingOf } from "../finding.ts";
import type { Plan } from "../plan.ts";

export interface Solved {
  readonly result: ClaimResult;
  readonly findings: readonly Finding[];
  /** Absent if a limit came first, which `shortfall` then names. */
  readonly solution?: Solution;
  readonly shortfall?: string;
}

export type SolveOptions = Omit<ExploreOptions, "onSolved" | "reduce" | "capture" | "workers">;

/** Explores the plan's instance for its one claim. With `beside`, the first typical run is a finding too. */
export function* solvePlan(plan: Plan, options: SolveOptions): Task<Solved> {
  const solutions: Solution[] = [];
  const explored = yield* search(plan, { ...options, workers: 1, onSolved: (solution) => solutions.push(solution) });
  const result = explored.claims.find(({ id }) => id === plan.claim) as ClaimResult;
  const solution = solutions.at(-1);
  const findings = explored.findings.filter(({ claim }) => claim === plan.claim);
  if (solution === undefined) {
    const why = result.cause === "budget" ? `: ${result.message}` : "";
    return { result, findings, shortfall: `optimal has no strategy, as the instance was not solved${why}` };
  }
  const [typical] = result.typical ?? [];
  if (typical === undefined || findings.length > 0) return { result, findings, solution };
  const { run } = yield* reenactText(solution.game.instance, typical);
  return { result, findings: [sampleFindingOf(run, result.id)], solution };
}
