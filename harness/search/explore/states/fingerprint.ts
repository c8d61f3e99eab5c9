import { mix } from "../../../model/basics/hash.ts";

/** 64 pseudo-random bits. A state's fingerprint is the exclusive or of those of its parts. */
export class Fingerprint {
  readonly high: number;
  readonly low: number;

  constructor(id: number) {
    this.high = mix(mix(0x51ed270b, id), 1);
    this.low = mix(mix(id, 0x2545f491), id);
  }
}

/** An upper bound on the chance that two of so many states have the same fingerprint. */
export const missChance = (states: number): number => states ** 2 / 2 ** 65;

/** States between two looks at the clock and the memory. */
export const CHECK_EVERY = 512;

/** A set of fingerprints in one typed array, each with a few integers of payload. */
export class StateTable {
  size = 0;
  /** A state's payload starts at `at + 2`, where `at` is what `find` gives. */
  cells: Int32Array;
  private mask = (1 << 12) - 1;
  private readonly stride: number;

  constructor(payload: number) {
    this.stride = 2 + payload;
    this.cells = new Int32Array((this.mask + 1) * this.stride);
  }

  /** The place of a fingerprint, or the complement of the free place that it would take. */
  find(high: number, low: number): number {
    const { cells, mask, stride } = this;
    for (let index = high & mask; ; index = (index + 1) & mask) {
      const at = index * stride;
      if (cells[at] === high && cells[at + 1] === low) return at;
      if (cells[at] === 0 && cells[at + 1] === 0) return ~at;
    }
  }

  /** Fills a free place that `find` has just given, with `first` as the first integer of the payload. */
  add(free: number, high: number, low: number, first: number): void {
    this.cells[~free] = high;
    this.cells[~free + 1] = low;
    this.cells[~free + 2] = first;
    if (++this.size > 0.75 * this.mask) this.grow();
  }

  bytesToCome(): number {
    if (this.size + CHECK_EVERY <= 0.75 * this.mask) return 0;
    // Places are 32-bit integers, so past this length it cannot grow at all.
    return this.cells.length >= 2 ** 30 ? Infinity : this.growth * this.cells.byteLength;
  }

  /** Growing costs more time than a small table costs memory. */
  private get growth(): number {
    return this.mask < 2 ** 20 - 1 ? 8 : 2;
  }

  private grow(): void {
    const { cells: old, stride } = this;
    const factor = this.growth;
    this.mask = factor * (this.mask + 1) - 1;
    this.cells = new Int32Array(factor * old.length);
    for (let from = 0; from < old.length; from += stride) {
      if (old[from] === 0 && old[from + 1] === 0) continue;
      const to = ~this.find(old[from], old[from + 1]);
      for (let i = 0; i < stride; i++) this.cells[to + i] = old[from + i];
    }
  }
}
