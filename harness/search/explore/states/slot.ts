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
  /** By number. */
  readonly entries: Entry[] = [];
  private readonly byText = new Map<string, Entry>();

  constructor(
    readonly cell: Cell,
    private readonly nextId: () => number,
  ) {
    this.current = this.intern(cell.state);
  }

  intern(value: unknown): Entry {
    const text = stateKey(value);
    let entry = this.byText.get(text);
    if (entry === undefined) {
      entry = new Entry(value, this.entries.length, this.nextId());
      this.entries.push(entry);
      this.byText.set(text, entry);
      if (entry.number === 1) noteVaried(this.cell);
    }
    return entry;
  }

  hold(entry: Entry): void {
    this.current = entry;
    this.cell.state = entry.value;
  }
}
