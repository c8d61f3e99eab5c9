// harness/library/: the searches as public functions. They return data and print nothing.
// May import: model, compile, run, search, report, adversaries.
import { ADVERSARIES, BASELINE } from "../../adversaries/index.ts";
import { type Adversary, checkAdversary } from "../model/adversary.ts";
import { type Algorithm, checkAlgorithm } from "../model/algorithm.ts";
import { resolveName, UsageError } from "../model/basics/errors.ts";
import type { ExploreResult, Result, WorstResult } from "../model/result.ts";
import { drive } from "../run/driver.ts";
import { Instance } from "../run/instance.ts";
import { runCampaign } from "../search/campaign/campaign.ts";
import { runExplore } from "../search/explore/explore.ts";
import { optimalBeside } from "../search/optimal.ts";
import { type Controls, checkControls, Plan, planForOneInstance, usualWorkers } from "../search/plan.ts";
import { replaySchedule } from "../search/replay.ts";
import { runWorst } from "../search/worst/worst.ts";
import { withOrigin } from "./assertion.ts";
import {
  type CampaignOptions,
  checkOptions,
  type ExploreOptions,
  type Schedule,
  type WorstOptions,
} from "./options.ts";

/** @internal */
export function adversariesFor(algorithm: Algorithm, wanted: CampaignOptions["adversary"]): Adversary[] {
  if (wanted === undefined) return ADVERSARIES.filter((adversary) => !adversary.refuses?.(algorithm));
  const named = [...ADVERSARIES, optimalBeside(BASELINE)];
  const names = named.map(({ name }) => name);
  const chosen = [wanted]
    .flat()
    .map((one) =>
      typeof one === "string" ? named[names.indexOf(resolveName("adversary", one, names))] : checkAdversary(one),
    );
  if (chosen.length === 0)
    throw new UsageError("The list of adversaries is empty. Leave it out for a mix of all that apply.");
  return chosen;
}

/** @internal The instance of a schedule, once the options are checked. */
export function instanceOf(command: "replay" | "runSchedule", algorithm: Algorithm, options: Schedule): Instance {
  checkOptions(command, options);
  checkControls(options);
  return new Instance(checkAlgorithm(algorithm), options.variant, options.params).requireClaims();
}

/** The public type of `signal` is all of an AbortSignal that a search on this thread uses. */
const controlled = <Options>(options: Options): Options & Controls => options as Options & Controls;

/** Samples runs, and minimizes a schedule for each claim that is violated or whose bound is met. */
export async function campaign(algorithm: Algorithm, options: CampaignOptions = {}): Promise<Result> {
  checkOptions("campaign", options);
  const plan = new Plan(checkAlgorithm(algorithm), adversariesFor(algorithm, options.adversary), options);
  return withOrigin((await runCampaign(plan, controlled(options))).result, algorithm, options);
}

/** Checks every schedule, crash, coin and allowed response of one small instance. */
export async function explore(algorithm: Algorithm, options: ExploreOptions = {}): Promise<ExploreResult> {
  checkOptions("explore", options);
  const plan = planForOneInstance("explore", algorithm, options);
  return withOrigin(
    await runExplore(plan, controlled({ ...options, workers: options.workers ?? usualWorkers() })),
    algorithm,
    options,
  );
}

/** Searches for the worst value of the bound `claim`, on one instance. */
export async function worst(algorithm: Algorithm, options: WorstOptions = {}): Promise<WorstResult> {
  checkOptions("worst", options);
  const plan = planForOneInstance("worst", algorithm, options);
  return withOrigin(await runWorst(plan, controlled(options)), algorithm, options);
}

/** Follows one schedule, and judges that run. */
export async function replay(algorithm: Algorithm, options: Schedule): Promise<Result> {
  const instance = instanceOf("replay", algorithm, options);
  return withOrigin(await drive(replaySchedule(instance, options), options.watchdog), algorithm, options);
}
