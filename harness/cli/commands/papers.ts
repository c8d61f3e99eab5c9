import { randomInt } from "node:crypto";
import { availableParallelism } from "node:os";
import { ALGORITHMS } from "../../../algorithms/index.ts";
import { Store } from "../../corpus/store.ts";
import { UsageError } from "../../model/basics/errors.ts";
import { LIMITS } from "../../model/basics/limits.ts";
import {
  type BoardRecord,
  boardHeadline,
  briefMethod,
  exploredIn,
  isExpected,
  nearnessText,
  type PublishedRow,
} from "../../report/data/scoreboard.ts";
import { limitOf } from "../../report/data/words.ts";
import { Deadline } from "../../run/deadline.ts";
import { checkCount } from "../../search/plan.ts";
import type { Check } from "../../search/survey/scoreboard.ts";
import { boardVerdict, isUnbounded, NOT_CHECKED } from "../../search/survey/scoreboard-rows.ts";
import { commandLine, flagsOf } from "../flags/command-line.ts";
import type { Flags } from "../flags/flags.ts";
import { controlsFrom } from "../flags/settings.ts";
import { type Entrant, loadEntrants } from "../inputs/catalogue.ts";
import { attempting, type Outlets, outletsFrom } from "../outputs/outlets.ts";
import { keep, keeping } from "../outputs/publish.ts";
import { EXIT } from "../terminal/exit.ts";
import { interruptSignal, watched } from "../terminal/progress.ts";
import { describeVerdict } from "../terminal/summary.ts";
import { paint, print, printJson, table, warn } from "../terminal/terminal.ts";
import { checkAll, type TrialOrder } from "../threads/papers-thread.ts";

/** Writes a page for each search that found a violation and, with a corpus, saves its schedules. */
async function publishRows(
  entrant: Entrant,
  check: Check,
  outlets: Outlets,
  saves: boolean,
  failures: string[],
): Promise<PublishedRow[]> {
  const links = new Map<string, Pick<PublishedRow, "report" | "saved">>();
  for (const { result, settings } of check.searches.filter(({ result }) => result.verdict === "violated")) {
    const { variant, seed, runs, findings, claims } = result;
    const subject = { algo: entrant.reference, ...flagsOf({ ...settings, variant }) };
    const command =
      result.command === "explore" ? commandLine(["explore"], subject) : commandLine([], { ...subject, seed, runs });
    const unsaved = saves ? undefined : findings.map((finding) => ({ finding }));
    const { kept, report, failures: own } = await keep(entrant, result, command, outlets, unsaved);
    failures.push(...own);
    for (const { id } of claims.filter(({ id, verdict }) => verdict === "violated" && !links.has(id)))
      links.set(id, { report, saved: kept.find(({ finding }) => finding.claim === id)?.path });
  }
  return check.rows.map((row) => ({ ...row, ...links.get(row.claim) }));
}

function summaryOf(board: BoardRecord): string {
  const blocks = [...new Set(board.rows.map(({ algorithm }) => algorithm))].map((name) => {
    const own = board.rows.filter(({ algorithm }) => algorithm === name);
    const explored = exploredIn(own);
    const lines = own.map((row) => {
      const { variant, claim, source, expected, worst, tight, control, weak } = row;
      const remark = isExpected(row) ? (expected === "violated" ? " as expected" : "") : `, EXPECTED ${expected}`;
      const limit = isUnbounded(row)
        ? "no bound"
        : [!tight && limitOf(row).replaceAll(",", ""), nearnessText(row)].filter(Boolean).join(", ");
      const value = worst === undefined ? "" : `${Number(worst.toFixed(3))} (${limit})`;
      const what = variant === "default" ? claim : `${variant}: ${claim}`;
      const sampled = control?.command === "campaign" ? ", in runs" : "";
      const catches = [control && control.variant + sampled, weak && "weak"].filter(Boolean).join("; ");
      return [what, describeVerdict(row) + remark, value, catches, source, briefMethod(row, explored).join("; ")];
    });
    const weaknesses = [
      ...new Set(own.flatMap(({ claim, weak }) => (weak ? `  The check of ${claim} is weak: ${weak}.\n` : []))),
    ];
    const heading = `${paint("bold", name)}${explored ? `, explored with ${explored}` : ""}`;
    return `${heading}\n${table([["claim", "verdict", "worst", "catches", "source", "checked by"], ...lines])}\n${weaknesses.join("")}`;
  });
  const reasons = board.rows.flatMap((row) =>
    isExpected(row) || row.method === NOT_CHECKED
      ? []
      : `${row.algorithm} (${row.variant}), ${row.claim}: ${row.message ?? "it holds on every schedule"}.${row.report ? ` See ${row.report}` : ""}`,
  );
  const note = `A worst value is from the instance that came nearest to the bound; the report and --json name it.\nUnder "catches" is a wrong variant on which the same search fails.`;
  return [
    ...blocks,
    note,
    ...reasons,
    `${boardHeadline(board)} Seed ${board.seed}, ${board.seconds.toFixed(1)} s.`,
  ].join("\n");
}

export async function run(flags: Flags): Promise<number> {
  const started = performance.now();
  const algo = flags.text("algo");
  const entrants =
    algo === undefined
      ? ALGORITHMS.map((algorithm) => ({ algorithm, reference: algorithm.name }))
      : await loadEntrants(algo);
  const seed = flags.whole("seed") ?? randomInt(2 ** 31);
  checkCount("seed", seed, 0);
  const saves = flags.text("corpus") !== undefined;
  const outlets = { ...outletsFrom(flags, saves), deadline: new Deadline(undefined, interruptSignal()) };
  const trials: TrialOrder[] = entrants.flatMap((entrant) =>
    ["default", ...Object.keys(entrant.algorithm.variants ?? {})].map((variant) => {
      const stored = saves ? new Store(outlets.corpus, entrant).known(variant) : undefined;
      stored?.problems.forEach(warn);
      return {
        entrant,
        variant,
        known: stored?.findings,
        saves: saves ? { corpus: outlets.corpus, owner: outlets.owner } : undefined,
      };
    }),
  );
  const [runs, time, asked] = [flags.whole("runs"), flags.seconds("time"), flags.whole("workers")];
  checkCount("runs", runs, 1);
  checkCount("workers", asked, 1, LIMITS.workers);
  if (runs !== undefined && time !== undefined) throw new UsageError("Give --runs or --time, not both.");
  const workers = Math.min(asked ?? availableParallelism(), LIMITS.workers, trials.length);
  const seconds = time && (time * Math.min(workers, entrants.length)) / entrants.length;
  const options = { seed, runs, seconds, ...controlsFrom(flags) };
  const { checks, death } = await watched("runs and states", (controls) =>
    keeping(saves ? entrants : [], outlets, checkAll(trials, workers, options, controls)),
  );
  if (death) warn(`Cut short: ${death}.`);

  const failures: string[] = [];
  const rows: PublishedRow[] = [];
  for (const [i, check] of checks.entries())
    rows.push(...(await publishRows(trials[i].entrant, check, outlets, saves, failures)));
  const reproduce = commandLine(["papers"], {
    algo,
    time: flags.text("time"),
    runs,
    corpus: flags.text("corpus"),
    seed,
  });
  const board: BoardRecord = {
    command: "papers",
    seed,
    verdict: boardVerdict(rows),
    rows,
    seconds: (performance.now() - started) / 1000,
    reproduce,
  };
  const { reports } = outlets;
  const algorithms = entrants.map(({ algorithm }) => algorithm);
  const report =
    reports &&
    (await attempting(failures, async () =>
      (await import("../../report/scoreboard-report.ts")).writeScoreboard(reports, board, algorithms),
    ));

  if (outlets.json) printJson({ ...board, report: report ?? null, ...(failures.length > 0 && { failures }) });
  else print(summaryOf(board) + (report ? `\n\nreport  ${report}` : ""));
  failures.forEach(warn);
  return failures.length > 0 && board.verdict !== "violated" ? EXIT.usage : EXIT[board.verdict];
}
