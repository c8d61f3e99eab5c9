import { statSync } from "node:fs";
import { jsonFilesAt } from "../../corpus/files.ts";
import { readShard, type ShardRecord } from "../../corpus/shard-file.ts";
import { Store } from "../../corpus/store.ts";
import { UsageError } from "../../model/basics/errors.ts";
import type { Result } from "../../model/result.ts";
import { equal, show } from "../../model/values/values.ts";
import { drive } from "../../run/driver.ts";
import { shareOf } from "../../search/campaign/batch.ts";
import { finishCampaign, replayKnown } from "../../search/campaign/campaign.ts";
import { Sampler } from "../../search/campaign/sampler.ts";
import { emptyTally, merge, spanOf } from "../../search/campaign/tally.ts";
import type { Flags } from "../flags/flags.ts";
import { controlsFrom } from "../flags/settings.ts";
import { commandOf, planOf, type Recipe } from "../inputs/recipe.ts";
import { outletsFrom } from "../outputs/outlets.ts";
import { publish } from "../outputs/publish.ts";
import { hashOf, pluginsOf } from "../outputs/shard-record.ts";
import { EXIT } from "../terminal/exit.ts";
import { interruptSignal } from "../terminal/progress.ts";
import { warn } from "../terminal/terminal.ts";

type Identity = ShardRecord["campaign"] & { readonly shards?: number };
type Read = ShardRecord & { readonly path: string };

function difference(ours: Identity, theirs: Identity): string | undefined {
  const field = ([...Object.keys(ours), ...Object.keys(theirs)] as (keyof Identity)[]).find(
    (name) => !equal(ours[name], theirs[name]),
  );
  return field && `${field} ${show(ours[field] ?? "none")} and ${show(theirs[field] ?? "none")}`;
}

function checkOneCampaign(shards: readonly Read[]): void {
  const [first] = shards;
  const paths = new Map<number, string>();
  for (const { path, index, count, campaign } of shards) {
    const differs = difference({ ...first.campaign, shards: first.count }, { ...campaign, shards: count });
    if (differs)
      throw new UsageError(`${first.path} and ${path} are shards of different campaigns: they have ${differs}.`);
    if (paths.has(index))
      throw new UsageError(`${paths.get(index)} and ${path} are both shard ${index}/${count}. Give each shard once.`);
    paths.set(index, path);
  }
}

function missingFrom(shards: readonly Read[]): number[] {
  const present = new Set(shards.map(({ index }) => index));
  return Array.from({ length: shards[0].count }, (_, i) => i + 1).filter((index) => !present.has(index));
}

function shortfallOf(shards: readonly Read[], missing: readonly number[]): string | undefined {
  const [{ count, campaign }] = shards;
  const named = `${missing.slice(0, 10).join(", ")}${missing.length > 10 ? ", …" : ""}`;
  if (missing.length > 0)
    return missing.length === 1 ? `shard ${named} of ${count} is missing` : `shards ${named} of ${count} are missing`;
  for (const shard of shards) {
    if (shard.shortfall !== undefined) return `in shard ${shard.index}, ${shard.shortfall}`;
    const due = campaign.runs === undefined ? 1 : shareOf(campaign.runs, shard);
    if (shard.tally.runs < due) return `shard ${shard.index} played ${shard.tally.runs} of its ${due} runs`;
  }
  return undefined;
}

/** A violation that a shard saw must not turn into a pass because the algorithm here is another. */
function checkNothingLost(shards: readonly Read[], { claims }: Result): void {
  for (const { path, known, tally } of shards) {
    const sampled = [...tally.claims].flatMap(([id, { violation }]) => (violation ? id : []));
    const lost = [...sampled, ...known.map(({ claim }) => claim)].find(
      (id) => !claims.some((claim) => claim.id === id && claim.verdict === "violated"),
    );
    if (lost !== undefined) throw otherCode(path, `its violation of ${lost} does not happen here`);
  }
}

function otherCode(path: string, sign: string): UsageError {
  return new UsageError(
    `${path} was made with other code: ${sign}. Merge with the files and the schedfuzz that the shards ran; --algo and --adv name the files.`,
  );
}

/** The shards' plan. It runs the plug-ins that they name, but only once those are known to be the same files. */
async function planAgain(recipe: Recipe, { path, campaign }: Read): ReturnType<typeof planOf> {
  const files = pluginsOf(recipe);
  const absent = files.find((file) => !statSync(file, { throwIfNoEntry: false })?.isFile());
  if (absent !== undefined) throw otherCode(path, `there is no file ${absent} here`);
  if (hashOf(files) !== campaign.code)
    throw otherCode(path, `it did not run ${files.join(" and ") || recipe.algo} as it is here`);
  const planned = await planOf(recipe);
  if (planned.plan.algorithm.name !== campaign.algorithm) throw otherCode(path, `it ran ${campaign.algorithm}`);
  return planned;
}

export async function run(flags: Flags): Promise<number> {
  const started = performance.now();
  const paths = flags.operands.flatMap(jsonFilesAt);
  if (paths.length === 0) throw new UsageError("merge needs the files that the shards printed with --json.");
  const shards: Read[] = [];
  for (const path of paths) {
    try {
      shards.push({ ...readShard(path), path });
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      warn(error.message);
    }
  }
  if (shards.length === 0) return EXIT.usage;
  shards.sort((a, b) => a.index - b.index);
  checkOneCampaign(shards);

  const [{ campaign, algo, adv, count }] = shards;
  const { variant, params, claim, seed, maxSteps, adversaryOptions } = campaign;
  const settings = {
    variant: variant === "default" ? undefined : variant,
    params,
    claim,
    seed,
    maxSteps,
    adversaryOptions,
  };
  const recipe = { algo: flags.text("algo") ?? algo, adv: flags.text("adv") ?? adv, settings };
  const { subject, plan } = await planAgain(recipe, shards[0]);
  const controls = { ...controlsFrom(flags), signal: interruptSignal() };
  const outlets = outletsFrom(flags);
  const stored = new Store(outlets.corpus, subject).known(plan.variant);
  stored.problems.forEach(warn);

  const tally = emptyTally();
  for (const shard of shards) merge(tally, shard.tally);
  const known = await drive(
    replayKnown(plan, [...stored.findings, ...shards.flatMap((shard) => shard.known)]),
    controls.watchdog,
  );
  const missing = missingFrom(shards);
  const result = await finishCampaign(
    new Sampler(plan),
    { tally, known, shortfall: shortfallOf(shards, missing), started },
    controls,
  );
  checkNothingLost(shards, result);
  const most = shards.reduce((runs, shard) => Math.max(runs, shard.tally.runs), 0);
  const command = commandOf(recipe, campaign.runs ?? Math.max(count * most, spanOf(tally)));
  const code = await publish(subject, result, command, outlets, { merged: { shards: count, missing } });
  return shards.length < paths.length && code !== EXIT.violated ? EXIT.usage : code;
}
