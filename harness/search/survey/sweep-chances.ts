// Probabilities and expectations in a sweep: exact where the instance is small, and estimated elsewhere.

import { clock } from "../../model/basics/clock.ts";
import { LIMITS } from "../../model/basics/limits.ts";
import type { ParamValues } from "../../model/params.ts";
import { type ClaimResult, overallVerdict, type Result } from "../../model/result.ts";
import type { Deadline } from "../../run/deadline.ts";
import { withEstimates } from "../estimates/estimated.ts";
import { runExplore } from "../explore/explore.ts";
import { type Controls, Plan } from "../plan.ts";

/** What is spent on solving one point. */
const BUDGET = { maxStates: 300_000, seconds: 10 };

const isNoSmaller = (params: ParamValues, than: ParamValues): boolean =>
  Object.entries(than).every(([name, value]) =>
    typeof value === "number" ? Number(params[name]) >= value : String(params[name]) === String(value),
  );

export class PointSolver {
  private readonly tooLarge: Plan[] = [];

  constructor(private readonly controls: Controls) {}

  /** The result of a point's campaign, with exact values in place of the estimates if they can be had. */
  async improve(plan: Plan, sampled: Result, deadline: Deadline): Promise<Result> {
    const solved = await this.solve(plan, sampled.claims, deadline);
    if (solved.length === 0) return sampled;
    const claims = sampled.claims.map((claim) => {
      const exact = solved.find(({ id }) => id === claim.id);
      return exact ? withEstimates(exact, claim) : claim;
    });
    const wasCut = sampled.claims.some(({ cause }) => cause === "budget");
    return { ...sampled, claims, verdict: overallVerdict(claims, wasCut ? "the campaign fell short" : undefined) };
  }

  private async solve(plan: Plan, sampled: readonly ClaimResult[], deadline: Deadline): Promise<ClaimResult[]> {
    const { algorithm, variant, space } = plan;
    const { params } = plan.instance(space.home);
    const open = sampled.flatMap(({ id, chance }) => (chance?.decided === false ? id : []));
    const claims = algorithm.claims.filter(
      ({ id, sampledOnly, when }) => open.includes(id) && !sampledOnly && (when?.(params) ?? true),
    );
    const isHopeless = this.tooLarge.some(
      (other) =>
        other.algorithm === algorithm && other.variant === variant && isNoSmaller(space.home, other.space.home),
    );
    const seconds = Math.min(BUDGET.seconds, (deadline.endOf("shrinking") - clock.now()) / 1000);
    if (seconds <= 0 || claims.length === 0 || isHopeless || params.procs > LIMITS.exploredProcs) return [];
    const { signal, watchdog, shrinkSeconds } = this.controls;
    const own = new Plan({ ...algorithm, claims }, [], { variant, params: space.home });
    const explored = await runExplore(own, { ...BUDGET, seconds, signal, watchdog, shrinkSeconds });
    if (!explored.complete) this.tooLarge.push(plan);
    return explored.claims.filter(({ chance }) => chance?.decided);
  }
}
