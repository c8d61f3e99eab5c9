import type { Cause, ClaimResult, Finding, Result } from "../model/result.ts";
import type { Deadline } from "../run/deadline.ts";
import type { AnyRule, CheckedClaim } from "../run/instance.ts";
import { isWorse, type Mark, slackOf } from "../run/marks.ts";
import type { Plan } from "./plan.ts";

/** What a search knows of one claim. */
export interface Evidence {
  readonly violation?: Pick<ClaimResult, "cause" | "message">;
  readonly worst?: { readonly value?: number; readonly bound?: number };
  /** The runs that judged it. */
  readonly runs: number;
  readonly tested: boolean;
  readonly reached: boolean;
  readonly unknown?: string;
  /** Why the search fell short of what it set out to cover, if it did. */
  readonly shortfall?: string;
  /** What the shortfall counts as, if not as a spent budget. */
  readonly shortfallCause?: Cause;
  /** Whether it set out to cover every run. */
  readonly exhaustive: boolean;
}

/** Whether a run gave the oracle what it looks at. */
export function isTested(rule: AnyRule, { worst }: Mark, hasEnded: boolean): boolean {
  return rule.direction ? worst !== undefined : !rule.onEnd || hasEnded;
}

/** Whether a run could have violated the claim, and the oracle said whether it did. */
export function isJudged(rule: AnyRule, mark: Mark, hasEnded: boolean): boolean {
  if (mark.violation !== undefined) return true;
  if (mark.unknown !== undefined || (rule.needs !== undefined && !mark.reached)) return false;
  return rule.direction ? mark.rulings > 0 : !rule.onEnd || hasEnded || mark.reached;
}

/** The explorer judges states, and each stands for the runs that lead to it: those where a run can end, or all. */
export function exploredRuns(rule: AnyRule, { rulings, worst }: Mark, ends: number, states: number): number {
  if (rule.total) return Number.isFinite(worst?.bound) ? Math.max(1, ends) : 0;
  const judged = rule.onEnd && ends > 0 ? ends : rule.onEnd && !rule.direction ? 0 : states;
  return rule.direction || rule.needs ? Math.min(judged, rulings) : judged;
}

/** Shrinking a schedule can make its value worse than any that the search saw. */
export function worseOf(
  direction: CheckedClaim["rule"]["direction"],
  seen: Evidence["worst"],
  shrunk: Evidence["worst"],
): Evidence["worst"] {
  if (seen?.value === undefined || shrunk?.value === undefined) return seen ?? shrunk;
  const than = { value: seen.value, bound: seen.bound ?? Infinity };
  return isWorse(direction, shrunk.value, shrunk.bound ?? Infinity, than) ? shrunk : seen;
}

function ruling({ rule }: CheckedClaim, evidence: Evidence): Pick<ClaimResult, "verdict" | "cause" | "message"> {
  const { violation, unknown, shortfall, shortfallCause = "budget", tested, reached, exhaustive } = evidence;
  if (violation) return { verdict: "violated", cause: violation.cause, message: violation.message };
  if (rule.reachability && reached) return { verdict: "pass" };
  if (shortfall) return { verdict: "inconclusive", cause: shortfallCause, message: shortfall };
  if (unknown) return { verdict: "inconclusive", cause: "budget", message: unknown };
  if (rule.reachability) {
    return {
      verdict: exhaustive ? "violated" : "inconclusive",
      cause: "unreached",
      message: `no run ${exhaustive ? "can get" : "got"} there`,
    };
  }
  if (rule.needs && !reached)
    return { verdict: "inconclusive", cause: "unreached", message: `no run has ${rule.needs}` };
  return tested
    ? { verdict: "pass" }
    : { verdict: "inconclusive", cause: "unreached", message: "no run put it to the test" };
}

/** The one place where evidence becomes a verdict. Empty for a claim that this search does not show. */
export function verdictOn(claim: CheckedClaim, evidence: Evidence): [ClaimResult] | [] {
  const { id, source, says, rule, implicit } = claim;
  if ((implicit && !evidence.violation) || (rule.reachability?.exhaustiveOnly && !evidence.exhaustive)) return [];
  // Such a claim is about many runs at once, and has verdicts of its own: see explore/chance/ and estimates/.
  if (rule.chance) return [];
  const { value, bound = Infinity } = evidence.worst ?? {};
  const { verdict, ...why } = ruling(claim, evidence);
  // A claim can fail for another reason than its metric, and a value within the bound would then mislead.
  const isBesideThePoint =
    verdict === "violated" &&
    value !== undefined &&
    Number.isFinite(bound) &&
    slackOf(rule.direction, value, bound) >= 0;
  const measured = value !== undefined &&
    !isBesideThePoint && {
      direction: rule.direction,
      ...(Number.isFinite(bound) && { bound }),
      worst: value,
      ...(Number.isFinite(bound) && { tight: slackOf(rule.direction, value, bound) === 0 }),
    };
  // A stored or shrunk schedule can decide a claim that no sampled run judged.
  const runs = Math.max(
    evidence.runs,
    Number(evidence.violation !== undefined || (Number.isFinite(bound) && verdict === "pass")),
  );
  return [{ id, verdict, runs, ...measured, ...why, ...(source && { source }), ...(says && { says }) }];
}

const claimsNothing = ({ measuresOnly, chance }: AnyRule): boolean =>
  measuresOnly ?? (chance !== undefined && !Number.isFinite(chance.bound));

/** Lists the claims that a search left out. If it judged none of the algorithm's claims, it has shown nothing. */
export function concluded<Found extends Omit<Result, "seconds">>(result: Found, plan: Plan): Found {
  const declared = plan.algorithm.claims.filter(({ id }) => plan.claim === undefined || id === plan.claim);
  const { params } = plan.instance(result.params);
  const unchecked = new Map<string, string>();
  for (const { id, sampledOnly, when } of declared) {
    if (result.claims.some((claim) => claim.id === id)) continue;
    const other = sampledOnly && result.command === "explore" ? "only campaigns judge it" : "only explore judges it";
    unchecked.set(id, (when?.(params) ?? true) ? other : "its `when` rules it out");
  }
  const listed = {
    ...result,
    ...(unchecked.size > 0 && { unchecked: [...unchecked].map(([id, reason]) => ({ id, reason })) }),
  };
  const isJudgedHere = ({ id }: { id: string }): boolean =>
    result.claims.some((claim) => claim.id === id && claim.runs > 0);
  if (result.verdict !== "pass" || declared.some(isJudgedHere)) return listed;
  // What is only measured claims nothing, so nothing is left open.
  const isMeasured = (claim: (typeof declared)[number]): boolean =>
    !unchecked.has(claim.id) && claimsNothing(claim(params));
  if (declared.every(isMeasured)) return listed;
  return {
    ...listed,
    verdict: "inconclusive",
    notes: [...result.notes, "None of the algorithm's claims was checked."],
  };
}

export const THROWS_LEFT_OUT =
  "A process throws in some runs, which ends them there. --claim leaves no-throw out, so that is no violation.";

/** Says so if the time for minimizing ran out. */
export function lateNotes(findings: readonly Finding[], deadline: Deadline): string[] {
  const isLate = findings.some(({ kind }) => kind === "violation") && deadline.isPast("shrinking");
  return isLate ? [`The schedules may not be minimal: ${deadline.reason}.`] : [];
}
