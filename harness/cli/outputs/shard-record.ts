import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { ShardRecord } from "../../corpus/shard-file.ts";
import type { Finding } from "../../model/result.ts";
import type { Sampled } from "../../search/campaign/result.ts";
import type { Plan } from "../../search/plan.ts";
import { RELEASE } from "../flags/specs.ts";
import { adversaryReferences, isPath } from "../inputs/catalogue.ts";
import type { Recipe } from "../inputs/recipe.ts";

export function pluginsOf({ algo, adv }: Recipe): string[] {
  return [algo, ...(adv === undefined ? [] : adversaryReferences(adv))].filter(isPath);
}

/** Paths and line endings may differ between machines, so neither counts. */
export function hashOf(files: readonly string[]): string | undefined {
  const code = files.map((file) => readFileSync(file, "utf8").replaceAll("\r\n", "\n")).join("\0");
  return files.length > 0 ? createHash("sha256").update(code).digest("hex").slice(0, 16) : undefined;
}

/** What tells one campaign from another. Take it before the runs: a file may be edited while they go on. */
export function identityOf(recipe: Recipe, plan: Plan, runs: number | undefined): ShardRecord["campaign"] {
  const { params = {}, maxSteps, adversaryOptions = {} } = plan.settings;
  return {
    release: RELEASE,
    algorithm: plan.algorithm.name,
    adversaries: plan.contenders.map(({ adversary }) => adversary.name),
    code: hashOf(pluginsOf(recipe)),
    variant: plan.variant,
    params: params as ShardRecord["campaign"]["params"],
    claim: plan.claim,
    seed: plan.seed,
    maxSteps,
    adversaryOptions,
    runs,
  };
}

/** All that merging needs of one shard. */
export function recordOf(
  heading: Omit<ShardRecord, "shortfall" | "known" | "tally">,
  { tally, shortfall }: Sampled,
  findings: readonly Finding[],
): ShardRecord {
  return {
    ...heading,
    shortfall,
    known: findings
      .filter(({ kind, claim }) => kind === "violation" && !tally.claims.get(claim)?.violation)
      .map(({ claim, params, schedule, loop }) => ({ claim, params, schedule, loop })) as ShardRecord["known"],
    tally,
  };
}
