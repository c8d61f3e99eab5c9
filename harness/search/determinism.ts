import { siteOf } from "../compile/site.ts";
import { UsageError } from "../model/basics/errors.ts";
import { digest } from "../model/basics/hash.ts";
import type { Op } from "../model/objects/operation.ts";
import { inspecting } from "../model/objects/operation.ts";
import type { Decisions } from "../model/schedule.ts";
import { stateKey } from "../model/values/state.ts";
import { eventsKey, operationKey } from "../run/describe.ts";
import type { Instance } from "../run/instance.ts";
import { FINISHED } from "../run/judges.ts";
import { retrace } from "../run/play.ts";
import { Run, type TakenStep } from "../run/run.ts";
import { finish, type Task } from "../run/task.ts";

/** All that a step does and leads to, as text. */
export function stepKey(run: Run, { process, operation, response, calls, events }: TakenStep): string {
  const emitted = eventsKey(calls) + eventsKey(events);
  const output = run.outputs[process];
  const end =
    run.phases[process] !== FINISHED ? "" : output === undefined ? ", ending" : `, returning ${stateKey(output)}`;
  const answer = response === undefined ? "" : ` → ${stateKey(response)}`;
  return `${operationKey(operation)}${answer}${emitted && `, emitting ${emitted}`}${end}`;
}

export function nondeterminism(
  process: number,
  step: number,
  first: string,
  second: string,
  site?: string,
): UsageError {
  const cut = (text: string): string => (text.length > 160 ? `${text.slice(0, 159)}…` : text);
  const mend = first.includes("Symbol")
    ? "Make each Symbol once, at the top of the file"
    : "Use me.coin() for Math.random";
  return new UsageError(
    `p${process} is nondeterministic at step ${step}${site ? `, at ${site}` : ""}: under the same schedule it did ${cut(first)} once and ${cut(second)} the next time. ${mend}, and keep no state outside the process and its memory.`,
  );
}

export function siteOfStep(instance: Instance, decisions: Decisions, at: number, process: number): string | undefined {
  const run = inspecting(() => new Run(instance));
  inspecting(() => finish(retrace(run, decisions, 0, at)));
  return siteOf((run.pending(process) as Op | undefined)?.stack);
}

/** Writes down the first steps of a run, to compare them with a second run under the same schedule. */
export class Transcript {
  private static readonly MOST = 5000;
  /** Writing large values down takes far longer than the steps do, so it ends at so many characters. */
  private room = 4_000_000;
  private readonly steps: { readonly key: string; readonly process: number; readonly at: number }[] = [];

  constructor(private readonly run: Run) {}

  record(step: TakenStep): void {
    if (this.steps.length >= Transcript.MOST || this.room < 0) return;
    const key = stepKey(this.run, step);
    this.room -= key.length;
    this.steps.push({ key: digest(key), process: step.process, at: this.run.tape.length - 1 });
  }

  *check(): Task<void> {
    if (this.steps.length === 0) return;
    const decisions = this.run.tape.copy(0, this.steps[this.steps.length - 1].at + 1);
    const again = new Run(this.run.instance);
    const keys: string[] = [];
    again.observer = (step) => keys.push(digest(stepKey(again, step)));
    const obstacle = yield* retrace(again, decisions);
    const differs = this.steps.findIndex(({ key }, i) => key !== keys[i]);
    if (differs < 0) return;
    const { key, process, at } = this.steps[differs];
    throw nondeterminism(
      process,
      differs + 1,
      key,
      keys[differs] ?? `nothing (${obstacle})`,
      siteOfStep(this.run.instance, decisions, at, process),
    );
  }
}
