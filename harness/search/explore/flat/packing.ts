// How the fields of a state are packed into words, and the two frontiers that hold such states. A field is a process's
// node, the oracles' ghosts, or the value of one object, each as a number that is given out when it is first met.
import { FORMAT, MOST_FIELDS, type Tables, Unfit } from "./tables.ts";

const { CONTROL, STATE_HEAD, MOST_WORDS } = FORMAT;

export class Packing {
  /** The states in the frontier that is being expanded. */
  count = 0;
  private usedBits = 0;

  constructor(private readonly tables: Tables) {
    tables.control[CONTROL.words] = 1;
    tables.control[CONTROL.to] = this.half;
  }

  get stride(): number {
    return STATE_HEAD + this.tables.control[CONTROL.words];
  }

  /** How many more states the next frontier can take. */
  get room(): number {
    return Math.floor(this.half / this.stride) - this.tables.control[CONTROL.queued];
  }

  private get half(): number {
    return this.tables.frontiers.length >> 1;
  }

  /** Makes the next frontier the present one. */
  turn(): void {
    const { control } = this.tables;
    this.count = control[CONTROL.queued];
    control[CONTROL.queued] = 0;
    [control[CONTROL.from], control[CONTROL.to]] = [control[CONTROL.to], control[CONTROL.from]];
  }

  /** The state number of a place in the present frontier. */
  idAt(place: number): number {
    return this.tables.frontiers[this.tables.control[CONTROL.from] + place * this.stride + 2];
  }

  /** Writes a state into `words`, given the values of its first fields. */
  pack(values: readonly number[], words: Int32Array, at: number): void {
    const { layout } = this.tables;
    words.fill(0, at, at + this.stride - STATE_HEAD);
    for (const [field, value] of values.entries()) words[at + layout[4 * field]] |= value << layout[4 * field + 1];
  }

  /** The word of a field, and what an exclusive or with it must be to turn one value into another. */
  difference(field: number, from: number, to: number): [word: number, bits: number] {
    const { layout } = this.tables;
    return [layout[4 * field], (from ^ to) << layout[4 * field + 1]];
  }

  /**
   * Makes a field wide enough for a value, and says whether it has moved. A wider field takes new bits, with two to
   * spare, and leaves its old ones 0.
   */
  fit(field: number, value: number): boolean {
    const { layout, control, frontiers } = this.tables;
    if (field >= MOST_FIELDS) throw new Unfit();
    if (value <= layout[4 * field + 2]) return false;
    const [word, shift, mask] = layout.subarray(4 * field);
    const width = Math.min(30, 32 - Math.clz32(value) + (mask === 0 ? 1 : 2));
    if (this.usedBits + width > 32) this.addWord();
    const [newWord, newShift] = [control[CONTROL.words] - 1, this.usedBits];
    this.usedBits += width;
    layout.set([newWord, newShift, 2 ** width - 1], 4 * field);
    const { stride } = this;
    for (const [start, count] of mask === 0 ? [] : this.frontiers()) {
      for (let at = start + STATE_HEAD; at < start + count * stride; at += stride) {
        const held = (frontiers[at + word] >>> shift) & mask;
        frontiers[at + word] ^= held << shift;
        frontiers[at + newWord] |= held << newShift;
      }
    }
    return true;
  }

  private frontiers(): (readonly [start: number, count: number])[] {
    const { control } = this.tables;
    return [
      [control[CONTROL.from], this.count],
      [control[CONTROL.to], control[CONTROL.queued]],
    ];
  }

  private addWord(): void {
    const { control, frontiers } = this.tables;
    const { stride } = this;
    if (control[CONTROL.words] === MOST_WORDS) throw new Unfit();
    for (const [start, count] of this.frontiers()) {
      if (count * (stride + 1) > this.half) throw new Unfit();
      for (let i = count - 1; i >= 0; i--) {
        frontiers[start + i * (stride + 1) + stride] = 0;
        for (let w = stride - 1; w >= 0; w--)
          frontiers[start + i * (stride + 1) + w] = frontiers[start + i * stride + w];
      }
    }
    control[CONTROL.words]++;
    this.usedBits = 0;
  }
}
