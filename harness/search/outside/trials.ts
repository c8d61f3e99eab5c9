// A few random runs, the same in every search, and the means to play one again under other conditions.
import { randomFor } from "../../model/basics/random.ts";
import type { Decisions } from "../../model/schedule.ts";
import type { Instance } from "../../run/instance.ts";
import { advance, retrace } from "../../run/play.ts";
import { Run } from "../../run/run.ts";
import { follow, lastPosition } from "../../run/tape.ts";
import { finish, isDue, type Task } from "../../run/task.ts";
import { stepKey } from "../determinism.ts";

/** Plays the run on, up to `limit` steps: uniformly for index 0, and otherwise in bursts of a random length. */
export function* playAtRandom(run: Run, index: number, limit: number, isOver = () => false): Task<void> {
  const random = randomFor(0, index, 4);
  const stay = index === 0 ? 0 : 1 - 1 / random.scale(64);
  const next = (): number => {
    const last = run.last?.process ?? -1;
    return run.isEnabled(last) && random.chance(stay) ? last : random.pick(run.enabled);
  };
  const player = { name: "trial", strategy: { next }, coins: random };
  while (run.status === "running" && run.steps < limit && !isOver()) {
    advance(run, player, run.steps + 1);
    if (isDue()) yield;
  }
}

/** Undefined if the plug-in breaks meanwhile. Saying so is left to the search, which can say where. */
export function aside<T>(action: () => T): T | undefined {
  const position = lastPosition();
  let result: T | undefined;
  try {
    result = action();
  } catch {
    result = undefined;
  }
  follow(position);
  return result;
}

export interface Trial {
  readonly decisions: Decisions;
  /** All that the steps did, and all that the oracles made of it. */
  readonly behaviour: string;
  /** Whether any step met a value that is an object. */
  readonly hasObjects: boolean;
}

/** On large values, a random trial ends once it has written down so many characters. */
const MOST_TEXT = 400_000;

/** Plays a schedule or, given a number, the random run of that index. Undefined as for `aside`. */
export function* playTrial(
  instance: Instance,
  what: Decisions | number,
  prepare?: (run: Run) => void,
): Task<Trial | undefined> {
  const position = lastPosition();
  try {
    const run = new Run(instance);
    const keys: string[] = [];
    let hasObjects = false;
    let room = MOST_TEXT;
    run.observer = (step) => {
      keys.push(stepKey(run, step));
      room -= keys[keys.length - 1].length;
      hasObjects ||= [step.response, step.before, step.operation.object.state].some(
        (one) => typeof one === "object" && one !== null,
      );
    };
    prepare?.(run);
    if (typeof what === "number")
      yield* playAtRandom(run, what, Math.min(instance.maxSteps, what === 0 ? 2000 : 300), () => room < 0);
    else yield* retrace(run, what);
    const marks = run.marks.map(({ violation, worst, reached }) => [
      violation?.at,
      worst?.value,
      worst?.bound,
      reached,
    ]);
    return { decisions: run.tape.copy(), behaviour: `${keys.join("\n")}\n${marks.join("\n")}`, hasObjects };
  } catch {
    return undefined;
  } finally {
    follow(position);
  }
}

/** The same without a pause, for a trial under a hook that no other search may meet. */
export const trial = (...given: Parameters<typeof playTrial>): Trial | undefined => finish(playTrial(...given));
