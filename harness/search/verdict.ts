import type { Cause, ClaimResult } from "../model/result.ts";
import type { CheckedClaim } from "../run/instance.ts";
import { isWorse, slackOf } from "../run/marks.ts";

/** What a search knows of one claim. */
export interface Evidence {
  readonly violation?: Pick<ClaimResult, "cause" | "message">;
  readonly worst?: { readonly value?: number; readonly bound?: number };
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
  return [{ id, verdict, ...measured, ...why, ...(source && { source }), ...(says && { says }) }];
}

export const THROWS_LEFT_OUT =
  "A process throws in some runs, which ends them there. --claim leaves no-throw out, so that is no violation.";
