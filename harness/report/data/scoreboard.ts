import { describeParams } from "../../model/params.ts";
import type { Verdict } from "../../model/result.ts";
import { plural } from "../../run/describe.ts";
import type { Control } from "../../search/survey/scoreboard-controls.ts";
import { isUnbounded, type Row } from "../../search/survey/scoreboard-rows.ts";

export interface PublishedRow extends Row {
  /** The page and the corpus entry of its counterexample. */
  readonly report?: string;
  readonly saved?: string;
}

export interface BoardRecord {
  readonly command: "papers";
  readonly seed: number;
  /** A pass if every row has the verdict that is expected of it. */
  readonly verdict: Verdict;
  readonly rows: readonly PublishedRow[];
  readonly seconds: number;
  readonly reproduce: string;
}

export const isExpected = ({ verdict, expected }: Row): boolean => verdict === expected;

/** The instance that was explored for the rows of one algorithm. */
export function exploredIn(rows: readonly Row[]): string | undefined {
  const params = rows.find(({ exhaustive }) => exhaustive)?.exhaustive;
  return params && describeParams(params);
}

/** The parts of a row's method, under a heading that already names the explored instance. */
export function briefMethod({ method }: Row, explored: string | undefined): string[] {
  return method
    .split("; ")
    .map((part) => (explored && / states? of /.test(part) ? part.replace(` of ${explored}`, "") : part));
}

/** "met exactly", or "17% of the bound". A bound that is not met never reads 100%. */
export function nearnessText({ nearness, direction }: Row): string | undefined {
  if (nearness === undefined || nearness === 1) return nearness === undefined ? undefined : "met exactly";
  const percent = Math.min(99, nearness < 0.01 ? Number((100 * nearness).toPrecision(1)) : Math.round(100 * nearness));
  return direction === "at-least" ? `the bound is ${percent}% of it` : `${percent}% of the bound`;
}

/** Which of a row's searches caught its control. */
export function controlSearch({ command, params }: Control, explored: string | undefined): string {
  const where = params && describeParams(params);
  if (command === "explore") return where === explored ? "exploring" : `exploring ${where}`;
  return where ? `runs of ${where}` : "runs";
}

export function boardHeadline({ rows }: Pick<BoardRecord, "rows">): string {
  const open = rows.filter(({ verdict }) => verdict === "inconclusive").length;
  const wrong = rows.filter((row) => !isExpected(row)).length - open;
  if (open + wrong === 0)
    return rows.length === 1
      ? "The verdict is the expected one."
      : `All ${rows.length} verdicts are the expected ones.`;
  const parts = [
    wrong > 0 && plural(wrong, "is not the expected one", "are not the expected ones"),
    open > 0 && plural(open, "is inconclusive", "are inconclusive"),
  ];
  return `Of ${plural(rows.length, "verdict")}, ${parts.filter(Boolean).join(" and ")}.`;
}

/** Counts for the top of the page, each with what it counts. A metric with no bound claims nothing. */
export function boardTotals({ rows }: Pick<BoardRecord, "rows">): [string, string][] {
  const claims = rows.filter((row) => !(isUnbounded(row) && row.expected === "pass" && isExpected(row)));
  const count = (test: (row: Row) => boolean | undefined): number => claims.filter(test).length;
  const share = (expected: Verdict): string =>
    `${count((row) => row.expected === expected && isExpected(row))} of ${count((row) => row.expected === expected)}`;
  return [
    [share("pass"), "claims not refuted"],
    [`${count(({ exhaustive }) => exhaustive !== undefined)}`, "hold on every schedule of a small instance"],
    [`${count(({ tight, verdict }) => tight && verdict === "pass")}`, "bounds met exactly"],
    [`${count(({ control }) => control !== undefined)}`, "checks that catch a planted bug"],
    [`${count(({ weak }) => weak !== undefined)}`, "weak checks"],
    [share("violated"), "wrong variants refuted"],
  ];
}
