import type { Cell } from "../../../model/objects/cell.ts";
import { isReady, type Op } from "../../../model/objects/operation.ts";
import type { Slot } from "./slot.ts";

interface Probe {
  readonly ready: boolean;
  /** The cells that did not hold their initial values. */
  readonly memory: readonly (readonly [Cell, unknown])[];
}

/**
 * A sample of the memories in which the condition of one `until` held, and in which it did not. Two conditions
 * cannot be compared as two operations can, so the audit of checkpoints compares them on these.
 */
export class Probes {
  private readonly probes: Probe[] = [];
  private readonly seen = new Set<number>();
  private readonly counts = [0, 0];

  /** Keeps every new memory at first. Later it keeps only those whose count is a power of two. */
  note(ready: boolean, slots: ReadonlyMap<Cell, Slot>): void {
    const count = ++this.counts[Number(ready)];
    if ((count > 4096 || this.probes.length > 256) && (count & (count - 1)) !== 0) return;
    let hash = 0;
    for (const { current } of slots.values()) if (current.number !== 0) hash ^= current.high;
    if (this.seen.has(hash)) return;
    this.seen.add(hash);
    const changed = [...slots.values()].filter(({ current }) => current.number !== 0);
    this.probes.push({ ready, memory: changed.map(({ cell, current }) => [cell, current.value]) });
  }

  /** Whether another `until` gives the same answers. Memory must be in its initial state, and is left so. */
  agreeWith(op: Op): boolean {
    return this.probes.every(({ ready, memory }) => {
      const initial = memory.map(([cell]) => cell.state);
      for (const [cell, value] of memory) cell.state = value;
      const agrees = isReady(op, 0) === ready;
      for (const [i, [cell]] of memory.entries()) cell.state = initial[i];
      return agrees;
    });
  }
}
