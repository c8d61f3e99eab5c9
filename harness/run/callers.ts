// Which processes call operations. The steps that come before a first call do not show whether one will come.
import { randomFor } from "../model/basics/random.ts";
import { responseCount } from "../model/objects/local-operations.ts";
import { isReady, type Op } from "../model/objects/operation.ts";
import { Actor } from "./actor.ts";
import type { Instance } from "./instance.ts";

const TRIALS = 6;
const STEPS = 1000;

function rehearse(instance: Instance, trial: number, callers: boolean[]): void {
  const random = randomFor(0, trial);
  const memory = instance.freshMemory();
  const actors = callers.map((_, id) => new Actor(instance, memory, id));
  for (let steps = 0; steps < STEPS; steps++) {
    for (const { id, depth } of actors) callers[id] ||= depth > 0;
    const ready = actors.filter(({ id, pending }) => pending && isReady(pending, id));
    if (ready.length === 0 || callers.every(Boolean)) return;
    const unknown = ready.filter(({ id }) => !callers[id]);
    const actor = random.pick(trial % 2 === 0 && unknown.length > 0 ? unknown : ready);
    const op = actor.pending as Op;
    actor.resume(op.method.apply(op, actor.id, random.int(responseCount(op, actor.id))));
  }
}

/** By a few trial runs, the same ones every time. */
export function callersIn(instance: Instance): boolean[] {
  const callers = new Array<boolean>(instance.procs).fill(false);
  try {
    for (let trial = 0; trial < TRIALS && !callers.every(Boolean); trial++) rehearse(instance, trial, callers);
  } catch {
    // A broken plug-in is left to the real runs, which can say where it broke.
  }
  return callers;
}
