// harness/search/estimates/: what a campaign can say of probabilities and expectations: sums, confidence intervals, and
// the solved instance that `optimal` plays.
// May import: model, run, search, search/explore.
import type { ParamValues } from "../../model/params.ts";
import { compareLists } from "../../model/schedule.ts";
import type { Instance } from "../../run/instance.ts";
import type { Run } from "../../run/run.ts";
import { outcomeOf } from "../explore/chance/outcome.ts";
import { sizeOfInstance } from "../instances.ts";

/** The runs of one adversary. All are whole numbers, so the order of the runs makes no difference. */
export interface Sums {
  readonly adversary: string;
  runs: number;
  /** Those of them that were stopped before they showed whether they have the event. */
  open: number;
  sum: number;
  squares: number;
}

/** A value and its bound belong to one instance, so each has its own sums. */
export interface InstanceSample {
  readonly claim: string;
  readonly params: ParamValues;
  readonly isHome: boolean;
  readonly sums: Sums[];
}

/** For each claim, the home instance and the smallest others are kept, whatever the order in which they come. */
export const MOST_INSTANCES = 32;

const keys = new WeakMap<ParamValues, string>();

function keyOf(params: ParamValues): string {
  if (!keys.has(params)) keys.set(params, JSON.stringify(params));
  return keys.get(params) as string;
}

function compare(a: InstanceSample, b: InstanceSample): number {
  const bySize =
    Number(b.isHome) - Number(a.isHome) || compareLists(sizeOfInstance(a.params), sizeOfInstance(b.params));
  return bySize || (keyOf(a.params) < keyOf(b.params) ? -1 : 1);
}

/** Undefined for an instance that is not kept. */
function sampleFor(
  samples: InstanceSample[],
  { claim, params, isHome }: Omit<InstanceSample, "sums">,
): Sums[] | undefined {
  const key = keyOf(params);
  const known = samples.find((sample) => sample.claim === claim && keyOf(sample.params) === key);
  if (known) return known.sums;
  const fresh = { claim, params, isHome, sums: [] };
  const last = samples.filter((sample) => sample.claim === claim)[MOST_INSTANCES - 1];
  if (last && compare(last, fresh) < 0) return undefined;
  if (last) samples.splice(samples.indexOf(last), 1);
  samples.push(fresh);
  samples.sort((a, b) => (a.claim === b.claim ? compare(a, b) : a.claim < b.claim ? -1 : 1));
  return fresh.sums;
}

function add(all: Sums[] | undefined, more: Sums): void {
  const known = all?.find(({ adversary }) => adversary === more.adversary);
  if (known) for (const field of ["runs", "open", "sum", "squares"] as const) known[field] += more[field];
  else {
    all?.push({ ...more });
    all?.sort((a, b) => (a.adversary < b.adversary ? -1 : 1));
  }
}

export const hasChances = ({ claims }: Instance): boolean => claims.some(({ rule }) => rule.chance);

/** `isStopped` says that the run was ended at a cycle, which its adversary might have left again. */
export function addRun(
  samples: InstanceSample[],
  run: Run,
  adversary: string,
  isHome: boolean,
  isStopped: boolean,
): void {
  const { claims, values: params } = run.instance;
  claims.forEach(({ id: claim, rule: { chance } }, i) => {
    if (chance === undefined) return;
    const value = isStopped && chance.of === "probability" ? undefined : outcomeOf(run, i);
    const sum = value ?? 0;
    add(sampleFor(samples, { claim, params, isHome }), {
      adversary,
      runs: 1,
      open: Number(value === undefined),
      sum,
      squares: sum * sum,
    });
  });
}

/** A run that was given up. Long runs are the likeliest to be, so leaving it out would bias the others. */
export function addAbandoned(samples: InstanceSample[], instance: Instance, adversary: string, isHome: boolean): void {
  const sums = { adversary, runs: 1, open: 1, sum: 0, squares: 0 };
  for (const { id: claim, rule } of instance.claims)
    if (rule.chance) add(sampleFor(samples, { claim, params: instance.values, isHome }), sums);
}

export function addSamples(samples: InstanceSample[], others: readonly InstanceSample[]): void {
  for (const other of others) for (const sums of other.sums) add(sampleFor(samples, other), sums);
}
