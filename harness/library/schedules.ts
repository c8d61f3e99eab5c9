import fc, { type Arbitrary, type Random, type Stream, type Value } from "fast-check";
import { type Algorithm, checkAlgorithm } from "../model/algorithm.ts";
import { compareLists, crash, formatSchedule, isCrash, parseSchedule, processOf, sizeOf } from "../model/schedule.ts";
import { driveNow } from "../run/driver.ts";
import type { Instance } from "../run/instance.ts";
import { takeIfPossible } from "../run/play.ts";
import { Run } from "../run/run.ts";
import { isDue, type Task } from "../run/task.ts";
import type { Arena } from "../search/campaign/arena.ts";
import { Sampler } from "../search/campaign/sampler.ts";
import { checkControls, planForOneInstance } from "../search/plan.ts";
import { editsOf } from "../search/shrink/edits.ts";
import { checkOptions, type Schedule, type SchedulesOptions } from "./options.ts";
import { adversariesFor } from "./searches.ts";

/** Fewest steps, then crashes, then switches. The decisions themselves break ties, so that shrinking ends. */
const weightOf = (decisions: Int32Array): number[] => [...sizeOf(decisions), ...decisions];

/** Makes a whole run of an edited schedule, if it ends within `limit` steps. */
function* completed(
  instance: Instance,
  draft: Int32Array,
  crashesRest: boolean,
  limit: number,
): Task<Int32Array | undefined> {
  const run = new Run(instance);
  for (let i = 0; run.status === "running" && run.steps <= limit; i++) {
    const last = run.last?.process ?? -1;
    if (i < draft.length) takeIfPossible(run, draft[i]);
    else if (crashesRest && run.enabled.length <= run.crashesLeft) run.crash(run.enabled[0]);
    else run.step(run.isEnabled(last) ? last : run.enabled[0], 0);
    if (isDue()) yield;
  }
  return run.status === "running" ? undefined : run.tape.copy();
}

/** Each way to crash one process right after one of its steps, or before its first. */
function* earlierCrashes(decisions: Int32Array): Generator<Int32Array> {
  for (const [at, decision] of decisions.entries())
    if (!isCrash(decision)) yield decisions.with(at, crash(processOf(decision)));
}

class Schedules extends fc.Arbitrary<Schedule> {
  private readonly arena: Arena;

  constructor(
    private readonly sampler: Sampler,
    private readonly watchdog: number | undefined,
  ) {
    super();
    this.arena = driveNow(sampler.arena(sampler.plan.space.home), watchdog);
    this.arena.instance.requireClaims();
  }

  generate(random: Random): Value<Schedule> {
    const { run, lasso } = driveNow(this.sampler.sample(random.nextInt(0, 2 ** 31 - 1), this.arena), this.watchdog);
    return this.valueFor(lasso?.prefix ?? run.tape.copy(), lasso?.loop);
  }

  canShrinkWithoutContext(value: unknown): value is Schedule {
    const { variant, params, schedule } = (value ?? {}) as Partial<Schedule>;
    const { instance } = this.arena;
    return (
      typeof schedule === "string" &&
      variant === instance.variant &&
      JSON.stringify(params) === JSON.stringify(instance.values)
    );
  }

  shrink(value: Schedule): Stream<Value<Schedule>> {
    return fc.stream(this.smaller(parseSchedule(`${value.schedule} ${value.loop ?? ""}`)));
  }

  /** Every schedule offered is that of a whole run, so a property never sees a state in which no run ends. */
  private *smaller(decisions: Int32Array): Generator<Value<Schedule>> {
    const { instance } = this.arena;
    const weight = weightOf(decisions);
    const offered = new Set<string>();
    for (const drafts of [editsOf(decisions, instance.procs), instance.crashes > 0 ? earlierCrashes(decisions) : []]) {
      for (const draft of drafts) {
        for (const crashesRest of instance.crashes > 0 ? [true, false] : [false]) {
          const whole = driveNow(completed(instance, draft, crashesRest, weight[0]), this.watchdog);
          if (whole === undefined || compareLists(weightOf(whole), weight) >= 0) continue;
          const smaller = this.valueFor(whole);
          if (!offered.has(smaller.value.schedule)) yield smaller;
          offered.add(smaller.value.schedule);
        }
      }
    }
  }

  private valueFor(prefix: Int32Array, loop?: Int32Array): Value<Schedule> {
    const { variant, values: params } = this.arena.instance;
    const schedule = formatSchedule(prefix);
    return new fc.Value({ variant, params, schedule, ...(loop && { loop: formatSchedule(loop) }) }, undefined);
  }
}

/** A fast-check arbitrary of the runs of one instance, as the adversaries play them. `runSchedule` follows one. */
export function schedules(algorithm: Algorithm, options: SchedulesOptions = {}): Arbitrary<Schedule> {
  checkOptions("schedules", options);
  checkControls(options);
  const adversaries = adversariesFor(checkAlgorithm(algorithm), options.adversary);
  // fast-check draws the number of the run, so its seed alone decides.
  const plan = planForOneInstance("schedules", algorithm, { ...options, seed: 0 }, adversaries);
  return new Schedules(new Sampler(plan), options.watchdog);
}
