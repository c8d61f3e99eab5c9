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

const [P, EQUALS, STAR, ZERO] = ["p", "=", "*", "0"].map((char) => char.charCodeAt(0));
const CRASH = "crash:";

const isBlank = (code: number): boolean => code === 32 || /\s/.test(String.fromCharCode(code));

/** Visits each word of a schedule. A file may hold twenty million, so none is made into a string or an object. */
function scan(text: string, visit: (decision: Decision, count: number) => void): void {
  let at = 0;
  /** The digits after the mark at `at`: NaN if there are none, and `absent` if the mark is not there. */
  function numberAfter(mark: number, absent: number): number {
    if (at >= text.length || text.charCodeAt(at) !== mark) return absent;
    const first = ++at;
    let value = 0;
    for (; at < text.length; at++) {
      const digit = text.charCodeAt(at) - ZERO;
      if (digit < 0 || digit > 9) break;
      value = 10 * value + digit;
    }
    return at > first ? value : Number.NaN;
  }
  for (; at < text.length; at++) {
    const start = at;
    const isStep = text.charCodeAt(at) === P;
    if (!isStep && isBlank(text.charCodeAt(at))) continue;
    if (!isStep && text.startsWith(CRASH, at)) at += CRASH.length;
    const id = numberAfter(P, Number.NaN);
    const choice = isStep ? numberAfter(EQUALS, 0) : 0;
    const count = isStep ? numberAfter(STAR, 1) : 1;
    const isWhole = at === text.length || isBlank(text.charCodeAt(at));
    if (!(isWhole && id < LIMITS.procs && choice < LIMITS.options && count > 0)) {
      const [word] = text.slice(start, start + 40).split(/\s/);
      throw new UsageError(`"${word}" is no decision. A schedule has words such as p0, p0*9, p2=1 and crash:p1.`);
    }
    visit(isStep ? stepOf(id, choice) : crash(id), count);
  }
}

/** The number of decisions in a schedule's text, checked against the limit without expanding it. */
export function lengthOf(text: string): number {
  let length = 0;
  scan(text, (_, count) => {
    length += count;
  });
  if (length > LIMITS.decisions) {
    throw new UsageError(`The schedule expands to ${length} decisions; the limit is ${LIMITS.decisions}.`);
  }
  return length;
}

export function parseSchedule(text: string): Int32Array {
  const decisions = new Int32Array(lengthOf(text));
  let at = 0;
  scan(text, (decision, count) => {
    if (count === 1) decisions[at] = decision;
    else decisions.fill(decision, at, at + count);
    at += count;
  });
  return decisions;
}
