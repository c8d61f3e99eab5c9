import { clock } from "../model/basics/clock.ts";
import { CUT_CLAIM, type Finding, overallVerdict, type Result } from "../model/result.ts";
import type { Instance } from "../run/instance.ts";
import type { Task } from "../run/task.ts";
import { cutFindingOf, findingOf, rawFindingOf, reenactText, sampleFindingOf } from "./finding.ts";
import { isJudged, verdictOn } from "./verdict.ts";

export interface Replayable {
  readonly schedule: string;
  readonly loop?: string;
  /** A claim to give a finding for even if it is not violated. */
  readonly claim?: string;
  readonly kind?: Finding["kind"];
}

/** Follows one schedule to the letter and judges it. A schedule that stops before the run ends passes nothing. */
export function* replaySchedule(instance: Instance, { schedule, loop, claim, kind }: Replayable): Task<Result> {
  const started = clock.now();
  const { run, lasso, obstacle } = yield* reenactText(instance, { schedule, loop });
  let shortfall = run.status === "ended" ? undefined : "the schedule stops before the run ends";
  if (lasso) shortfall = "the run never ends";
  if (obstacle) shortfall = `the schedule cannot be followed after step ${run.steps}: ${obstacle}`;
  const claims = instance.claims.flatMap((checked, i) => {
    const { violation, worst, unknown } = run.marks[i];
    // One run need not put every claim to the test.
    const reached = run.marks[i].reached || checked.rule.needs !== undefined;
    // One run cannot refute a claim about some run, and says nothing of a metric that it never measured.
    const isSilent = checked.rule.reachability
      ? !reached
      : checked.rule.direction !== undefined && !worst && !shortfall;
    return isSilent && !violation
      ? []
      : verdictOn(checked, {
          violation,
          worst,
          unknown,
          reached,
          runs: Number(isJudged(checked.rule, run.marks[i], run.status === "ended")),
          tested: true,
          shortfall,
          shortfallCause: "unfinished",
          exhaustive: false,
        });
  });
  const findings: Finding[] = [];
  for (const { id, verdict } of claims) {
    const raw = verdict === "violated" || id === claim ? rawFindingOf(run, id, lasso) : undefined;
    if (raw) findings.push(yield* findingOf(raw));
  }
  const cut = claim === CUT_CLAIM && !obstacle ? cutFindingOf(run) : undefined;
  if (cut) findings.push(cut);
  if (kind === "sample" && claim !== undefined && instance.claimIndex(claim) >= 0 && !obstacle)
    findings.push(sampleFindingOf(run, claim));
  return {
    command: "replay",
    algorithm: instance.algorithm.name,
    variant: instance.variant,
    params: instance.values,
    adversary: "replay",
    seed: 0,
    runs: 1,
    steps: run.steps,
    verdict: overallVerdict(claims, shortfall),
    claims,
    findings,
    notes: obstacle ? [`The schedule cannot be followed after step ${run.steps}: ${obstacle}.`] : [],
    seconds: (clock.now() - started) / 1000,
  };
}
