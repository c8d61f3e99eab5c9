// Writes the map that the stepper reads: the edges of each node for each value, and the oracles' decision trees.
import type { Stepper } from "./stepper.ts";
import { FORMAT, type Tables, Unfit } from "./tables.ts";

const { CONTROL } = FORMAT;

export class Memo {
  private bits = 10;
  private size = 0;
  /** The key -1 is that of the roots, so branches are numbered from 2. */
  private branches = 1;

  constructor(
    private readonly tables: Tables,
    private readonly stepper: Stepper,
  ) {
    tables.control[CONTROL.memoShift] = 32 - this.bits;
  }

  set(a: number, b: number, value: number, extra: number): void {
    if (4 * ++this.size > 2 ** this.bits) this.grow();
    this.write(a, b, value, extra);
  }

  /**
   * Adds a leaf for the state that missed in a tree. `valueAt` gives that state's fields. The way to the leaf tests
   * every field in `read`, and what ran to give `leaf` read no other, so it holds for all states that go that way.
   */
  teach(root: number, read: ReadonlySet<number>, valueAt: (field: number) => number, leaf: number): void {
    const { memo } = this.tables;
    const untested = new Set(read);
    let [a, b] = [-1, root];
    for (let at = this.stepper.find(a, b); at >= 0; at = this.stepper.find(a, b)) {
      untested.delete(memo[at + 3]);
      [a, b] = [-memo[at + 2], valueAt(memo[at + 3])];
    }
    for (const field of untested) {
      this.set(a, b, ++this.branches, field);
      [a, b] = [-this.branches, valueAt(field)];
    }
    this.set(a, b, ~leaf, 0);
  }

  private write(a: number, b: number, value: number, extra: number): void {
    const { memo } = this.tables;
    const at = ~this.stepper.find(a, b);
    memo[at] = a;
    memo[at + 1] = b;
    memo[at + 2] = value;
    memo[at + 3] = extra;
  }

  private grow(): void {
    const { memo, control } = this.tables;
    if (8 * 2 ** this.bits > memo.length) throw new Unfit();
    const old = memo.slice(0, 4 * 2 ** this.bits);
    memo.fill(0, 0, old.length);
    control[CONTROL.memoShift] = 32 - ++this.bits;
    this.stepper.refresh();
    for (let at = 0; at < old.length; at += 4)
      if (old[at] !== 0) this.write(old[at], old[at + 1], old[at + 2], old[at + 3]);
  }
}
