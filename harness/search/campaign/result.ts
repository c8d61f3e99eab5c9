import { LIMITS } from "../../model/basics/limits.ts";
import type { ParamValues } from "../../model/params.ts";
import { type ClaimResult, type Distribution, type Finding, overallVerdict, type Result } from "../../model/result.ts";
import { compareLists, formatSchedule } from "../../model/schedule.ts";
import { equal } from "../../model/values/values.ts";
import { Deadline } from "../../run/deadline.ts";
import { plural } from "../../run/describe.ts";
import type { CheckedClaim } from "../../run/instance.ts";
import { isWorse, slackOf } from "../../run/marks.ts";
import type { Task } from "../../run/task.ts";
import { estimated, withEstimates } from "../estimates/estimated.ts";
import {
  cutFindingOf,
  examine,
  findingInTime,
  Herald,
  type RawFinding,
  rawFindingOf,
  unrepeatable,
} from "../finding.ts";
import { sizeOfInstance } from "../instances.ts";
import type { Plan, Timed } from "../plan.ts";
import { concluded, lateNotes, THROWS_LEFT_OUT, verdictOn, worseOf } from "../verdict.ts";
import type { Sampler } from "./sampler.ts";
import { smallestViolation } from "./smallest-violation.ts";
import { type Candidate, type ClaimTally, claimTally, type Tally } from "./tally.ts";

/** The runs of a campaign, before anything is minimized. */
export interface Sampled {
  readonly tally: Tally;
  /** What the stored schedules show. */
  readonly known: readonly RawFinding[];
  /** Why sampling ended before its budget did. */
  readonly shortfall: string | undefined;
  /** In the time of `clock.now`. */
  readonly started: number;
}

/** What a candidate's run showed: as it was kept, or played again from its schedule or else from its index. */
function* materialize(
  sampler: Sampler,
  claim: string,
  { index, params, schedule, loop, shown }: Candidate,
  deadline: Deadline,
): Task<RawFinding | undefined> {
  if (shown) return { ...shown, instance: sampler.plan.instance(params) };
  if (schedule !== undefined) return yield* examine(sampler.plan.instance(params), { claim, schedule, loop });
  const sample = yield* deadline.within("shrinking", sampler.sample(index));
  return sample && rawFindingOf(sample.run, claim, sample.lasso);
}

/** The candidate that becomes a claim's finding, if one does. */
function notable({ violation, worst }: ClaimTally): Candidate | undefined {
  return violation ?? (worst !== undefined && worst.value === worst.bound ? worst : undefined);
}

/** Schedules past this many characters in all are left out, and merging plays their runs again from the index. */
const MOST_TEXT = LIMITS.fileBytes / 4;

/** Gives each run that merging may turn into a finding its schedule, for the result file of a shard. */
export function* spellOut(sampler: Sampler, tally: Tally, deadline = new Deadline()): Task<void> {
  let room = MOST_TEXT;
  for (const [id, claim] of tally.claims) {
    const candidate = notable(claim);
    const raw = candidate && (yield* materialize(sampler, id, candidate, deadline));
    const schedule = raw && formatSchedule(raw.prefix);
    if (!candidate || schedule === undefined || schedule.length > room) continue;
    Object.assign(candidate, { schedule, loop: raw?.loop && formatSchedule(raw.loop) });
    room -= schedule.length;
  }
}

function shortfallOf({ cut, abandoned, longest, runs, prefixes }: Tally): string | undefined {
  if (cut) return `${plural(cut.count, "run")} hit the limit of ${plural(cut.steps, "step")} (--max-steps)`;
  // Giving up a run of the usual length is like not starting it. A far longer one may be a run that never ends.
  if (abandoned > 4 * longest && prefixes === undefined)
    return `--time ran out in a run of over ${plural(abandoned, "step")}`;
  return runs === 0 ? "no run was played" : undefined;
}

/** What the verdicts rest on, where that is not whole runs. */
function notesOn({ prefixes, spun, threw }: Tally): (string | false | undefined)[] {
  const { runs = 0, shortest = 0, longest = 0 } = prefixes ?? {};
  const lengths = `${shortest < longest ? `${shortest.toLocaleString("en")} to ` : ""}${plural(longest, "step")}`;
  return [
    prefixes &&
      `${plural(runs, "run")} did not end, and still made progress: the verdicts are on prefixes of ${lengths}.`,
    spun > 0 &&
      `In ${plural(spun, "run")} the live processes spin for ever, which violates no claim. deadlockFree() would rule it out.`,
    threw > 0 && THROWS_LEFT_OUT,
  ];
}

/** The first run that was cut, as it was played. */
function* cutFinding(sampler: Sampler, { index }: NonNullable<Tally["cut"]>): Task<Finding[]> {
  const { run } = yield* sampler.sample(index);
  const finding = cutFindingOf(run);
  return finding && finding.schedule.length < MOST_TEXT ? [finding] : [];
}

const sorted = <Key extends string | number, Value>(map: ReadonlyMap<Key, Value>): [Key, Value][] =>
  [...map].sort(([a], [b]) => (a < b ? -1 : 1));

function distributionOf({ slacks, values, worst }: ClaimTally): Distribution | undefined {
  const of = worst?.bound === undefined ? "value" : "slack";
  const histograms = sorted(of === "slack" ? slacks : values);
  return histograms.length === 0
    ? undefined
    : { of, byAdversary: Object.fromEntries(histograms.map(([name, counts]) => [name, sorted(counts)])) };
}

/** Of the stored schedules: the smallest violation of the claim, or else a witness that beats what sampling found. */
function fromCorpus(
  plan: Plan,
  known: readonly RawFinding[],
  id: string,
  { violation, worst }: ClaimTally,
): RawFinding | undefined {
  if (violation) return undefined;
  const own = known.filter(({ claim }) => claim === id);
  const [smallest] = own
    .filter(({ kind }) => kind === "violation")
    .sort((a, b) => compareLists(sizeOfInstance(a.instance.values), sizeOfInstance(b.instance.values)));
  if (smallest) return smallest;
  return own.find(({ instance, measured }) => {
    const { direction } = instance.claims[instance.claimIndex(id)].rule;
    if (!measured || slackOf(direction, measured.value, measured.bound) !== 0 || !plan.space.isHome(instance.values))
      return false;
    if (worst === undefined || !plan.space.isHome(worst.params)) return true;
    return isWorse(direction, measured.value, measured.bound, {
      value: worst.value as number,
      bound: worst.bound ?? Infinity,
    });
  });
}

interface Settled {
  readonly result: ClaimResult;
  readonly params?: ParamValues;
  readonly finding?: Finding;
}

/** For a claim that is solved or estimated, and so rests on no one run. */
function settleByChance(
  claim: CheckedClaim,
  { plan, solved }: Sampler,
  tally: Tally,
  shortfall: string | undefined,
): Settled | undefined {
  const totals = distributionOf(claimTally(tally, claim.id));
  const sampled = claim.rule.chance && estimated(plan, claim, tally.samples ?? [], totals, shortfall);
  if (solved?.result.id !== claim.id) return sampled;
  return {
    result: sampled ? withEstimates(solved.result, sampled.result) : solved.result,
    finding: solved.findings[0],
  };
}

/** Empty for a claim that is not shown. A raw finding is a violation that came to light only now. */
function* settle(
  id: string,
  sampler: Sampler,
  { tally, known }: Sampled,
  shortfall: string | undefined,
  controls: Timed,
): Task<Settled[] | RawFinding> {
  const { plan } = sampler;
  const evidence = claimTally(tally, id);
  const madeAt = tally.samples?.find(({ claim }) => claim === id) ?? evidence.violation ?? evidence.worst;
  const byChance = settleByChance(describeClaim(plan, id, madeAt?.params), sampler, tally, shortfall);
  if (byChance) return [byChance];
  // Once anything is violated, that a bound can be met is beside the point.
  const isBroken =
    known.some(({ kind }) => kind === "violation") || [...tally.claims.values()].some((claim) => claim.violation);
  const stored = fromCorpus(plan, isBroken ? known.filter(({ kind }) => kind === "violation") : known, id, evidence);
  const candidate = isBroken ? evidence.violation : notable(evidence);
  let raw =
    stored ??
    (candidate && (yield* materialize(sampler, id, candidate, isBroken ? new Deadline() : controls.deadline)));
  if (evidence.violation && raw?.kind !== "violation") throw unrepeatable(plan.instance(evidence.violation.params), id);
  if (raw && stored?.kind !== "witness") {
    const { kind } = raw;
    raw = yield* smallestViolation(raw, sampler, controls);
    if (raw.kind !== kind) {
      new Herald(controls).tell(raw);
      return { ...raw, foundBy: "shrinking" };
    }
  }
  const finding = raw && (yield* findingInTime(raw, controls.deadline));

  const violation = finding?.kind === "violation" ? { cause: raw?.cause, message: finding.message } : undefined;
  // Among generated instances, only the finding's own value goes with the instance that is shown.
  const params = finding?.params ?? evidence.worst?.params;
  const claim = describeClaim(plan, id, params);
  const worst =
    finding && (stored || plan.space.generated) ? finding : worseOf(claim.rule.direction, evidence.worst, finding);
  const counts = stored
    ? new Map([[stored.foundBy ?? "corpus", 1]])
    : violation
      ? evidence.violatedBy
      : finding && evidence.tightBy;
  const distribution = distributionOf(evidence);
  // An implicit claim is judged by every run, but tallied only where it is violated.
  const runs = claim.implicit ? tally.runs : evidence.runs;
  return verdictOn(claim, { ...evidence, runs, violation, worst, shortfall, exhaustive: false }).map((result) => ({
    result: {
      ...result,
      ...(counts && { foundBy: Object.fromEntries(sorted(counts)) }),
      ...(distribution && { distribution }),
    },
    params,
    finding,
  }));
}

/** Claims may share an id across instances, so the one that applies to the instance shown is the one described. */
function describeClaim(plan: Plan, id: string, params: ParamValues | undefined): CheckedClaim {
  const instance = plan.instance(params ?? plan.space.home);
  const applied = instance.claims[instance.claimIndex(id)];
  if (applied) return applied;
  const declared = plan.algorithm.claims.find((claim) => claim.id === id) as Plan["algorithm"]["claims"][number];
  return { id, source: declared.source, says: declared.says, rule: declared(instance.params) };
}

/** Turns a tally into a result: minimizes one finding for each claim that has one, and gives the verdicts. */
export function* resultOf(sampler: Sampler, sampled: Sampled, controls: Timed): Task<Omit<Result, "seconds">> {
  const { plan } = sampler;
  const { tally, known } = sampled;
  yield* sampler.prepare(controls);
  const { deadline } = controls;
  const warnings = yield* sampler.checkup.endBy(controls);
  // The runs of optimal only illustrate a solution, so one that is cut takes nothing from the verdict.
  const isIllustration = sampler.solved?.solution !== undefined;
  const spent =
    (isIllustration ? undefined : shortfallOf(tally)) ?? (sampled.shortfall ? undefined : sampler.checkup.shortfall);
  const cut = isIllustration ? undefined : tally.cut;
  const shortfall = sampled.shortfall ?? spent;
  const atHome = plan.instance(plan.space.home).claims.map(({ id }) => id);
  const met = new Set([...atHome, ...tally.claims.keys(), ...known.map(({ claim }) => claim), plan.claim]);
  const settled: Settled[] = [];
  for (const id of new Set([...plan.algorithm.claims.map((claim) => claim.id), ...atHome])) {
    const outcome = met.has(id) ? yield* settle(id, sampler, sampled, shortfall, controls) : [];
    if (!Array.isArray(outcome)) return yield* resultOf(sampler, { ...sampled, known: [...known, outcome] }, controls);
    settled.push(...outcome);
  }

  const findings = settled.flatMap(({ finding }) => finding ?? []);
  const violations = findings.filter(({ kind }) => kind === "violation");
  const expected = violations.find(({ claim }) => claim === plan.algorithm.variants?.[plan.variant]?.violates);
  const [smallest] = violations.toSorted((a, b) => compareLists(sizeOfInstance(a.params), sizeOfInstance(b.params)));
  const params =
    (expected ?? smallest ?? findings.find((f) => plan.space.isHome(f.params)) ?? findings[0])?.params ??
    plan.space.home;
  const claims = settled.map(({ result, params: own }) =>
    own && !equal(own, params) ? { ...result, params: own } : result,
  );
  const result: Omit<Result, "seconds"> = {
    command: "campaign",
    algorithm: plan.algorithm.name,
    variant: plan.variant,
    params,
    adversary: plan.adversary,
    seed: plan.seed,
    runs: tally.runs,
    steps: tally.steps,
    verdict: overallVerdict(claims, shortfall),
    claims,
    findings:
      cut && violations.length === 0
        ? [...findings, ...((yield* deadline.within("shrinking", cutFinding(sampler, cut))) ?? [])]
        : findings,
    notes: [
      sampled.shortfall && `Cut short: ${sampled.shortfall}.`,
      spent && `Budget spent: ${spent}.`,
      cut?.hint,
      isIllustration &&
        tally.cut &&
        `${plural(tally.cut.count, "run")} did not end, and the average is of what was played.`,
      ...(violations.length === 0 ? notesOn(tally) : []),
      ...warnings,
      ...lateNotes(findings, deadline),
    ].filter((note) => typeof note === "string"),
    ...(tally.prefixes && { prefixes: tally.prefixes }),
    generated: plan.space.generated,
    ...(tally.outputs.size > 0 && {
      outputs: sorted(tally.outputs).map(([, vector]) => vector),
      outputsAt: plan.space.home,
    }),
  };
  return concluded(result, plan);
}
