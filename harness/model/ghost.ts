import { UsageError } from "./basics/errors.ts";
import { LIMITS } from "./basics/limits.ts";
import { freeze } from "./values/values.ts";

export interface GhostCell<T> {
  value: T;
}

/** An unbounded table, indexed from 0. */
export interface GhostTable<T> {
  get(index: number): T;
  set(index: number, value: T): void;
}

/**
 * Makes an oracle's own memory. An oracle may remember things nowhere else: the explorer counts these cells as
 * part of the state, and rolls them back when it backtracks.
 */
export interface Ghost {
  cell<T>(initial: T): GhostCell<T>;
  table<T>(initial: T): GhostTable<T>;
}

/** Told of each change before it happens. */
export type GhostJournal = (table: Table<unknown>, index: number, value: unknown) => void;

/** Counts the changes to all ghosts on this thread, so that a step can be seen to have made none. */
export const ghostChanges = { count: 0 };

export class Table<T> implements GhostTable<T>, GhostCell<T> {
  entries: T[] = [];
  /** Set for a cell made by `memoOf`. */
  isMemo = false;
  /** For the journal's own use. */
  id = -1;

  constructor(
    readonly initial: T,
    private readonly journal: GhostJournal | undefined,
  ) {}

  get(index: number): T {
    return index >= 0 && index < this.entries.length ? this.entries[index] : this.initial;
  }

  set(index: number, given: T): void {
    if (!Number.isInteger(index) || index < 0 || index > LIMITS.integer) {
      throw new RangeError(`the index of a ghost table is a whole number from 0 to ${LIMITS.integer}, not ${index}`);
    }
    while (this.entries.length <= index) this.entries.push(this.initial);
    const value = this.isMemo ? given : freeze(given);
    this.journal?.(this, index, value);
    if (!Object.is(this.entries[index], value)) ghostChanges.count++;
    this.entries[index] = value;
  }

  get value(): T {
    return this.get(0);
  }

  set value(value: T) {
    this.set(0, value);
  }
}

export function ghostWith(journal: GhostJournal | undefined): Ghost {
  const table = <T>(initial: T): Table<T> => new Table(freeze(initial), journal);
  return { cell: table, table };
}

/** A cell that only spares an oracle work. It goes back and forth with the ghosts, but is no part of the state. */
export function memoOf<T>(ghost: Ghost, initial: T): GhostCell<T> {
  return Object.assign(ghost.cell(undefined), { initial, isMemo: true }) as GhostCell<unknown> as GhostCell<T>;
}

/** Refuses memory that an oracle could change behind the explorer's back. */
export function sealGhost<T>(claim: string, remembered: T): T {
  if (remembered instanceof Table) return remembered;
  const parts = typeof remembered === "object" && remembered !== null ? Object.values(remembered) : [];
  if (parts.length === 0 || !parts.every((part) => part instanceof Table)) {
    throw new UsageError(`The \`ghost\` of the claim ${claim} must return a ghost cell or table, or a record of them.`);
  }
  return Object.freeze(remembered);
}
