// What a step does to memory, in the terms that the user knows it by: a word and not the group that keeps it, a
// futex's value and not its record of sleepers.
import { FutexCell, LoadLinkedCell } from "../../model/objects/atomics.ts";
import { ConditionCell, MutexCell } from "../../model/objects/blocking.ts";
import { type Cell, NOWHERE } from "../../model/objects/cell.ts";
import type { Named } from "../../model/values/named.ts";
import { equal, show } from "../../model/values/values.ts";
import { listProcesses, wordsOf } from "../describe.ts";
import type { TakenStep } from "../run.ts";

/** A shared object that a step uses, with its value before and after. */
export interface Touch {
  readonly object: string;
  readonly before: string;
  readonly after: string;
  /** Also for a write of the value that was there, but not for a step that only links to it or sleeps on it. */
  readonly writes: boolean;
}

/** The same, with whole states. */
export interface Use {
  readonly object: string;
  readonly before: unknown;
  readonly after: unknown;
}

interface Tagged {
  readonly value: unknown;
  readonly processes: readonly number[];
}

const isTagged = (cell: Cell): boolean => cell instanceof LoadLinkedCell || cell instanceof FutexCell;

function wordIn(contents: unknown, word: Named): unknown {
  const changed = contents as Record<string, unknown>;
  return Object.hasOwn(changed, word.name) ? changed[word.name] : (word as Named & { initial: unknown }).initial;
}

export function usesOf({ operation, before }: TakenStep): Use[] {
  const { object, kind } = operation;
  if (object === NOWHERE || kind === "job") return [];
  const after = object.state;
  return (
    wordsOf(operation)?.words.map((word) => ({
      object: word.name,
      before: wordIn(before, word),
      after: wordIn(after, word),
    })) ?? [{ object: object.name, before, after }]
  );
}

function isWrite({ operation: { object, kind, name }, response }: TakenStep, { before, after }: Use): boolean {
  if (kind === "write") return true;
  if (object instanceof LoadLinkedCell) return name === "storeConditional" && response === true;
  if (object instanceof FutexCell && name === "notify") return before !== after;
  return isTagged(object) ? !equal((before as Tagged).value, (after as Tagged).value) : !equal(before, after);
}

function describeState(cell: Cell, state: unknown): string {
  if (cell instanceof MutexCell) return state === null ? "free" : `held by p${state}`;
  if (cell instanceof ConditionCell) return `${listProcesses(state as number[]) || "nobody"} waiting`;
  if (!isTagged(cell)) return show(state);
  const { value, processes } = state as Tagged;
  const tag = cell instanceof FutexCell ? "asleep" : "linked";
  return processes.length === 0 ? show(value) : `${show(value)} (${listProcesses(processes)} ${tag})`;
}

export function touchesOf(step: TakenStep): Touch[] {
  const cell = step.operation.object;
  return usesOf(step).map((use) => ({
    object: use.object,
    before: describeState(cell, use.before),
    after: describeState(cell, use.after),
    writes: isWrite(step, use),
  }));
}

/** The names of the objects that a step writes. It makes no text of their values. */
export function writtenBy(step: TakenStep): string[] {
  return step.operation.kind === "read" ? [] : usesOf(step).flatMap((use) => (isWrite(step, use) ? use.object : []));
}
