import { mix } from "../../../model/basics/hash.ts";
import type { GhostJournal, Table } from "../../../model/ghost.ts";
import { stateKey } from "../../../model/values/state.ts";

/** The content of every ghost table that has been written, with its fingerprint. */
export interface GhostState {
  readonly high: number;
  readonly low: number;
  readonly contents: readonly (readonly unknown[])[];
}

/** Makes the oracles' memory part of the state: fingerprints each change to a ghost cell, and can undo it. */
export class GhostLog {
  high = 0;
  low = 0;
  length = 0;
  private readonly tables: Table<unknown>[] = [];
  private readonly indexes: number[] = [];
  private readonly olds: unknown[] = [];
  private readonly highs: number[] = [];
  private readonly lows: number[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly known = new WeakMap<object, number>();
  private readonly written: Table<unknown>[] = [];

  readonly journal: GhostJournal = (table, index, value) => {
    if (table.id < 0) table.id = this.written.push(table) - 1;
    const at = this.length++;
    const old = table.entries[index];
    this.tables[at] = table;
    this.indexes[at] = index;
    this.olds[at] = old;
    this.highs[at] = this.high;
    this.lows[at] = this.low;
    if (table.isMemo) return;
    const before = this.numberOf(old);
    const after = this.numberOf(value);
    const high = mix(mix(0x3c6ef372, table.id), index);
    const low = mix(mix(0x1b873593, index), table.id);
    this.high ^= mix(high, before) ^ mix(high, after);
    this.low ^= mix(mix(before, low), low) ^ mix(mix(after, low), low);
  };

  save(): GhostState {
    return { high: this.high, low: this.low, contents: this.written.map(({ entries }) => entries.slice()) };
  }

  /** Nothing before it can be rolled back. */
  restore({ high, low, contents }: GhostState): void {
    for (let id = 0; id < this.written.length; id++) this.written[id].entries = contents[id]?.slice() ?? [];
    this.high = high;
    this.low = low;
    this.length = 0;
  }

  rollBack(length: number): void {
    if (this.length === length) return;
    while (this.length > length) {
      const at = --this.length;
      this.tables[at].entries[this.indexes[at]] = this.olds[at];
    }
    this.high = this.highs[length];
    this.low = this.lows[length];
  }

  /** The same for two values exactly when they are the same state. */
  private numberOf(value: unknown): number {
    if (typeof value === "boolean") return value ? -1 : -2;
    if (typeof value === "number" && Object.is(value >>> 0, value) && value < 2 ** 30) return value;
    const isObject = typeof value === "object" && value !== null;
    let number = isObject ? this.known.get(value) : undefined;
    if (number !== undefined) return number;
    const text = stateKey(value);
    number = this.numbers.get(text) ?? -3 - this.numbers.size;
    this.numbers.set(text, number);
    if (isObject) this.known.set(value, number);
    return number;
  }
}
