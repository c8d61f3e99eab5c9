import type { Cell } from "../model/objects/cell.ts";
import type { Op } from "../model/objects/operation.ts";

const SPIN_STEPS = 24;
const SPIN_OBJECTS = 4;

interface Streak {
  readonly process: number;
  steps: number;
  readonly objects: Set<Cell>;
}

/** Watches the last steps of a run that will not end, for a process that only re-reads a few objects. */
export class SpinWatch {
  private readonly streaks = new Map<number, Streak>();
  /** It may be over: the explorer lets a spinner go on after each further lap. */
  private longest: Streak | undefined;

  record(process: number, op: Op, changed: boolean): void {
    if (changed || (op.kind !== "read" && op.kind !== "update")) {
      this.streaks.delete(process);
      return;
    }
    const streak = this.streaks.get(process) ?? { process, steps: 0, objects: new Set<Cell>() };
    this.streaks.set(process, streak);
    streak.steps++;
    streak.objects.add(op.object);
    const isSpin = streak.steps >= SPIN_STEPS && streak.objects.size <= Math.max(SPIN_OBJECTS, streak.steps / 8);
    if (isSpin && streak.steps > this.steps) this.longest = streak;
  }

  /** The length of the longest spin. */
  get steps(): number {
    return this.longest?.steps ?? 0;
  }

  hint(): string | undefined {
    if (this.longest === undefined) return undefined;
    const { process, objects } = this.longest;
    const names = [...objects].slice(0, SPIN_OBJECTS).map((object) => object.name);
    return `p${process} spins on ${names.join(", ")}. If it is meant to wait, write \`yield* me.until(() => …)\`, or a loop that counts nothing, so that its state repeats.`;
  }
}
