// Finds the spins of a trace. A lap is a stretch of one process's steps that ends in the local state it began in, and
// leaves each object that it used as it was. For as long as nobody else changes those objects, or sees them changed,
// the process can only repeat that lap, so the repeats tell a reader nothing. No count of repeats plays a part.
import { createHash } from "node:crypto";
import { choiceOf } from "../../model/schedule.ts";
import { isSameState } from "../../model/values/state.ts";
import { operationKey } from "../describe.ts";
import type { TakenStep } from "../run.ts";
import type { Tape } from "../tape.ts";
import { type Use, usesOf } from "./touches.ts";
import type { Question } from "./twins.ts";

export interface Spin {
  readonly process: number;
  /** Steps in one lap. */
  readonly period: number;
  /** The whole laps after the first, as positions in the trace's entries. Other processes may step between them. */
  readonly repeats: readonly number[];
}

/** What is needed of a trace's entry. Its races are marked after it is recorded. */
interface Entry {
  readonly step: number;
  readonly text: string;
  readonly site?: string;
  readonly conflicts?: readonly number[];
}

interface OwnStep {
  readonly entry: Entry;
  readonly at: number;
  readonly decisions: number;
  readonly pending: string;
  /** Where an object allows several responses, another one may lead out of the lap. */
  readonly choice: number;
  readonly changes: readonly Use[];
  /** The first of its process's steps that a spin through this one can hold. Past this one, if none can. */
  from: number;
  /** A digest of the local state before it, where that was asked for and captured. */
  key?: string;
}

class Lane {
  readonly steps: OwnStep[] = [];
  from = 0;
  /** By object: the last of its steps that used it, and that changed it. */
  readonly used = new Map<string, number>();
  readonly changed = new Map<string, number>();
  lastChange: number | undefined;

  dropThrough(position = -1): void {
    this.from = Math.max(this.from, position + 1);
  }
}

/** Whether a step is no progress, no event, no wait that ends, and no coin or choice of the process's own. */
function isPlain({ operation: { method }, calls, events }: TakenStep): boolean {
  const isOnMemory = method.kind === "read" || method.kind === "write" || method.kind === "update";
  return (isOnMemory || method.kind === "local") && !method.gains && calls === undefined && events === undefined;
}

function restoresMemory(lap: readonly OwnStep[]): boolean {
  const changes = lap.flatMap((step) => step.changes);
  const last = new Map(changes.map(({ object, after }) => [object, after]));
  const first = new Map(changes.reverse().map(({ object, before }) => [object, before]));
  return [...first].every(([object, state]) => isSameState(state, last.get(object)));
}

function spinsOf(process: number, steps: readonly OwnStep[]): Spin[] {
  const spins: Spin[] = [];
  const seen = new Map<string | undefined, number>();
  for (let i = 0; i < steps.length; i++) {
    const { key, from } = steps[i];
    const start = seen.get(key);
    if (key !== undefined) seen.set(key, i);
    if (start === undefined || start < from || !restoresMemory(steps.slice(start, i))) continue;
    const period = i - start;
    let end = i;
    while (end < steps.length && steps[end].from <= start && steps[end].choice === steps[end - period].choice) end++;
    end -= (end - i) % period;
    if (end === i) continue;
    spins.push({ process, period, repeats: steps.slice(i, end).map(({ at }) => at) });
    seen.clear();
    i = end - 1;
  }
  return spins;
}

export class SpinLog {
  private readonly lanes = new Map<number, Lane>();
  /** By object: the lanes whose next lap may hold a use of it. */
  private readonly users = new Map<string, Set<Lane>>();

  /** `at` is the position of the entry, and the tape ends with the step. */
  record(step: TakenStep, entry: Entry, at: number, tape: Tape): void {
    const { process, operation } = step;
    const lane = this.lanes.get(process) ?? new Lane();
    this.lanes.set(process, lane);
    const position = lane.steps.length;
    const changes = usesOf(step).filter((use) => this.note(lane, position, use));
    // The condition of `until` may look at anything.
    if (operation.kind === "wait") for (const other of this.lanes.values()) other.dropThrough(other.lastChange);
    if (!isPlain(step)) lane.dropThrough(position);
    const decisions = tape.length - 1;
    const choice = choiceOf(tape.view()[decisions]);
    lane.steps.push({ entry, at, decisions, choice, pending: operationKey(operation), changes, from: lane.from });
  }

  /** No spin goes on past this point. */
  interrupt(): void {
    for (const lane of this.lanes.values()) lane.from = lane.steps.length;
  }

  /** Local states are dear, so only those are asked for at which a process does again what it did within reach. */
  questions(violatedAt: number | undefined): Question[] {
    return [...this.lanes].flatMap(([process, { steps }]) => {
      const wanted = new Set<OwnStep>();
      const last = new Map<string, number>();
      let floor = 0;
      for (const [i, step] of steps.entries()) {
        const { entry } = step;
        if (entry.step === violatedAt || entry.conflicts) floor = i + 1;
        step.from = Math.max(step.from, floor);
        const shape = `${entry.site} ${entry.text}`;
        const earlier = last.get(shape) ?? -1;
        if (earlier >= step.from) wanted.add(steps[earlier]).add(step);
        last.set(shape, i);
      }
      return [...wanted].map(
        (step): Question => ({
          decisions: step.decisions,
          process,
          pending: step.pending,
          ask(actor) {
            const key = actor.capturedKey();
            if (typeof key === "string") step.key = createHash("sha256").update(key, "utf16le").digest("base64");
          },
        }),
      );
    });
  }

  /** Once the questions are answered. */
  found(): Spin[] {
    return [...this.lanes].flatMap(([process, { steps }]) => spinsOf(process, steps));
  }

  /** True if the use changes its object. */
  private note(lane: Lane, position: number, { object, before, after }: Use): boolean {
    const isChange = !isSameState(before, after);
    const users = this.users.get(object) ?? new Set();
    for (const other of users)
      if (other !== lane) other.dropThrough((isChange ? other.used : other.changed).get(object));
    if (isChange) {
      users.clear();
      lane.changed.set(object, position);
      lane.lastChange = position;
    }
    this.users.set(object, users.add(lane));
    lane.used.set(object, position);
    return isChange;
  }
}
