import { availableParallelism } from "node:os";
import { storeShard } from "../../corpus/shard-file.ts";
import { Store } from "../../corpus/store.ts";
import { UsageError } from "../../model/basics/errors.ts";
import { LIMITS } from "../../model/basics/limits.ts";
import type { ParamValues } from "../../model/params.ts";
import type { CampaignOptions } from "../../search/campaign/campaign.ts";
import { runCampaign } from "../../search/campaign/campaign.ts";
import { workersOf } from "../../search/campaign/parallel.ts";
import { spanOf } from "../../search/campaign/tally.ts";
import { isOptimal } from "../../search/optimal.ts";
import { checkCount, Plan } from "../../search/plan.ts";
import type { Flags } from "../flags/flags.ts";
import { controlsFrom, settingsFrom } from "../flags/settings.ts";
import { parseShard } from "../flags/shard.ts";
import { adversaryReferences, loadAdversaries, loadSubject } from "../inputs/catalogue.ts";
import { commandOf, type Recipe } from "../inputs/recipe.ts";
import { outletsFrom } from "../outputs/outlets.ts";
import { publish, searching } from "../outputs/publish.ts";
import { identityOf, recordOf } from "../outputs/shard-record.ts";
import { warn } from "../terminal/terminal.ts";
import type { WorkerSetup } from "../threads/campaign-thread.ts";

/** Starting threads takes a while, so unless they are asked for, a campaign first shows that it is long. */
const SOLO_SECONDS = 0.5;

function workersFrom(flags: Flags, setup: WorkerSetup): CampaignOptions["workers"] {
  const asked = flags.whole("workers");
  checkCount("workers", asked, 1, LIMITS.workers);
  const size = asked ?? Math.min(LIMITS.workers, availableParallelism());
  if (size === 1) return undefined;
  return {
    after: asked === undefined ? SOLO_SECONDS : 0,
    play: workersOf(size, new URL("../threads/campaign-thread.js", import.meta.url), setup),
  };
}

export async function run(flags: Flags): Promise<number> {
  const [algo, adv, shardText] = [flags.required("algo", "kk"), flags.text("adv"), flags.text("shard")];
  const subject = await loadSubject(algo);
  const adversaries = await loadAdversaries(
    adv === undefined ? undefined : adversaryReferences(adv),
    subject.algorithm,
  );
  const plan = new Plan(subject.algorithm, adversaries, settingsFrom(flags, subject.algorithm, adversaries));
  const recipe: Recipe = { algo, adv, settings: { ...plan.settings, seed: plan.seed } };
  const shard = shardText === undefined ? undefined : parseShard(shardText, process.env);
  if (shard && plan.settings.seed === undefined)
    throw new UsageError("--shard needs --seed: all shards of a campaign must have the same one.");
  const controls = controlsFrom(flags);
  const budget = { runs: flags.whole("runs"), seconds: flags.seconds("time"), keepGoing: flags.toggle("keep-going") };
  const solving = { maxStates: flags.whole("max-states"), maxMemory: flags.megabytes("max-memory") };
  // Each thread would solve the instance again, in memory of its own, so `optimal` gets threads only on request.
  const isSolo = adversaries.some(isOptimal) && flags.whole("workers") === undefined;
  const given = { ...outletsFrom(flags), covers: (params: ParamValues) => plan.space.contains(params) };
  const { corpus, owner, watchdog } = given;
  const workers = isSolo ? undefined : workersFrom(flags, { recipe, watchdog, corpus, owner });
  const { findings: known, problems } = new Store(corpus, subject).known(plan.variant);
  problems.forEach(warn);

  const campaign = identityOf(recipe, plan, budget.runs);
  const [{ result, ...sampled }, outlets] = await searching(
    subject,
    given,
    { unit: "runs", seconds: budget.seconds },
    (watching) => runCampaign(plan, { ...budget, ...solving, ...controls, ...watching, shard, workers, known }),
  );
  const command = commandOf(recipe, budget.runs ?? Math.max(result.runs * (shard?.count ?? 1), spanOf(sampled.tally)));
  if (shard === undefined) return publish(subject, result, command, outlets);

  const extra = { shard: storeShard(recordOf({ ...shard, algo, adv, campaign }, sampled, result.findings)) };
  const note = `This is shard ${shard.index} of ${shard.count}. \`fuzz merge\` joins the --json results of all into the campaign's verdict.`;
  const own = `${command} --shard ${shard.index}/${shard.count}`;
  return publish(subject, { ...result, notes: [...result.notes, note] }, own, outlets, extra);
}
