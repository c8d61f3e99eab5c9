import { hashText } from "../model/basics/hash.ts";
import { NOWHERE } from "../model/objects/cell.ts";
import type { Finding } from "../model/result.ts";
import { parseSchedule } from "../model/schedule.ts";
import { canonical } from "../model/values/values.ts";
import { describeStep } from "../run/describe.ts";
import type { Instance } from "../run/instance.ts";
import { retrace } from "../run/play.ts";
import { Run, type TakenStep } from "../run/run.ts";
import type { Task } from "../run/task.ts";

/**
 * Two characters for each `every` steps: a running hash of what the steps did. When the algorithm changes under
 * an entry, the first pair that differs says where.
 */
export interface Trail {
  readonly every: number;
  readonly marks: string;
}

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const MOST_MARKS = 8192;

/** Entries store hashes of this text, so it may not change. */
function textOf({ operation: { object, name, kind, argument }, response }: TakenStep): string {
  const text = (value: unknown): string => canonical(value, true, 0, "storedName");
  return `${object === NOWHERE ? "" : object.storedName} ${name} ${kind === "wait" ? "" : text(argument)} ${text(response)}`;
}

function* walk(
  instance: Instance,
  finding: Finding,
  every: number,
  visit: (mark: string, step: TakenStep, at: number) => void,
): Task<void> {
  const run = new Run(instance);
  let hash = 0;
  run.observer = (step) => {
    hash = hashText(textOf(step), hash);
    if (run.steps % every === 0) visit(DIGITS[hash & 63] + DIGITS[(hash >> 6) & 63], step, run.steps);
  };
  yield* retrace(run, parseSchedule(`${finding.schedule} ${finding.loop ?? ""}`));
}

export function* trailOf(instance: Instance, finding: Finding): Task<Trail> {
  const every = Math.max(1, Math.ceil(finding.steps / MOST_MARKS));
  const marks: string[] = [];
  yield* walk(instance, finding, every, (mark) => marks.push(mark));
  return { every, marks: marks.join("") };
}

/** A sentence on the first step that is not what it was when the entry was saved, if there is one. */
export function* divergence(instance: Instance, finding: Finding, { every, marks }: Trail): Task<string | undefined> {
  let found: string | undefined;
  yield* walk(instance, finding, every, (mark, { process, operation, response }, at) => {
    const recorded = marks.slice(2 * (at / every - 1), 2 * (at / every));
    if (found !== undefined || recorded === "" || recorded === mark) return;
    found =
      every === 1
        ? `the run diverges at step ${at}, where p${process} now does ${describeStep(operation, response)}`
        : `the run diverges between steps ${at - every + 1} and ${at}`;
  });
  return found;
}
