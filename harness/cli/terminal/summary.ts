import { describeParams } from "../../model/params.ts";
import type { Cause, ClaimResult, ExploreResult, Result, Verdict, WorstResult } from "../../model/result.ts";
import { inPlaceOfWorst, isSolved, isUnchecked } from "../../model/result.ts";
import { describeModel, plural } from "../../run/describe.ts";
import { type Colour, paint, table } from "./terminal.ts";

const COLOUR: Readonly<Record<Verdict, Colour>> = { pass: "green", violated: "red", inconclusive: "yellow" };
const CAUSE: Readonly<Partial<Record<Cause, string>>> = {
  cycle: "proved cycle",
  bound: "bound exceeded",
  budget: "budget spent",
  unreached: "not reached",
  unfinished: "run not finished",
  estimate: "contradicted by the runs",
};

export function describeVerdict({ verdict, cause }: Pick<ClaimResult, "verdict" | "cause">): string {
  const why = cause && CAUSE[cause];
  return paint(COLOUR[verdict], `${verdict === "violated" ? "VIOLATED" : verdict}${why ? ` (${why})` : ""}`);
}

const notChecked = (): string => paint("yellow", "not checked");

function rowOf(claim: ClaimResult): string[] {
  const { id, source = "", bound, direction, tight, params, chance } = claim;
  const worst = claim.worst ?? inPlaceOfWorst(claim);
  const limit =
    bound === undefined
      ? worst === undefined
        ? ""
        : "none"
      : direction === "at-least" && bound < 0 && Number(worst) >= 0
        ? "below 0"
        : `${direction === "at-least" ? "≥" : "≤"} ${bound}`;
  const remarks = [
    tight && "met exactly",
    chance?.decided === false && claim.verdict !== "violated" && "not decided",
    params && `at ${describeParams(params)}`,
  ]
    .filter(Boolean)
    .join(" ");
  const verdict = isUnchecked(claim) ? notChecked() : describeVerdict(claim);
  return [id, verdict, claim.runs.toLocaleString("en"), `${worst ?? ""}`, limit, source, remarks];
}

function effortOf(result: Result): string {
  const time = `${result.seconds.toFixed(1)} s`;
  if (result.command === "replay") return plural(result.steps, "step");
  if (result.command === "explore") {
    const { states, outcomes, complete, longestRun } = result as ExploreResult;
    const longest = longestRun === undefined ? "" : `, longest run ${plural(longestRun, "step")}`;
    return `${complete ? "all" : "only"} ${plural(states, "state")}, ${plural(outcomes, "outcome")}${longest}, ${time}`;
  }
  const where = result.generated ? " on generated instances" : "";
  return `adversary ${result.adversary}, seed ${result.seed}: ${plural(result.runs, "run")}${where}, ${plural(result.steps, "step")}, ${time}`;
}

function conclusionOf(result: Result): string {
  if (result.verdict === "violated") return "VIOLATED";
  if (result.verdict === "inconclusive") return "Inconclusive: this is not a pass.";
  if (result.command === "replay") return "Pass: this run violates no claim.";
  if (result.prefixes) return "Pass: no run violated a claim, as far as it was followed. Sampling is not proof.";
  if (result.command === "campaign" && isSolved(result))
    return "Pass: the instance was solved, and no fair adversary violates the claim.";
  if (result.command !== "explore") return "Pass: no run violated a claim. Sampling is not proof.";
  const { missChance, checkpoints } = result as ExploreResult;
  const trust = checkpoints === "sampled" ? " Checkpoints were audited on a sample of their histories." : "";
  const chance = missChance > 0 ? ` Chance of a missed state: under ${missChance.toExponential(0)}.` : "";
  return `Pass: no schedule of this instance violates a claim.${chance}${trust}`;
}

export function titleOf({ algorithm, variant, params }: Pick<Result, "algorithm" | "variant" | "params">): string {
  return `${algorithm}${variant === "default" ? "" : ` (${variant})`} with ${describeParams(params)}`;
}

/** A result, for a person at a terminal. */
export function summaryOf(result: Result): string {
  const { claims, notes } = result;
  const { gap } = result as WorstResult;
  const lines = [paint("bold", titleOf(result)), effortOf(result), ""];
  const leftOut = result.unchecked?.map(({ id, reason }) => [id, notChecked(), "0", "", "", "", reason]) ?? [];
  const rows = [...claims.map(rowOf), ...leftOut];
  if (rows.length > 0) lines.push(table([["claim", "verdict", "runs", "worst", "bound", "source", ""], ...rows]), "");
  for (const { id, verdict, message, foundBy, chance } of claims) {
    const finders = Object.entries(result.adversary === "mix" || foundBy?.corpus ? (foundBy ?? {}) : {});
    const by = finders
      .map(([name, count]) => (name === "corpus" ? "a saved schedule" : `${name} (${plural(count, "run")})`))
      .join(", ");
    const isSaidBelow =
      result.command === "replay"
        ? verdict === "inconclusive"
        : notes.some((note) => message && note.includes(message));
    if (message && !isSaidBelow) lines.push(`${id}: ${message}.`);
    const witness = result.findings.find(({ kind, claim }) => kind === "witness" && claim === id);
    if (witness) lines.push(`${id}: ${witness.message}.`);
    const { optimal } = chance?.decided ? (chance.estimates ?? {}) : {};
    if (optimal)
      lines.push(`${id}: ${plural(optimal.runs, "run")} of optimal average ${Number(optimal.mean.toPrecision(4))}.`);
    if (by) lines.push(`${id}: ${verdict === "violated" ? "found" : "bound met"} by ${by}.`);
  }
  if (gap !== undefined) lines.push(`Gap to the bound: ${gap}.`);
  const isModelled = result.verdict === "pass" && result.command !== "replay";
  const model = isModelled ? [`Model: ${describeModel([result.params], result.generated)}.`] : [];
  return [...lines, ...notes, ...model, paint(COLOUR[result.verdict], conclusionOf(result))].join("\n");
}
