import type { Algorithm, Variant } from "../../model/algorithm.ts";
import { isPlanted, mustPass } from "../../model/algorithm.ts";
import type { ParamValues } from "../../model/params.ts";
import type { Finding } from "../../model/result.ts";
import { drive } from "../../run/driver.ts";
import { Instance } from "../../run/instance.ts";
import type { Task } from "../../run/task.ts";
import type { Arena } from "../campaign/arena.ts";
import { type Sample, Sampler } from "../campaign/sampler.ts";
import { runExplore } from "../explore/explore.ts";
import { type Controls, Plan, type Settings } from "../plan.ts";
import { controlOf, type Probe, type Prober } from "./scoreboard-controls.ts";
import { basisOf, isUnbounded, NOT_CHECKED, type Row, rowOf, type Search } from "./scoreboard-rows.ts";
import { briefCampaign, type Quota, violationsOf } from "./survey.ts";
import type { Contestant } from "./sweep-grid.ts";

/** Every budget is counted in steps, runs or states, so that no verdict depends on the clock. */
const CONFIRM: Quota = { steps: 200_000, least: 128, most: 2000 };
/** Far more than any built-in variant needs: it is spent only on one that does not fail. */
const REFUTE: Quota = { steps: 100_000_000, least: 0, most: 2_000_000, stopsAtViolation: true };
const MOST_STATES = 5_000_000;
/** Less than a campaign's, since there are a hundred counterexamples to minimize. Few read those of planted bugs. */
const SHRINK_SECONDS = { usual: 0.2, planted: 0.02 };
/** Generated instances that are looked through for one that makes a claim. The first blocks are the smallest. */
const BLOCKS = { from: 16, to: 1000 };

export interface CheckOptions extends Controls {
  readonly seed: number;
  /** A default variant is sampled for at least so long. */
  readonly seconds?: number;
  /** In each campaign, in place of the usual budget. Another variant still stops at its violation. */
  readonly runs?: number;
}

/** One variant of one algorithm, to be checked. */
export interface Trial extends Contestant {
  readonly variant: string;
  /** Stored schedules to replay first. */
  readonly known?: readonly Finding[];
}

/** All that was done for a trial. It is plain data. */
export interface Check {
  readonly rows: readonly Row[];
  readonly searches: readonly Search[];
}

/** Counts, for each claim, the runs in which it was made: many instances lack a claim, or a bound for it. */
class CountingSampler extends Sampler {
  readonly counts = new Map<string, number>();
  private counted = 0;

  override *sample(index: number, elsewhere?: Arena): Task<Sample> {
    const sample = yield* super.sample(index, elsewhere);
    if (elsewhere || index < this.counted) return sample;
    this.counted = index + 1;
    sample.arena.instance.claims.forEach(({ id, rule }, i) => {
      if (!rule.direction || rule.chance || Number.isFinite(sample.run.marks[i].worst?.bound))
        this.counts.set(id, (this.counts.get(id) ?? 0) + 1);
    });
    return sample;
  }
}

/** A generated instance on which a campaign would test the claim: it is made there, and a total has a bound. */
function* instanceFor(plan: Plan, id: string): Task<ParamValues | undefined> {
  const declared = plan.algorithm.claims.filter((claim) => claim.id === id);
  let unbounded = 0;
  for (let block = BLOCKS.from; block < BLOCKS.to; block++) {
    const { values, params } = plan.instance(plan.space.at(plan.seed, block));
    const rule = declared.find(({ when }) => when?.(params) ?? true)?.(params);
    if (rule?.reachability?.exhaustiveOnly) return undefined;
    if (rule && (rule.chance || rule.total?.bound !== Infinity)) return values;
    if (rule && ++unbounded > BLOCKS.to / 4) return undefined;
    yield;
  }
  return undefined;
}

export const exploredInstances = ({ exhaustive, scoreboard }: Algorithm): ParamValues[] => [
  ...(exhaustive ? [exhaustive] : []),
  ...(scoreboard?.explore ?? []),
];

/** Repeats a search of `confirm` on a wrong variant. Only the verdict is wanted, so nothing is minimized. */
export function proberFor(adversaries: Trial["adversaries"], options: CheckOptions): Prober {
  return async (algorithm, variant, claim, { command, params }) => {
    const declared = algorithm.claims.filter(({ id }) => id === claim);
    const values = params && new Instance(algorithm, variant, params as ParamValues).params;
    if (values && declared.length > 0 && !declared.some(({ when }) => when?.(values) ?? true)) return undefined;
    const examiner = new Examiner({ algorithm, adversaries, variant }, { ...options, shrinkSeconds: 0.001 });
    if (command === "explore") await examiner.explore({ params, claim }, true);
    else await examiner.sample({ params, claim }, { ...CONFIRM, stopsAtViolation: true });
    return examiner.searches[0]?.result;
  };
}

class Examiner {
  readonly searches: Search[] = [];
  private readonly controls: Controls;

  constructor(
    private readonly trial: Trial,
    private readonly options: CheckOptions,
  ) {
    const {
      signal,
      watchdog,
      onProgress,
      onViolation,
      shrinkSeconds = SHRINK_SECONDS[isPlanted(trial.algorithm, trial.variant) ? "planted" : "usual"],
    } = options;
    this.controls = { signal, watchdog, onProgress, onViolation, shrinkSeconds };
  }

  /** Every claim, on the small instance and on generated ones. One that few instances make gets one of those too. */
  async confirm(): Promise<string[]> {
    const { algorithm, variant } = this.trial;
    const { seconds, signal, watchdog } = this.options;
    const own = algorithm.variants?.[variant]?.params;
    for (const params of own ? [own] : exploredInstances(algorithm)) await this.explore({ params });
    await this.sample({}, { ...CONFIRM, seconds });
    for (const params of algorithm.scoreboard?.sample ?? []) await this.sample({ params }, CONFIRM);
    const ids = [...new Set(algorithm.claims.map(({ id }) => id))];
    for (const id of ids) {
      const row = this.row(id);
      const isTotal = isUnbounded(row) && this.ruleOf(id)?.total;
      if (signal?.aborted || !(row.method === NOT_CHECKED || isTotal)) continue;
      const params = await drive(instanceFor(this.plan({}), id), watchdog);
      if (params) await this.sample({ params }, { ...CONFIRM, seconds: seconds && seconds / 4 });
    }
    // A claim may belong to a variant alone. Any other that no search got to keeps its row, as inconclusive.
    const named = Object.values(algorithm.variants ?? {}).map(({ violates }) => violates);
    const isForeign = (id: string): boolean =>
      named.includes(id) && !signal?.aborted && !this.ruleOf(id) && this.row(id).method === NOT_CHECKED;
    const made = ids.filter((id) => !isForeign(id));
    // The claims that every algorithm makes, such as no-throw, are in a result only when they are violated.
    return [...new Set([...made, ...this.searches.flatMap(({ result }) => result.claims.map(({ id }) => id))])];
  }

  /** The one claim that a variant must violate. Nothing is expected of its others, so they are not checked. */
  async refute(): Promise<string[]> {
    const { algorithm, variant } = this.trial;
    const { violates: claim, params = algorithm.exhaustive } = (
      algorithm.variants as Record<string, Required<Variant>>
    )[variant];
    // Only exploring can show that no run gets somewhere.
    if (this.ruleOf(claim)?.reachability) await this.explore({ params, claim });
    else await this.sample({ claim }, { ...REFUTE, seconds: this.options.seconds });
    return [claim];
  }

  /** A row that passes, as it should, also gets its control. */
  async controlledRow(id: string): Promise<Row> {
    const row = this.row(id);
    if (row.verdict !== "pass" || row.expected !== "pass") return row;
    const { algorithm, adversaries } = this.trial;
    if (isUnbounded(row))
      return { ...row, weak: algorithm.scoreboard?.weak?.[id] ?? "it has no bound here, so it is only measured" };
    const cheapestFirst = basisOf(id, this.searches).toSorted((a, b) => a.result.steps - b.result.steps);
    const probes = cheapestFirst.map(({ settings: { params }, result }): Probe => {
      return { command: result.command === "explore" ? "explore" : "campaign", params };
    });
    const found = await controlOf(algorithm, id, probes, proberFor(adversaries, this.options));
    return !found.control && this.options.signal?.aborted ? { ...row, weak: "interrupted" } : { ...row, ...found };
  }

  private row(id: string): Row {
    return rowOf(this.trial.algorithm, this.trial.variant, id, this.searches);
  }

  private plan(settings: Settings): Plan {
    const { algorithm, adversaries, variant } = this.trial;
    return new Plan(algorithm, adversaries, { ...settings, variant, seed: this.options.seed });
  }

  private ruleOf(id: string) {
    const plan = this.plan({});
    const { claims } = plan.instance(plan.space.home);
    return claims.find((claim) => claim.id === id)?.rule;
  }

  async explore(settings: Settings, stopsAtViolation = false): Promise<void> {
    if (this.options.signal?.aborted) return;
    const result = await runExplore(this.plan(settings), {
      ...this.controls,
      maxStates: MOST_STATES,
      stopsAtViolation,
    });
    this.searches.push({ settings, result: violationsOf(result) });
  }

  async sample(settings: Settings, usual: Quota): Promise<void> {
    const { signal, runs } = this.options;
    if (signal?.aborted) return;
    const sampler = new CountingSampler(this.plan(settings));
    const quota = runs === undefined ? usual : { ...usual, least: runs, most: runs };
    const known = this.trial.known?.filter(({ claim }) => claim === (settings.claim ?? claim));
    const result = await briefCampaign(sampler, { ...this.controls, known }, quota);
    this.searches.push({ settings, result, counts: sampler.counts });
  }
}

/** The rows of one variant. After an interruption, those that are left are inconclusive. */
export async function checkTrial(trial: Trial, options: CheckOptions): Promise<Check> {
  const examiner = new Examiner(trial, options);
  const ids = await (mustPass(trial.algorithm, trial.variant) ? examiner.confirm() : examiner.refute());
  const rows: Row[] = [];
  for (const id of ids) rows.push(await examiner.controlledRow(id));
  return { rows, searches: examiner.searches };
}
