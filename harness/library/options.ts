// The options of the library's functions. They are spelt out here, apart from the searches' own, because they
// stay supported and because their declarations must need neither Node's types nor the DOM's.
import type { Adversary } from "../model/adversary.ts";
import { checkKeys, UsageError } from "../model/basics/errors.ts";
import type { ParamValue, ParamValues } from "../model/params.ts";

interface Watched {
  /** Seconds that a process may compute without taking a step: 10 unless given. */
  readonly watchdog?: number;
}

interface OneInstance extends Watched {
  readonly variant?: string;
  /** Those left out take their defaults. */
  readonly params?: ParamValues;
}

interface Limited {
  /** The longest run, in steps. A run that gets there makes the result inconclusive. */
  readonly maxSteps?: number;
}

interface Search extends OneInstance, Limited {
  /** Checks this claim alone. */
  readonly claim?: string;
  /** The time budget. */
  readonly seconds?: number;
  /** Seconds to spend on minimizing each violation: 5 unless given. */
  readonly shrinkSeconds?: number;
  /** An AbortSignal. It stops the search early; what was found is still returned. */
  readonly signal?: { readonly aborted: boolean };
}

interface Adversaries {
  /** A built-in name or your own, or several. A mix of all that apply unless given. */
  readonly adversary?: string | Adversary | readonly (string | Adversary)[];
  /** The adversaries' own options, such as `depth`. */
  readonly adversaryOptions?: Readonly<Record<string, number>>;
}

export interface WorstOptions extends Search {
  /** Random unless given. */
  readonly seed?: number;
  /** Plays exactly so many runs, so that the result depends on the seed alone. */
  readonly runs?: number;
}

export interface CampaignOptions extends Omit<WorstOptions, "params">, Adversaries {
  /** With none, or with a range, instances are generated. */
  readonly params?: Readonly<Record<string, ParamValue | { readonly from: number; readonly to: number }>>;
  /** Without `runs`, sampling stops soon after a violation unless this is set. */
  readonly keepGoing?: boolean;
  /** A limit on solving the instance for the adversary `optimal`, as for `explore`. */
  readonly maxStates?: number;
  /** In megabytes, for the whole process. */
  readonly maxMemory?: number;
}

export interface ExploreOptions extends Search {
  readonly maxStates?: number;
  /** The threads that a large search may use: all cores unless given. */
  readonly workers?: number;
  /** In megabytes, for the whole process. */
  readonly maxMemory?: number;
  /** The partial-order reduction; on unless false. */
  readonly reduce?: boolean;
  /** The capture of local states; on unless false. Without it, they are told apart by their histories. */
  readonly capture?: boolean;
}

/** A schedule and its instance. A `Finding` will do, given its result's variant. */
export interface Schedule extends OneInstance {
  /** Run-length encoded: `p0*9 crash:p1 p2=1`. */
  readonly schedule: string;
  /** For a livelock, the decisions that repeat for ever after `schedule`. */
  readonly loop?: string;
}

export interface SchedulesOptions extends OneInstance, Limited, Adversaries {}

type Names<Options> = Readonly<Record<keyof Options, true>>;

const ONE_INSTANCE = { variant: true, params: true, watchdog: true } as const;
const SEARCH = {
  ...ONE_INSTANCE,
  maxSteps: true,
  claim: true,
  seconds: true,
  shrinkSeconds: true,
  signal: true,
} as const;
const ADVERSARIES = { adversary: true, adversaryOptions: true } as const;
const WORST = { ...SEARCH, seed: true, runs: true } as const;
const SCHEDULE = { ...ONE_INSTANCE, schedule: true, loop: true } as const satisfies Names<Schedule>;

const NAMES = {
  campaign: {
    ...WORST,
    ...ADVERSARIES,
    keepGoing: true,
    maxStates: true,
    maxMemory: true,
  } satisfies Names<CampaignOptions>,
  explore: {
    ...SEARCH,
    maxStates: true,
    maxMemory: true,
    reduce: true,
    capture: true,
    workers: true,
  } satisfies Names<ExploreOptions>,
  worst: WORST satisfies Names<WorstOptions>,
  schedules: { ...ONE_INSTANCE, ...ADVERSARIES, maxSteps: true } satisfies Names<SchedulesOptions>,
  replay: SCHEDULE,
  runSchedule: SCHEDULE,
};

/** What a finding has besides its schedule. */
const OF_FINDING = ["kind", "claim", "steps", "cycle", "message", "value", "bound", "shortest"];

/** @internal An option that is ignored, such as `procs` outside `params`, would check something else than was meant. */
export function checkOptions(command: keyof typeof NAMES, options: unknown): void {
  const isObject = (value: unknown): value is object =>
    typeof value === "object" && value !== null && !Array.isArray(value);
  if (!isObject(options)) throw new UsageError(`The options of ${command} must be an object.`);
  const { params = {}, schedule, loop = "" } = options as Partial<Schedule>;
  const loose = ["procs", "crashes"].find((name) => name in options);
  if (loose || !isObject(params))
    throw new UsageError(`Parameters go in an object of their own: { params: { ${loose ?? "procs"}: 2 } }.`);
  const takesSchedule = NAMES[command] === SCHEDULE;
  const isFinding = takesSchedule && "kind" in options;
  checkKeys(`option of ${command}:`, options, [...Object.keys(NAMES[command]), ...(isFinding ? OF_FINDING : [])]);
  if (takesSchedule && (typeof schedule !== "string" || typeof loop !== "string"))
    throw new UsageError(`${command} needs a schedule as text, such as { schedule: "p0 p1*2" }.`);
}
