// The `--json` result of a shard. Besides what every result has, its `shard` field holds all that merging needs.

import * as v from "valibot";
import { UsageError } from "../model/basics/errors.ts";
import { LIMITS } from "../model/basics/limits.ts";
import { lengthOf } from "../model/schedule.ts";
import { canonical } from "../model/values/values.ts";
import type { ClaimTally, Histograms, Tally } from "../search/campaign/tally.ts";
import { Count, Params, ParamValue } from "./entry.ts";
import { type Format, readJsonFile, validate } from "./json-file.ts";
import { variantOfVersion1 } from "./renamed.ts";

export const RESULT_FORMAT: Format = { format: "schedfuzz-result", version: 1, noun: "result (the output of --json)" };

const Schedule = v.pipe(
  v.string(),
  v.check((text) => lengthOf(text) >= 0),
);
const Candidate = v.object({
  rank: v.array(v.number()),
  index: Count,
  params: Params,
  value: v.optional(v.number()),
  bound: v.optional(v.number()),
  schedule: v.optional(Schedule),
  loop: v.optional(Schedule),
});
const Counts = v.array(v.tuple([v.string(), Count]));
const Buckets = v.array(v.tuple([v.string(), v.array(v.tuple([v.number(), Count]))]));
const Sum = v.pipe(v.number(), v.finite(), v.minValue(0));
const Sums = v.object({ adversary: v.string(), runs: Count, open: Count, sum: Sum, squares: Sum });
const StoredTally = v.object({
  runs: Count,
  steps: Count,
  longest: Count,
  abandoned: Count,
  spun: v.optional(Count, 0),
  threw: v.optional(Count, 0),
  prefixes: v.optional(v.object({ runs: Count, shortest: Count, longest: Count })),
  cut: v.optional(v.object({ count: Count, index: Count, steps: Count, hint: v.optional(v.string()) })),
  outputs: v.array(v.array(v.unknown())),
  samples: v.optional(
    v.array(v.object({ claim: v.string(), params: Params, isHome: v.boolean(), sums: v.array(Sums) })),
  ),
  claims: v.array(
    v.object({
      id: v.string(),
      runs: v.optional(Count),
      tested: v.boolean(),
      reached: v.boolean(),
      unknown: v.optional(v.string()),
      violation: v.optional(Candidate),
      worst: v.optional(Candidate),
      violatedBy: Counts,
      tightBy: Counts,
      slacks: Buckets,
      values: Buckets,
    }),
  ),
});
const ShardCount = v.pipe(Count, v.minValue(1), v.maxValue(LIMITS.shards));
const ShardField = v.object({
  index: ShardCount,
  count: ShardCount,
  algo: v.string(),
  adv: v.optional(v.string()),
  /** What shards of one campaign have in common. */
  campaign: v.object({
    /** The version of schedfuzz: another may play other runs for the same seed, and rank them otherwise. */
    release: v.string(),
    algorithm: v.string(),
    adversaries: v.array(v.string()),
    /** A hash of the plug-ins' files. */
    code: v.optional(v.string()),
    variant: v.string(),
    params: v.record(v.string(), v.union([ParamValue, v.object({ from: v.number(), to: v.number() })])),
    claim: v.optional(v.string()),
    seed: Count,
    maxSteps: v.optional(Count),
    adversaryOptions: v.record(v.string(), v.number()),
    runs: v.optional(Count),
  }),
  /** The version of the entries whose names of variants it shares. */
  entryVersion: v.optional(Count, 1),
  shortfall: v.optional(v.string()),
  /** Violations that are not in the tally: those of the shard's own corpus, and those met while minimizing. */
  known: v.array(v.object({ claim: v.string(), params: Params, schedule: Schedule, loop: v.optional(Schedule) })),
  tally: StoredTally,
});

export type ShardRecord = Omit<v.InferOutput<typeof ShardField>, "tally" | "entryVersion"> & { readonly tally: Tally };

const listed = (histograms: Histograms): [string, [number, number][]][] =>
  [...histograms].map(([name, counts]) => [name, [...counts]]);
const mapped = (buckets: v.InferOutput<typeof Buckets>): Histograms =>
  new Map(buckets.map(([name, counts]) => [name, new Map(counts)]));

/** The `shard` field, ready for JSON. */
export function storeShard({ tally, ...rest }: ShardRecord): object {
  const claims = [...tally.claims].map(([id, claim]) => ({
    id,
    ...claim,
    violation: claim.violation && { ...claim.violation, shown: undefined },
    violatedBy: [...claim.violatedBy],
    tightBy: [...claim.tightBy],
    slacks: listed(claim.slacks),
    values: listed(claim.values),
  }));
  return { ...rest, entryVersion: 2, tally: { ...tally, claims, outputs: [...tally.outputs.values()] } };
}

/** For a file from before claims counted their runs. It is exact for a metric, and otherwise the most that it can be. */
function runsOf(
  { tested, worst, slacks }: Omit<v.InferOutput<typeof StoredTally>["claims"][number], "id">,
  all: number,
): number {
  if (worst === undefined) return tested ? all : 0;
  return slacks.flatMap(([, buckets]) => buckets).reduce((sum, [, count]) => sum + count, 0);
}

export function shardFrom(data: unknown): ShardRecord {
  const { shard } = validate(data, RESULT_FORMAT, v.object({ version: v.literal(1), shard: v.optional(ShardField) }));
  if (shard === undefined)
    throw new UsageError("it is not the result of a shard. Run the campaign with --shard i/N --json");
  if (shard.index > shard.count) throw new UsageError(`it calls itself shard ${shard.index} of ${shard.count}`);
  const claims = shard.tally.claims.map(({ id, ...claim }): [string, ClaimTally] => [
    id,
    {
      ...claim,
      runs: claim.runs ?? runsOf(claim, shard.tally.runs),
      violatedBy: new Map(claim.violatedBy),
      tightBy: new Map(claim.tightBy),
      slacks: mapped(claim.slacks),
      values: mapped(claim.values),
    },
  ]);
  const outputs = new Map(shard.tally.outputs.map((vector) => [canonical(vector, true), vector]));
  const { entryVersion, campaign, ...rest } = shard;
  const isPlugin = shard.algo !== campaign.algorithm;
  const variant =
    entryVersion === 1 ? variantOfVersion1(campaign.algorithm, campaign.variant, isPlugin) : campaign.variant;
  return { ...rest, campaign: { ...campaign, variant }, tally: { ...shard.tally, claims: new Map(claims), outputs } };
}

/** A job's log has lines of stderr around the result, whose outer braces alone stand at the start of a line. */
function withoutLog(text: string): string {
  const [start, end] = [text.search(/^\{\r?$/m), text.lastIndexOf("\n}")];
  if (start < 0 || /^\s*\{.*\}\s*$/s.test(text)) return text;
  return end < start ? text.slice(start) : text.slice(start, end + 2);
}

export function readShard(path: string): ShardRecord {
  return readJsonFile(path, shardFrom, { excerpt: withoutLog });
}
