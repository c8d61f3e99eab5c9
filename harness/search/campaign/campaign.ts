// harness/search/campaign/: sampling: sampler.ts plays a run, tally.ts counts it, and result.ts minimizes and judges.
// May import: model, compile, run, search, search/shrink, search/outside, search/workers, search/explore,
// search/estimates.
import { mustPass } from "../../model/algorithm.ts";
import { clock } from "../../model/basics/clock.ts";
import { UsageError } from "../../model/basics/errors.ts";
import type { Finding, Result } from "../../model/result.ts";
import { plural } from "../../run/describe.ts";
import { drive } from "../../run/driver.ts";
import type { Task } from "../../run/task.ts";
import { contradicted } from "../estimates/estimated.ts";
import { Herald, type RawFinding, rawFindingOf, reenactText } from "../finding.ts";
import {
  type Budget,
  type Controls,
  checkControls,
  checkCount,
  checkSeconds,
  type Plan,
  type Timed,
  timed,
} from "../plan.ts";
import { playBatch, type Shard, shareOf, WHOLE } from "./batch.ts";
import type { Workers } from "./parallel.ts";
import type { Sampled } from "./result.ts";
import { resultOf, spellOut } from "./result.ts";
import { Sampler } from "./sampler.ts";
import { emptyTally } from "./tally.ts";

export interface CampaignOptions extends Budget, Controls {
  readonly shard?: Shard;
  /** A limit on solving the instance for `optimal`, as for exploring it. */
  readonly maxStates?: number;
  /** In megabytes, for the whole process. */
  readonly maxMemory?: number;
  /** Stored schedules, replayed before sampling. */
  readonly known?: readonly Finding[];
  /** Takes over after so many seconds on this thread, if much is left to do. */
  readonly workers?: { readonly after: number; readonly play: Workers };
}

export const DEFAULT_SECONDS = 2;
/** A variant is known to be wrong, so by default it is given longer to show it. */
export const VARIANT_SECONDS = 30;
/** Sampling goes on this long after a violation, so that the other claims are tested too. */
const LEAST = { runs: 512, seconds: 0.5 };

/** What stored schedules show today, of those whose instance the plan covers. */
export function* replayKnown(
  plan: Plan,
  known: readonly Pick<Finding, "claim" | "params" | "schedule" | "loop">[],
): Task<RawFinding[]> {
  const raws: RawFinding[] = [];
  for (const finding of known) {
    const instance = plan.instance(finding.params);
    if (!plan.space.contains(instance.values)) continue;
    const { run, lasso } = yield* reenactText(instance, finding);
    for (const [i, { id }] of instance.claims.entries()) {
      const raw = id === finding.claim || run.marks[i].violation ? rawFindingOf(run, id, lasso) : undefined;
      if (raw) raws.push(raw);
    }
  }
  return raws;
}

/** The same, as far as there is time. A stored schedule that is left out may be a violation, so that is a shortfall. */
export function* replayKnownInTime(
  plan: Plan,
  { known = [], deadline }: Timed<CampaignOptions>,
): Task<Pick<Sampled, "known" | "shortfall">> {
  const replayed = [];
  for (const finding of known) replayed.push(yield* deadline.replaying(finding.steps, replayKnown(plan, [finding])));
  const shortfall = replayed.includes(undefined) ? `${deadline.reason}, before the corpus was replayed` : undefined;
  return { known: replayed.flatMap((raws) => raws ?? []), shortfall };
}

/** A campaign leaves out the claims on all runs together, and with no other it would pass having checked nothing. */
function requireSampledClaims(plan: Plan): void {
  const declared = plan.instance(plan.space.home).claims.filter(({ implicit }) => !implicit);
  if (declared.length === 0 || !declared.every(({ rule }) => rule.reachability?.exhaustiveOnly)) return;
  throw new UsageError(
    `A campaign does not judge ${declared[0].id}, which is a claim on all runs together. Use explore.`,
  );
}

export async function sampleRuns(sampler: Sampler, options: Timed<CampaignOptions>): Promise<Sampled> {
  const { plan } = sampler;
  const { runs, keepGoing, signal, watchdog, workers, maxMemory, shard = WHOLE } = options;
  checkCount("runs", runs, 1);
  checkCount("max-states", options.maxStates, 1);
  checkCount("max-memory", options.maxMemory, 1);
  checkSeconds("time", options.seconds);
  checkControls(options);
  requireSampledClaims(plan);
  const started = clock.now();
  await drive(sampler.checkup.beginBy(options), watchdog);
  const { known, shortfall: unreplayed } = await drive(replayKnownInTime(plan, options), watchdog);

  const expected = plan.claim ?? plan.algorithm.variants?.[plan.variant]?.violates;
  const usual = mustPass(plan.algorithm, plan.variant) ? DEFAULT_SECONDS : VARIANT_SECONDS;
  const seconds = options.seconds ?? (runs === undefined ? usual : Infinity);
  const own = runs === undefined ? Infinity : shareOf(runs, shard);
  await drive(sampler.prepare(options), watchdog);
  if (sampler.solved?.shortfall) return { tally: emptyTally(), known, shortfall: sampler.solved.shortfall, started };
  const solvedAt = clock.now();
  const samplingFrom = options.seconds === undefined ? solvedAt : options.deadline.started;
  const deadline = options.deadline.endOf("finishing");
  const tally = emptyTally();
  const elapsed = (): number => (clock.now() - samplingFrom) / 1000;
  // The intervals hold whenever sampling stops, but take a while to work out.
  let weighed = { runs: 0, claims: [] as string[] };
  const violatedByChance = (): string[] => {
    const { result } = sampler.solved ?? {};
    if (result) return result.verdict === "violated" ? [result.id] : [];
    if (tally.samples && tally.runs > 2 * weighed.runs)
      weighed = { runs: tally.runs, claims: contradicted(plan, tally.samples) };
    return weighed.claims;
  };
  const violated = (): string[] => [
    ...violatedByChance(),
    ...known.flatMap(({ kind, claim }) => (kind === "violation" ? claim : [])),
    ...[...tally.claims].flatMap(([id, { violation }]) => (violation ? id : [])),
  ];

  let lookedAt = -1;
  const enough = (): boolean => {
    // Runs can be much shorter than a millisecond.
    const now = Math.floor(clock.now());
    if (now === lookedAt) return false;
    const found = violated();
    const fraction = Math.min(1, Math.max(elapsed() / seconds, tally.runs / own));
    options.onProgress?.({ count: tally.runs, steps: tally.steps, violated: new Set(found).size, fraction });
    const isFound = expected === undefined ? found.length > 0 : found.includes(expected);
    const isSettled =
      runs === undefined &&
      !keepGoing &&
      isFound &&
      (tally.runs >= LEAST.runs || now - solvedAt >= 1000 * LEAST.seconds);
    const isEnough = Boolean(signal?.aborted) || (tally.runs > 0 && (elapsed() >= seconds || isSettled));
    if (!isEnough) lookedAt = now;
    return isEnough;
  };
  const isLong = (): boolean =>
    Math.min(seconds, (elapsed() * own) / Math.max(1, tally.runs)) - elapsed() > DEFAULT_SECONDS;
  const handsOver = (): boolean =>
    workers !== undefined && (workers.after === 0 || (elapsed() >= workers.after && own - tally.runs > 1 && isLong()));
  const batch = { from: 0, to: own, shard, deadline, maxMemory };
  const aborted = (): boolean => Boolean(signal?.aborted);
  const umpire = { enough: () => enough() || handsOver(), aborted, herald: new Herald(options) };
  const next = await drive(playBatch(sampler, tally, batch, umpire), watchdog);
  const isLeft = next < own && !enough() && clock.now() <= deadline && !tally.outOfMemory;
  let shortfall = isLeft ? await workers?.play(tally, { ...batch, from: next }, enough, signal) : undefined;
  shortfall ??= tally.outOfMemory ?? unreplayed;
  if (tally.runs < own && aborted()) shortfall ??= `interrupted after ${plural(tally.runs, "run")}`;
  if (tally.runs < own && runs !== undefined) shortfall ??= `--time ran out after ${tally.runs} of ${own} runs`;
  return { tally, known, shortfall, started };
}

/** Minimizes what was sampled, and gives the verdicts. */
export async function finishCampaign(sampler: Sampler, sampled: Sampled, controls: Controls): Promise<Result> {
  const result = await drive(resultOf(sampler, sampled, timed(controls)), controls.watchdog);
  return { ...result, seconds: (clock.now() - sampled.started) / 1000 };
}

/** Replays what is known, samples, and minimizes what it finds. */
export async function runCampaign(plan: Plan, given: CampaignOptions = {}): Promise<Sampled & { result: Result }> {
  const options = timed(given);
  const sampler = new Sampler(plan);
  const sampled = await sampleRuns(sampler, options);
  const result = await finishCampaign(sampler, sampled, options);
  if (options.shard) await drive(spellOut(sampler, sampled.tally, options.deadline), options.watchdog);
  return { ...sampled, result };
}
