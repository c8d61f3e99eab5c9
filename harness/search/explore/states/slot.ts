import type { Cell } from "../../../model/objects/cell.ts";
import { noteVaried } from "../../../model/objects/peeks.ts";
import { stateKey } from "../../../model/values/state.ts";
import { Fingerprint } from "./fingerprint.ts";
/** One of the values that a cell has held. Number 0 is its initial value. */
export class Entry extends Fingerprint {
  constructor(
    readonly value: unknown,
    readonly number: number,
    id: number,
  ) {
    super(id);
  }
}

/** A cell, with its values interned. Sets of processes are bit masks, kept for the initial value and for all others. */
export class Slot {
  current: Entry;
  /** Who has been seen to change the cell. */
  readonly changers = [0, 0];
  /** Who the reduction has taken never to change it. */
  readonly trusted = [0, 0];
  private readonly entries = new Map<string, Entry>();

  constructor(
    readonly cell: Cell,
    private readonly nextId: () => number,
  ) {
    this.current = this.intern(cell.state);
  }

  intern(value: unknown): Entry {
    const text = stateKey(value);
    const entry = this.entries.get(text) ?? new Entry(value, this.entries.size, this.nextId());
    this.entries.set(text, entry);
    if (entry.number === 1) noteVaried(this.cell);
    return entry;
  }
}
