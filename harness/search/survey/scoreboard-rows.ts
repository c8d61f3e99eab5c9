import type { Algorithm } from "../../model/algorithm.ts";
import { mustPass } from "../../model/algorithm.ts";
import { describeParams, type ParamValues } from "../../model/params.ts";
import type { ClaimResult, ExploreResult, Result, Verdict } from "../../model/result.ts";
import { plural } from "../../run/describe.ts";
import type { Settings } from "../plan.ts";
import type { Control } from "./scoreboard-controls.ts";

/** A claim with the verdict that is expected of it. */
export interface Row
  extends Pick<ClaimResult, "verdict" | "says" | "direction" | "worst" | "bound" | "tight" | "message"> {
  readonly algorithm: string;
  readonly variant: string;
  readonly claim: string;
  readonly source: string;
  /** How the verdict was reached, in words: one part for each search, with semicolons between. */
  readonly method: string;
  readonly expected: Exclude<Verdict, "inconclusive">;
  /** The instance on which it holds for every schedule. */
  readonly exhaustive?: ParamValues;
  /** The instance of the violation or of `worst`. */
  readonly params?: ParamValues;
  /** The length of the counterexample. */
  readonly steps?: number;
  /** Of a pass: `worst` as a part of its bound, or for a lower bound the inverse. 1 meets it. */
  readonly nearness?: number;
  /** A pass has at least one of these: a wrong variant that the same search catches, and why the check is weak. */
  readonly control?: Control;
  readonly weak?: string;
}

/** The method of a row that no search got to. */
export const NOT_CHECKED = "not checked";

export interface Search {
  readonly settings: Settings;
  readonly result: Result;
  /** For a campaign: how many of its runs each claim was made in. */
  readonly counts?: ReadonlyMap<string, number>;
}

interface Testimony extends Search {
  readonly claim: ClaimResult;
}

/** A metric that was measured where nothing is claimed of it: its pass says nothing. */
export const isUnbounded = ({ worst, bound }: Pick<ClaimResult, "worst" | "bound">): boolean =>
  worst !== undefined && bound === undefined;

/** A count is never below 0, so a lower bound there says nothing of it. */
const isIdle = ({ direction, worst, bound }: ClaimResult): boolean =>
  direction === "at-least" && Number(bound) < 0 && Number(worst) >= 0;

function nearnessOf({ direction, worst, bound, tight }: ClaimResult): number | undefined {
  if (tight) return 1;
  if (worst === undefined || bound === undefined || worst < 0 || bound < 0) return undefined;
  return direction === "at-least" ? bound / worst : worst / bound;
}

function methodOf(basis: readonly Testimony[]): string {
  const campaigns = basis.filter(({ result }) => result.command !== "explore");
  const parts = basis.flatMap(({ result }) => {
    const { command, complete, states, params } = result as ExploreResult;
    return command === "explore"
      ? `${complete ? "all" : "only"} ${plural(states, "state")} of ${describeParams(params)}`
      : [];
  });
  if (campaigns.length > 0) {
    const runs = campaigns.reduce((sum, { claim, result, counts }) => sum + (counts?.get(claim.id) ?? result.runs), 0);
    const [{ result }] = campaigns;
    const where = campaigns.length > 1 || result.generated ? "" : ` of ${describeParams(result.params)}`;
    parts.push(plural(runs, "run") + where);
  }
  return parts.join("; ");
}

/**
 * The searches that a verdict rests on, the most telling first. A violation in any decides. A spent budget in any
 * spoils a pass. One that never put the claim to the test says nothing, and if none did, that is no pass either.
 */
export function basisOf(id: string, searches: readonly Search[]): readonly Testimony[] {
  const said = searches.flatMap((search) =>
    search.result.claims.filter((claim) => claim.id === id).map((claim) => ({ ...search, claim })),
  );
  const decisive =
    said.find(({ claim }) => claim.verdict === "violated") ?? said.find(({ claim }) => claim.cause === "budget");
  if (decisive) return [decisive];
  const passes = said.filter(({ claim }) => claim.verdict === "pass");
  const bounded = passes.filter(({ claim }) => !isUnbounded(claim) && !isIdle(claim));
  return [bounded, passes].find((list) => list.length > 0) ?? said.slice(0, 1);
}

function roomOf({ claim: { worst, bound } }: Testimony): number {
  return worst === undefined || bound === undefined
    ? Number.MAX_VALUE
    : Math.abs(bound - worst) / Math.max(1, Math.abs(bound));
}

/** Joins what the searches say of a claim. */
export function rowOf(algorithm: Algorithm, variant: string, id: string, searches: readonly Search[]): Row {
  const declared = algorithm.claims.filter((claim) => claim.id === id);
  const expected = mustPass(algorithm, variant) ? "pass" : "violated";
  const names = { algorithm: algorithm.name, variant, claim: id };
  const basis = basisOf(id, searches);
  if (basis.length === 0) {
    const { source = "", says } = declared[0] ?? {};
    return {
      ...names,
      source,
      method: NOT_CHECKED,
      verdict: "inconclusive",
      expected,
      says,
      message: "no search got to it",
    };
  }
  // Of two with as much room, the later is the campaign, which has the larger instance.
  const [{ claim, result }] = basis.toReversed().sort((a, b) => roomOf(a) - roomOf(b));
  const { verdict, source = "", says, direction, worst, bound, tight, message } = claim;
  const explored = verdict === "pass" ? basis.find((one) => one.result.command === "explore") : undefined;
  // Sampling that finds no violation does not show that a variant is right.
  const isMissed = expected === "violated" && verdict === "pass" && !explored;
  return {
    ...names,
    source,
    method: methodOf(basis),
    verdict: isMissed ? "inconclusive" : verdict,
    expected,
    says,
    message: isMissed ? "no run violated it, though one should" : message,
    exhaustive: isUnbounded(claim) ? undefined : explored?.result.params,
    direction,
    worst,
    bound,
    tight,
    nearness: verdict === "pass" ? nearnessOf(claim) : undefined,
    params: verdict === "violated" || worst !== undefined ? (claim.params ?? result.params) : undefined,
    steps: result.findings.find((finding) => finding.claim === id)?.steps,
  };
}

/** Passes only if every verdict is the expected one. */
export function boardVerdict(rows: readonly Pick<Row, "verdict" | "expected">[]): Verdict {
  const surprises = rows.filter(({ verdict, expected }) => verdict !== expected);
  if (surprises.length === 0) return "pass";
  return surprises.some(({ verdict }) => verdict !== "inconclusive") ? "violated" : "inconclusive";
}
