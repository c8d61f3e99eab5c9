// harness/search/survey/: many searches at once: sweeps over a grid, and the scoreboard of the papers.
// May import: model, run, search, search/explore, search/estimates, search/campaign.
import { clock } from "../../model/basics/clock.ts";
import type { Result } from "../../model/result.ts";
import { plural } from "../../run/describe.ts";
import { drive } from "../../run/driver.ts";
import { playBatch, WHOLE } from "../campaign/batch.ts";
import { type CampaignOptions, replayKnownInTime, sampleRuns } from "../campaign/campaign.ts";
import type { Sampled } from "../campaign/result.ts";
import { resultOf } from "../campaign/result.ts";
import type { Sampler } from "../campaign/sampler.ts";
import { emptyTally } from "../campaign/tally.ts";
import { Herald } from "../finding.ts";
import { checkControls, type Timed, timed } from "../plan.ts";

/** A budget in steps played, so that the seed fixes the result however slow or busy the machine is. */
export interface Quota {
  readonly steps: number;
  /** Limits on the runs. Each adversary has its turn, however long a run is, unless `most` forbids it. */
  readonly least: number;
  readonly most: number;
  /** Sampling goes on past the quota until this time is up. */
  readonly seconds?: number;
  readonly stopsAtViolation?: boolean;
}

function hasViolation({ known, tally }: Pick<Sampled, "known" | "tally">): boolean {
  return (
    known.some(({ kind }) => kind === "violation") || [...tally.claims.values()].some(({ violation }) => violation)
  );
}

async function sampleQuota(sampler: Sampler, quota: Quota, options: Timed<CampaignOptions>): Promise<Sampled> {
  const { signal, watchdog, onProgress } = options;
  const started = clock.now();
  const { known, shortfall } = await drive(replayKnownInTime(sampler.plan, options), watchdog);
  const tally = emptyTally();
  const round = sampler.plan.contenders.reduce((sum, { adversary }) => sum + Math.ceil(adversary.weight ?? 1), 0);
  const least = Math.max(quota.least, round);
  const spent = (): number => {
    const { runs, steps } = tally;
    if (quota.stopsAtViolation && runs > 0 && hasViolation({ known, tally })) return 1;
    const played = Math.max(runs / quota.most, Math.min(runs / least, steps / quota.steps));
    return Math.min(1, played, quota.seconds ? (clock.now() - started) / 1000 / quota.seconds : 1);
  };
  const aborted = (): boolean => Boolean(signal?.aborted);
  const enough = (): boolean => {
    const fraction = spent();
    onProgress?.({ count: tally.runs, steps: tally.steps, violated: 0, fraction });
    return fraction === 1 || aborted();
  };
  const batch = { from: 0, to: Infinity, shard: WHOLE, deadline: Infinity };
  await drive(playBatch(sampler, tally, batch, { enough, aborted, herald: new Herald(options) }), watchdog);
  return {
    tally,
    known,
    started,
    shortfall: tally.outOfMemory ?? (spent() < 1 ? `interrupted after ${plural(tally.runs, "run")}` : shortfall),
  };
}

/** A campaign among many: it gives the verdicts and the violations, and spends nothing on witnesses. */
export async function briefCampaign(sampler: Sampler, given: CampaignOptions, quota?: Quota): Promise<Result> {
  const options = timed(given);
  checkControls(options);
  const sampled = await (quota ? sampleQuota(sampler, quota, options) : sampleRuns(sampler, options));
  const controls = hasViolation(sampled) ? options : { ...options, shrinkSeconds: 0 };
  const result = await drive(resultOf(sampler, sampled, controls), options.watchdog);
  return violationsOf({ ...result, seconds: (clock.now() - sampled.started) / 1000 });
}

export function violationsOf<T extends Result>(result: T): T {
  return { ...result, findings: result.findings.filter(({ kind }) => kind === "violation") };
}
