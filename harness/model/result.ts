import type { ParamValues } from "./params.ts";

export type Verdict = "pass" | "violated" | "inconclusive";

/**
 * Why a claim did not pass. A proved `cycle`, an exceeded `bound` and a spent `budget` are three different things:
 * only the first two refute a claim. `unreached` means that nothing put the claim to the test, and `unfinished`
 * that a replayed schedule stops before its run ends. An `estimate` refutes a bound on a probability or an
 * expectation with a confidence interval that excludes it.
 */
export type Cause =
  "oracle" | "bound" | "cycle" | "blocked" | "throw" | "budget" | "unreached" | "unfinished" | "estimate";

/** How the runs of each adversary spread: pairs of a value, rounded to two digits past 100, and a count of runs. */
export interface Distribution {
  /** `slack` is a run's distance from the bound: 0 meets it, and less violates it. */
  readonly of: "slack" | "value";
  readonly byAdversary: Readonly<Record<string, readonly (readonly [number, number])[]>>;
}

/** The value under which a distribution counts another. */
export const bucketOf = (value: number): number =>
  Number.isInteger(value) && Math.abs(value) <= 100 ? value : Number(value.toPrecision(2));

/** The mean of one adversary's runs, with a confidence interval. A sample puts no upper end on an expectation. */
export interface Estimate {
  readonly runs: number;
  readonly mean: number;
  readonly low: number;
  readonly high?: number;
}

/** What a claim on a probability or an expected total rests on. */
export interface Chance {
  readonly of: "probability" | "total";
  /** Whether the verdict covers every adversary. If not, it covers those in `estimates` at most. */
  readonly decided: boolean;
  readonly estimates?: Readonly<Record<string, Estimate>>;
  /** The chance that any interval among the claim's `estimates` misses its true value, at most. */
  readonly falseAlarm?: number;
}

/** A decision of the worst adversary that mattered. The kindest other one would have moved the value by `stake`. */
export interface Pivot {
  /** From 1. The crashes that end a run have the number of the step before them. */
  readonly step: number;
  readonly isCrash: boolean;
  readonly stake: number;
}

/** A run of the worst adversary, with real coins. It violates nothing by itself. */
export interface TypicalRun {
  readonly label: string;
  readonly schedule: string;
  readonly steps: number;
  /** Its total, or 1 if it has the event and 0 if not. */
  readonly value: number;
  readonly pivots: readonly Pivot[];
}

export interface ClaimResult {
  readonly id: string;
  readonly verdict: Verdict;
  /** The runs that really judged it: for a metric, against a finite bound. With 0, it was not checked. */
  readonly runs: number;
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
  /** For a probability or an expectation that was solved: it surely holds the true value. */
  readonly interval?: readonly [low: number, high: number];
  /** Set in place of `worst` and `interval` for an expectation that has no bound. */
  readonly unbounded?: boolean;
  readonly chance?: Chance;
  readonly typical?: readonly TypicalRun[];
}

/** Of the adversaries that a campaign played, the estimate whose mean is the worst. */
export function worstEstimate({ chance, direction }: Pick<ClaimResult, "chance" | "direction">): Estimate | undefined {
  return Object.values(chance?.estimates ?? {})
    .sort((a, b) => a.mean - b.mean)
    .at(direction === "at-least" ? 0 : -1);
}

/** What a table shows for a probability or an expectation that has no `worst`. */
export function inPlaceOfWorst(claim: Pick<ClaimResult, "chance" | "direction" | "unbounded">): string | undefined {
  const estimate = worstEstimate(claim);
  return claim.unbounded ? "unbounded" : estimate && `≈ ${Number(estimate.mean.toPrecision(3))}`;
}

/** Whether every claim is on a probability or an expectation, and was solved. */
export const isSolved = ({ claims }: Pick<Result, "claims">): boolean =>
  claims.length > 0 && claims.every(({ chance }) => chance?.decided);

/** What a finding of the kind "cut" has for its claim. */
export const CUT_CLAIM = "max-steps";

/**
 * A schedule that violates a claim, or is the witness of a bound's worst value, or was cut at the step limit, or is a
 * sample of what the adversary `optimal` does.
 */
export interface Finding {
  readonly kind: "violation" | "witness" | "cut" | "sample";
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
  /** The declared claims that are not among `claims`, since this search could not judge them. */
  readonly unchecked?: readonly { readonly id: string; readonly reason: string }[];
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

/** A metric with no bound has no violation, but that is no pass. A search that was cut short says so instead. */
export const isUnchecked = ({
  verdict,
  cause,
  runs,
}: Pick<ClaimResult, "verdict" | "cause"> & { readonly runs?: number }): boolean =>
  runs === 0 && (verdict === "pass" || (verdict === "inconclusive" && cause === "unreached"));

/** The most output vectors that a result keeps. */
export const MAX_OUTPUTS = 1000;
