import { UsageError } from "./basics/errors.ts";
import { LIMITS } from "./basics/limits.ts";

/** A process id (it steps) or `crash(id)`. In a schedule, a step also carries the index of its response or coin. */
export type Decision = number;
export type Decisions = ArrayLike<Decision> & Iterable<Decision>;

const PROCESS_BITS = 10;

export const crash = (process: number): Decision => ~process;
export const stepOf = (process: number, choice: number): Decision => process | (choice << PROCESS_BITS);
export const isCrash = (decision: Decision): boolean => decision < 0;
export const processOf = (decision: Decision): number => (decision < 0 ? ~decision : decision & (LIMITS.procs - 1));
export const choiceOf = (decision: Decision): number => (decision < 0 ? 0 : decision >> PROCESS_BITS);

/** What shrinking lowers, in order of importance. */
export function sizeOf(decisions: Decisions): [steps: number, crashes: number, switches: number] {
  let crashes = 0;
  let switches = 0;
  let running = -1;
  for (let i = 0; i < decisions.length; i++) {
    if (isCrash(decisions[i])) crashes++;
    else if (processOf(decisions[i]) !== running) {
      if (running >= 0) switches++;
      running = processOf(decisions[i]);
    }
  }
  return [decisions.length - crashes, crashes, switches];
}

/** Lexicographic order. */
export function compareLists(a: readonly number[], b: readonly number[]): number {
  for (let i = 0; i < Math.min(a.length, b.length); i++) if (a[i] !== b[i]) return a[i] < b[i] ? -1 : 1;
  return a.length - b.length;
}

/** Run-length encoded: `p0*9 crash:p1 p2=1` is nine steps of p0, a crash, and a step of p2 with response 1. */
export function formatSchedule(decisions: Decisions): string {
  const words: string[] = [];
  for (let i = 0, end = 0; i < decisions.length; i = end) {
    const decision = decisions[i];
    while (end < decisions.length && decisions[end] === decision) end++;
    const choice = choiceOf(decision) > 0 ? `=${choiceOf(decision)}` : "";
    words.push(
      `${isCrash(decision) ? "crash:" : ""}p${processOf(decision)}${choice}${end - i > 1 ? `*${end - i}` : ""}`,
    );
  }
  return words.join(" ");
}

function* runsOf(text: string): Generator<readonly [Decision, number]> {
  for (const [word] of text.matchAll(/\S+/g)) {
    const [, crashed, process, choice = 0, count = 1] =
      /^(?:crash:p(\d+)|p(\d+)(?:=(\d+))?(?:\*(\d+))?)$/.exec(word) ?? [];
    const id = Number(crashed ?? process);
    if (!(id < LIMITS.procs && Number(choice) < LIMITS.options && Number(count) > 0)) {
      throw new UsageError(
        `"${word.slice(0, 40)}" is no decision. A schedule has words such as p0, p0*9, p2=1 and crash:p1.`,
      );
    }
    yield [crashed === undefined ? stepOf(id, Number(choice)) : crash(id), Number(count)];
  }
}

/** The number of decisions in a schedule's text, checked against the limit without expanding it. */
export function lengthOf(text: string): number {
  let length = 0;
  for (const [, count] of runsOf(text)) length += count;
  if (length > LIMITS.decisions) {
    throw new UsageError(`The schedule expands to ${length} decisions; the limit is ${LIMITS.decisions}.`);
  }
  return length;
}

export function parseSchedule(text: string): Int32Array {
  const decisions = new Int32Array(lengthOf(text));
  let at = 0;
  for (const [decision, count] of runsOf(text)) {
    decisions.fill(decision, at, at + count);
    at += count;
  }
  return decisions;
}
