import type { ParamValues } from "./params.ts";

export type Verdict = "pass" | "violated" | "inconclusive";

/**
 * Why a claim did not pass. A proved `cycle`, an exceeded `bound` and a spent `budget` are three different things:
 * only the first two refute a claim. `unreached` means that nothing put the claim to the test, and `unfinished`
 * that a replayed schedule stops before its run ends.
 */
export type Cause = "oracle" | "bound" | "cycle" | "blocked" | "throw" | "budget" | "unreached" | "unfinished";

/** How the runs of each adversary spread: pairs of a value, rounded to two digits past 100, and a count of runs. */
export interface Distribution {
  /** `slack` is a run's distance from the bound: 0 meets it, and less violates it. */
  readonly of: "slack" | "value";
  readonly byAdversary: Readonly<Record<string, readonly (readonly [number, number])[]>>;
}

export interface ClaimResult {
  readonly id: string;
  readonly verdict: Verdict;
  readonly source?: string;
  readonly says?: string;
  readonly direction?: "at-most" | "at-least";
  /** Absent where a metric is measured but nothing is claimed of it. */
  readonly bound?: number;
  /** The value nearest to its bound, or furthest past it. */
  readonly worst?: number;
  readonly tight?: boolean;
  /** The instance of `worst` or of the violation, where it is not the result's own. */
  readonly params?: ParamValues;
  readonly cause?: Cause;
  readonly message?: string;
  /** For each adversary, how many of its runs violated the claim or, if none did, met the bound. */
  readonly foundBy?: Readonly<Record<string, number>>;
  readonly distribution?: Distribution;
}

/** What a finding of the kind "cut" has for its claim. */
export const CUT_CLAIM = "max-steps";

/** A schedule that violates a claim, or is the witness of a bound's worst value, or was cut at the step limit. */
export interface Finding {
  readonly kind: "violation" | "witness" | "cut";
  readonly claim: string;
  readonly params: ParamValues;
  /** Run-length encoded: `p0*9 crash:p1 p2=1`. For a livelock, the prefix. */
  readonly schedule: string;
  /** For a livelock, the decisions that repeat for ever after `schedule`. */
  readonly loop?: string;
  /** Steps in the schedule and in one lap of the loop. */
  readonly steps: number;
  /** Steps in one lap of the loop. */
  readonly cycle?: number;
  /** One sentence, with the values. */
  readonly message: string;
  readonly value?: number;
  readonly bound?: number;
  /** Set when exhaustive search showed that no counterexample has fewer steps. */
  readonly shortest?: boolean;
}

/** What every search returns. */
export interface Result {
  readonly command: "campaign" | "explore" | "worst" | "replay";
  readonly algorithm: string;
  readonly variant: string;
  readonly params: ParamValues;
  readonly adversary: string;
  readonly seed: number;
  readonly runs: number;
  readonly steps: number;
  readonly verdict: Verdict;
  readonly claims: readonly ClaimResult[];
  readonly findings: readonly Finding[];
  /** Sentences that qualify the verdict: a budget spent, a spin loop, a schedule that no longer fits. */
  readonly notes: readonly string[];
  readonly seconds: number;
  /** Campaigns: the runs that were cut while they still made progress, and the steps of the shortest and longest. */
  readonly prefixes?: { readonly runs: number; readonly shortest: number; readonly longest: number };
  /** Campaigns: whether instances were generated. */
  readonly generated?: boolean;
  /** Output vectors of runs in which all finished, kept for an algorithm that has `outcomePicture`. */
  readonly outputs?: readonly (readonly unknown[])[];
  /** Campaigns: the instance of `outputs`. With generated instances it need not be `params`. */
  readonly outputsAt?: ParamValues;
}

export interface ExploreResult extends Result {
  readonly states: number;
  readonly complete: boolean;
  /** The number of distinct output vectors of runs in which all finish. */
  readonly outcomes: number;
  /** The most steps in any run; absent if the search was cut short or a run can go on for ever. */
  readonly longestRun?: number;
  /** An upper bound on the chance that two states shared a fingerprint, so that one was missed. */
  readonly missChance: number;
  /** Which local states were captured. The others were told apart by their histories, which is as sound. */
  readonly captured: "all" | "some" | "none";
  /** Whether merged checkpoints were checked against all of their histories, or against a sample. */
  readonly checkpoints: "none" | "verified" | "sampled";
}

export interface WorstResult extends Result {
  /** The distance from the best value found to the bound. */
  readonly gap?: number;
}

/** A search that fell short never passes, even with no claim to show for it. */
export function overallVerdict(claims: readonly { readonly verdict: Verdict }[], shortfall?: string): Verdict {
  if (claims.some((claim) => claim.verdict === "violated")) return "violated";
  return shortfall !== undefined || claims.some((claim) => claim.verdict === "inconclusive") ? "inconclusive" : "pass";
}

/** The most output vectors that a result keeps. */
export const MAX_OUTPUTS = 1000;
