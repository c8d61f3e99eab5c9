import { randomFor } from "../../model/basics/random.ts";
import type { ParamValues } from "../../model/params.ts";
import { WaitWatch } from "../../run/cycles/wait-watch.ts";
import type { Instance } from "../../run/instance.ts";
import type { Player } from "../../run/play.ts";
import { play } from "../../run/play.ts";
import { Run } from "../../run/run.ts";
import type { Tape } from "../../run/tape.ts";
import type { Task } from "../../run/task.ts";
import { Transcript } from "../determinism.ts";
import { sizeOfInstance } from "../instances.ts";
import type { Plan } from "../plan.ts";
/** An instance, with what a few random runs of it showed. */
export interface Arena {
  readonly instance: Instance;
  readonly maxSteps: number;
  readonly horizon: number;
  /** Whether a process was seen to wait by spinning. Runs are then watched for that from their first step. */
  readonly spins: boolean;
  /** Whether its runs seem never to end, and no limit was given. Most are then cut early. */
  readonly isEndless: boolean;
  /** Whether several adversaries take turns. One that was asked for alone has its way to the end of every run. */
  readonly isMixed: boolean;
  readonly isHome: boolean;
  readonly size: readonly number[];
}

const PILOT_STEPS = 500_000;
/** The steps that are played twice, and watched for spinning. */
const CHECKED_STEPS = 5000;
/** A uniformly random run of a small instance can miss a wait, so so many steps go to runs in bursts. */
const BURSTY_STEPS = 600;

function randomPlayer(run: Run, index: number, stay: number): Player {
  const random = randomFor(0, index);
  const next = (): number => {
    const last = run.last?.process ?? -1;
    return stay > 0 && run.isEnabled(last) && random.chance(stay) ? last : random.pick(run.enabled);
  };
  return { name: "pilot", strategy: { next }, coins: random };
}

function* spinsInBursts(instance: Instance, tape: Tape): Task<boolean> {
  for (let index = 1, steps = 0; steps < BURSTY_STEPS && index <= 12; index++) {
    const run = new Run(instance, tape);
    const waits = new WaitWatch(run);
    run.observer = (step) => waits.record(step);
    yield* play(run, randomPlayer(run, index, index % 2 === 0 ? 0.9 : 0.7), BURSTY_STEPS);
    if (waits.hasParked) return true;
    steps += run.steps;
  }
  return false;
}

export function* arenaOf(
  plan: Plan,
  values: ParamValues,
  tape: Tape,
  onPilot: (run: Run | undefined) => void,
): Task<Arena> {
  const instance = plan.instance(values);
  const maxSteps = plan.maxSteps(instance);
  const run = new Run(instance, tape);
  onPilot(run);
  const player = randomPlayer(run, 0, 0);
  const transcript = new Transcript(run);
  const waits = new WaitWatch(run);
  run.observer = (step) => {
    transcript.record(step);
    waits.record(step);
  };
  yield* play(run, player, Math.min(maxSteps, CHECKED_STEPS));
  run.observer = waits.hasParked ? (step) => waits.record(step) : undefined;
  yield* play(run, player, Math.min(maxSteps, PILOT_STEPS));
  yield* transcript.check();
  // A pilot that never ends says nothing of how long a run is.
  const isCut = run.status === "running" && maxSteps <= PILOT_STEPS;
  const horizon = Math.max(1, isCut ? Math.min(maxSteps, 256) : run.steps);
  const isEndless = isCut && plan.settings.maxSteps === undefined && plan.algorithm.maxSteps === undefined;
  onPilot(undefined);
  const mayPark = instance.nonBlockingClaims.length === 0 && horizon < BURSTY_STEPS;
  return {
    instance,
    maxSteps,
    horizon,
    spins: waits.hasParked || (mayPark && (yield* spinsInBursts(instance, tape))),
    isEndless,
    isMixed: plan.contenders.length > 1,
    isHome: plan.space.isHome(values),
    size: sizeOfInstance(values),
  };
}
