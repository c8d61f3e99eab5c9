import type { ParamValues } from "../../model/params.ts";
import type { Result } from "../../model/result.ts";
import { bucketOf, MAX_OUTPUTS } from "../../model/result.ts";
import { compareLists } from "../../model/schedule.ts";
import { canonical } from "../../model/values/values.ts";
import { NO_THROW } from "../../run/instance.ts";
import { FINISHED } from "../../run/judges.ts";
import { type Direction, type Measurement, slackOf } from "../../run/marks.ts";
import { addAbandoned, addRun, addSamples, hasChances, type InstanceSample } from "../estimates/samples.ts";
import { type RawFinding, rawFindingOf } from "../finding.ts";
import { sizeOfInstance } from "../instances.ts";
import { isJudged, isTested } from "../verdict.ts";
import type { Sample } from "./sampler.ts";

/** The best run so far for some purpose. Its index is enough to play it again. */
export interface Candidate {
  /** Lower is better. It ends with the index, so no two runs tie, and merging tallies commutes. */
  readonly rank: readonly number[];
  readonly index: number;
  readonly params: ParamValues;
  readonly value?: number;
  readonly bound?: number;
  /** Filled in for a result file, which must not depend on the random number generator. */
  schedule?: string;
  loop?: string;
  /** For a violation: what its run showed, which may be too long to play again in the time that is left. */
  readonly shown?: Omit<RawFinding, "instance">;
}

/** Counts by adversary. */
export type Counts = Map<string, number>;
export type Histograms = Map<string, Map<number, number>>;

export interface ClaimTally {
  /** The runs that judged it. */
  runs: number;
  /** Whether any run put the claim to the test. */
  tested: boolean;
  reached: boolean;
  unknown?: string;
  violation?: Candidate;
  worst?: Candidate;
  readonly violatedBy: Counts;
  readonly tightBy: Counts;
  readonly slacks: Histograms;
  readonly values: Histograms;
}

/** All that a campaign keeps of its runs. Its size does not grow with their number. */
export interface Tally {
  runs: number;
  steps: number;
  /** The steps of the longest run that ended. */
  longest: number;
  /** Runs that hit the step limit, and the first of them. */
  cut?: { count: number; readonly index: number; readonly steps: number; readonly hint?: string };
  /** Runs that were cut while still making progress. */
  prefixes?: NonNullable<Result["prefixes"]>;
  /** Runs that were proved to spin for ever, or that a process threw in, and that violated no claim. */
  spun: number;
  threw: number;
  /** The length of the longest run that was given up when time ran out. */
  abandoned: number;
  /** Why a run was given up for want of memory, which ends the campaign. */
  outOfMemory?: string;
  readonly claims: Map<string, ClaimTally>;
  readonly outputs: Map<string, readonly unknown[]>;
  /** For the claims on probabilities and expectations. */
  samples?: InstanceSample[];
}

export function emptyTally(): Tally {
  return { runs: 0, steps: 0, longest: 0, spun: 0, threw: 0, abandoned: 0, claims: new Map(), outputs: new Map() };
}

export function claimTally({ claims }: Tally, id: string): ClaimTally {
  let claim = claims.get(id);
  if (claim === undefined) {
    claim = {
      runs: 0,
      tested: false,
      reached: false,
      violatedBy: new Map(),
      tightBy: new Map(),
      slacks: new Map(),
      values: new Map(),
    };
    claims.set(id, claim);
  }
  return claim;
}

function add<Key>(counts: Map<Key, number>, key: Key, count = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + count);
}

function histogramOf(histograms: Histograms, adversary: string): Map<number, number> {
  const histogram = histograms.get(adversary) ?? new Map<number, number>();
  if (histogram.size === 0) histograms.set(adversary, histogram);
  return histogram;
}

/** By the alphabet, since the order in which runs arrive depends on the workers. */
function firstOf(a: string | undefined, b: string | undefined): string | undefined {
  return a === undefined || (b !== undefined && b < a) ? b : a;
}

function better(a: Candidate | undefined, b: Candidate | undefined): Candidate | undefined {
  return a === undefined || (b !== undefined && compareLists(b.rank, a.rank) < 0) ? b : a;
}

/**
 * What shows a bound best: a value past it, or else one that meets it; on the home instance, or else on a large
 * one; and then the least slack in proportion, the most extreme value and the shortest run.
 */
function rankOfWorst(
  { arena, run, index }: Sample,
  direction: Direction | undefined,
  { value, bound }: Measurement,
): number[] {
  const slack = slackOf(direction, value, bound);
  const standing = slack < 0 ? 0 : slack === 0 ? 1 : slack < Infinity ? 2 : 3;
  const place = arena.isHome ? -Number.MAX_SAFE_INTEGER : slack === 0 ? -(arena.size[0] * 2 ** 32 + arena.size[1]) : 0;
  const room = slack < Infinity ? slack / Math.max(1, Math.abs(bound)) : 0;
  return [
    standing,
    place,
    room,
    direction === "at-least" ? value : -value,
    run.status === "ended" ? 0 : 1,
    run.steps,
    index,
  ];
}

function keepOutputs({ outputs }: Tally, key: string, vector: readonly unknown[]): void {
  outputs.set(key, vector);
  // Dropping the last key, not the latest, keeps the set independent of the order of the runs.
  if (outputs.size > MAX_OUTPUTS) outputs.delete([...outputs.keys()].reduce((a, b) => (firstOf(a, b) === a ? b : a)));
}

function addPrefixes(tally: Tally, more: NonNullable<Tally["prefixes"]>): void {
  const { runs = 0, shortest = Infinity, longest = 0 } = tally.prefixes ?? {};
  tally.prefixes = {
    runs: runs + more.runs,
    shortest: Math.min(shortest, more.shortest),
    longest: Math.max(longest, more.longest),
  };
}

export function recordAbandoned(tally: Tally, { arena, adversary }: Pick<Sample, "arena" | "adversary">): void {
  if (!hasChances(arena.instance)) return;
  tally.samples ??= [];
  addAbandoned(tally.samples, arena.instance, adversary, arena.isHome);
}

type Violator = Pick<Sample, "index" | "adversary" | "run" | "lasso">;

function addViolation(
  tally: Tally,
  { index, adversary, run, lasso }: Violator,
  i: number,
  size: readonly number[],
): void {
  const { id } = run.instance.claims[i];
  const claim = claimTally(tally, id);
  const rank = [...size, run.marks[i].violation?.at ?? 0, index];
  add(claim.violatedBy, adversary);
  if (claim.violation && compareLists(claim.violation.rank, rank) <= 0) return;
  const { instance, ...shown } = rawFindingOf(run, id, lasso) as RawFinding;
  claim.violation = { rank, index, params: instance.values, shown };
}

/** A run that is given up counts only for what it has violated so far. A cycle needs its proof, which is lost. */
export function recordUnfinished(tally: Tally, sample: Violator): void {
  const { marks, instance } = sample.run;
  for (const [i, { violation }] of marks.entries())
    if (violation && violation.cause !== "cycle") addViolation(tally, sample, i, sizeOfInstance(instance.values));
}

export function record(tally: Tally, sample: Sample): void {
  const { index, arena, adversary, run } = sample;
  const { claims, values: params, algorithm } = arena.instance;
  tally.runs++;
  tally.steps += run.steps;
  if (run.status === "livelock" && sample.lasso === undefined) tally.spun++;
  if (run.status === "threw" && arena.instance.claimIndex(NO_THROW) < 0) tally.threw++;
  if (sample.isPrefix) addPrefixes(tally, { runs: 1, shortest: run.steps, longest: run.steps });
  if (run.status !== "cut" || sample.isPrefix) tally.longest = Math.max(tally.longest, run.steps);
  else if (tally.cut) tally.cut.count++;
  else tally.cut = { count: 1, index, steps: run.steps, hint: sample.hint };
  if (algorithm.outcomePicture && arena.isHome && run.phases.every((phase) => phase === FINISHED)) {
    keepOutputs(tally, canonical(run.outputs, true), run.outputs);
  }
  if (hasChances(arena.instance)) {
    tally.samples ??= [];
    addRun(tally.samples, run, adversary, arena.isHome, sample.lasso !== undefined);
  }
  for (let i = 0; i < claims.length; i++) {
    const { violation, worst, unknown, reached } = run.marks[i];
    const { id, rule, implicit } = claims[i];
    if (implicit && violation === undefined) continue;
    const claim = claimTally(tally, id);
    claim.tested ||= isTested(rule, run.marks[i], run.status === "ended");
    if (isJudged(rule, run.marks[i], run.status === "ended")) claim.runs++;
    claim.reached ||= reached;
    if (unknown !== undefined) claim.unknown = firstOf(claim.unknown, unknown);
    if (violation) addViolation(tally, sample, i, arena.size);
    if (worst === undefined) continue;
    const slack = slackOf(rule.direction, worst.value, worst.bound);
    if (slack === 0) add(claim.tightBy, adversary);
    if (slack < Infinity) add(histogramOf(claim.slacks, adversary), bucketOf(slack));
    else if (arena.isHome) add(histogramOf(claim.values, adversary), bucketOf(worst.value));
    const bound = slack < Infinity ? worst.bound : undefined;
    claim.worst = better(claim.worst, {
      rank: rankOfWorst(sample, rule.direction, worst),
      index,
      params,
      value: worst.value,
      bound,
    });
  }
}

/** How many runs from the start take in every run that is kept. Workers that are stopped leave gaps before those. */
export function spanOf({ claims, cut }: Tally): number {
  const kept = [cut, ...[...claims.values()].flatMap(({ violation, worst }) => [violation, worst])];
  return 1 + Math.max(-1, ...kept.map((run) => run?.index ?? -1));
}

/** Adds `other` to `tally`. The order in which tallies are merged makes no difference. */
export function merge(tally: Tally, other: Tally): void {
  tally.runs += other.runs;
  tally.steps += other.steps;
  tally.longest = Math.max(tally.longest, other.longest);
  tally.abandoned = Math.max(tally.abandoned, other.abandoned);
  if (other.outOfMemory) tally.outOfMemory ??= other.outOfMemory;
  tally.spun += other.spun;
  tally.threw += other.threw;
  if (other.samples) {
    tally.samples ??= [];
    addSamples(tally.samples, other.samples);
  }
  if (other.prefixes) addPrefixes(tally, other.prefixes);
  if (other.cut) {
    const first = tally.cut && tally.cut.index < other.cut.index ? tally.cut : other.cut;
    tally.cut = { ...first, count: (tally.cut?.count ?? 0) + other.cut.count };
  }
  for (const [key, vector] of other.outputs) keepOutputs(tally, key, vector);
  for (const [id, theirs] of other.claims) {
    const ours = claimTally(tally, id);
    ours.runs += theirs.runs;
    ours.tested ||= theirs.tested;
    ours.reached ||= theirs.reached;
    ours.unknown = firstOf(ours.unknown, theirs.unknown);
    ours.violation = better(ours.violation, theirs.violation);
    ours.worst = better(ours.worst, theirs.worst);
    for (const name of ["violatedBy", "tightBy"] as const) {
      for (const [adversary, count] of theirs[name]) add(ours[name], adversary, count);
    }
    for (const name of ["slacks", "values"] as const) {
      for (const [adversary, histogram] of theirs[name]) {
        for (const [bucket, count] of histogram) add(histogramOf(ours[name], adversary), bucket, count);
      }
    }
  }
}
