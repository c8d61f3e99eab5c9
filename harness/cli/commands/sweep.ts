import { Store } from "../../corpus/store.ts";
import { UsageError } from "../../model/basics/errors.ts";
import { formatParam, withCommonParams } from "../../model/params.ts";
import { sweepCsv } from "../../report/data/csv.ts";
import {
  boundText,
  metricsOf,
  type PointRecord,
  type SweepRecord,
  seriesLabel,
  sweepHeadline,
} from "../../report/data/sweep.ts";
import { Deadline } from "../../run/deadline.ts";
import { describeModel } from "../../run/describe.ts";
import type { Plan } from "../../search/plan.ts";
import { runSweep } from "../../search/survey/sweep.ts";
import { type Contestant, type Grid, gridOf } from "../../search/survey/sweep-grid.ts";
import { commandLine, flagsOf } from "../flags/command-line.ts";
import type { Flags } from "../flags/flags.ts";
import { parseValues, parseWords } from "../flags/lists.ts";
import { commonSettings, controlsFrom, sortFlags } from "../flags/settings.ts";
import { adversaryReferences, type Entrant, loadAdversaries, loadEntrants } from "../inputs/catalogue.ts";
import { attempting, outletsFrom } from "../outputs/outlets.ts";
import { keep, keeping } from "../outputs/publish.ts";
import { EXIT } from "../terminal/exit.ts";
import { interruptSignal, watched } from "../terminal/progress.ts";
import { describeVerdict } from "../terminal/summary.ts";
import { paint, print, printJson, table, warn } from "../terminal/terminal.ts";

function gridFrom(flags: Flags, contestants: readonly Contestant[]): Grid {
  const algorithms = contestants.map(({ algorithm }) => algorithm);
  const specs = Object.assign({}, ...algorithms.map(({ params }) => withCommonParams(params)));
  const union = { ...algorithms[0], name: algorithms.map(({ name }) => name).join(" or "), params: specs };
  const { params, options } = sortFlags(
    flags,
    union,
    contestants.flatMap(({ adversaries }) => adversaries),
  );
  const { variant, ...common } = commonSettings(flags, options);
  return gridOf(contestants, {
    ...common,
    variants: variant === undefined ? undefined : parseWords("variant", variant),
    params: Object.fromEntries(
      Object.entries(params).map(([name, text]) => [name, parseValues(name, text, specs[name])]),
    ),
    axis: flags.text("axis"),
  });
}

function summaryOf(sweep: SweepRecord): string {
  const { points, axis, seed, seconds, notes } = sweep;
  const names = [...new Set(points.flatMap(({ metrics }) => metrics.map(({ name }) => name)))];
  const rows = points.map((point) => [
    seriesLabel(sweep, point),
    formatParam(point.params[axis] ?? ""),
    `${point.runs}`,
    describeVerdict(point),
    ...names.map((name) => {
      const metric = point.metrics.find((one) => one.name === name);
      return metric
        ? `${metric.basis === "estimate" ? "≈ " : ""}${metric.extreme} ${boundText(metric).replaceAll(",", "").replace(/.+/, "($&)")}`.trim()
        : "";
    }),
  ]);
  const reasons = points.flatMap((point) => {
    const failed = point.claims.filter(({ verdict }) => verdict !== "pass" && verdict === point.verdict);
    const where = `${seriesLabel(sweep, point)}, ${axis} ${formatParam(point.params[axis] ?? "none")}`;
    return failed.slice(0, 1).map(({ id, message }) => `${where}: ${id}: ${message}.`);
  });
  return [
    paint("bold", `Sweep over ${axis}: the largest value of each metric (the least, for ≥), and its bound`),
    `seed ${seed}, ${seconds.toFixed(1)} s\n`,
    `${table([["algorithm", axis, "runs", "verdict", ...names], ...rows])}\n`,
    ...metricsOf(sweep).flatMap(({ name, remarks }) => remarks.map((remark) => `${name}: ${remark}`)),
    ...reasons,
    ...notes,
    ...(sweep.verdict === "pass" ? [`Model: ${describeModel(points.map(({ params }) => params))}.`] : []),
    `${sweepHeadline(sweep)}${sweep.verdict === "pass" ? " Sampling is not proof." : ""}`,
  ].join("\n");
}

export async function run(flags: Flags): Promise<number> {
  const entrants = await loadEntrants(flags.required("algo", "kk,static-split"));
  const adv = flags.text("adv");
  const contestants: Contestant[] = [];
  for (const { algorithm } of entrants)
    contestants.push({
      algorithm,
      adversaries: await loadAdversaries(adv === undefined ? undefined : adversaryReferences(adv), algorithm),
    });
  const grid = gridFrom(flags, contestants);
  const outlets = { ...outletsFrom(flags), deadline: new Deadline(undefined, interruptSignal()) };
  if (outlets.json && flags.toggle("csv")) throw new UsageError("Give --json or --csv, not both.");
  const entrantOf = ({ algorithm }: Plan): Entrant => entrants.find((one) => one.algorithm === algorithm) as Entrant;
  const problems = new Set<string>();
  const known = (plan: Plan) => {
    const stored = new Store(outlets.corpus, entrantOf(plan)).known(plan.variant);
    for (const problem of stored.problems) problems.add(problem);
    return stored.findings;
  };
  const keeperFor = (plan: Plan) => new Store(outlets.corpus, entrantOf(plan)).keeperFor(outlets.owner);
  const options = {
    runs: flags.whole("runs"),
    seconds: flags.seconds("time"),
    ...controlsFrom(flags),
    known,
    keeperFor,
  };
  const { points, ...rest } = await watched("runs", (controls) =>
    keeping(entrants, outlets, runSweep(grid, { ...options, ...controls })),
  );

  const failures: string[] = [];
  const records: PointRecord[] = [];
  const paths: string[][] = [];
  for (const { plan, params, result, metrics } of points) {
    const { algorithm, variant, adversary, runs, steps, verdict } = result;
    const command = commandLine([], { algo: entrantOf(plan).reference, adv, ...flagsOf(plan.settings), runs });
    const published = verdict === "violated" ? await keep(entrantOf(plan), result, command, outlets) : undefined;
    const saved = (published?.kept ?? []).flatMap(({ path, finding: { kind, claim, steps, cycle } }) =>
      path ? { path, kind, claim, steps, cycle } : [],
    );
    const claims = result.claims.map(({ distribution: _, ...claim }) => claim);
    records.push({
      algorithm,
      variant,
      params,
      adversary,
      runs,
      steps,
      verdict,
      claims,
      metrics,
      saved,
      report: published?.report ?? null,
    });
    failures.push(...(published?.failures ?? []));
    paths.push(...saved.map(({ kind, path }) => [kind, path]));
  }
  const given = ["algo", "variant", "adv", "claim", "axis", "max-steps", "runs", "time"].map((name) => [
    name,
    flags.text(name),
  ]);
  const reproduce = commandLine(["sweep"], { ...Object.fromEntries(given), ...flags.others, seed: grid.seed });
  const sweep: SweepRecord = { command: "sweep", ...rest, points: records, reproduce };
  const { reports } = outlets;
  const files =
    reports === undefined
      ? undefined
      : await attempting(failures, async () =>
          (await import("../../report/sweep-report.ts")).writeSweepReport(reports, sweep),
        );

  paths.push(...Object.entries(files ?? {}));
  if (outlets.json) printJson({ ...sweep, report: null, ...files, ...(failures.length > 0 && { failures }) });
  else if (flags.toggle("csv")) print(sweepCsv(sweep).trimEnd());
  else print(summaryOf(sweep) + (paths.length > 0 ? `\n\n${table(paths, "")}` : ""));
  [...problems, ...failures].forEach(warn);
  return failures.length > 0 && sweep.verdict !== "violated" ? EXIT.usage : EXIT[sweep.verdict];
}
