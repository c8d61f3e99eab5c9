// The local state of k-set consensus among k + 1 processes in the affine model: Kuznetsov and Rieutord, section 5.
// The section is prose; docs/papers/k-test-and-set.md lists the choices made in reading it.
// At most k members get the same view, so some member does not see them all and keeps its estimate. If any member
// sees them all, one that does is followed by one that does not: those two end the iteration with the same estimate.
import { TERMINATED, type Terminated } from "./iterated.ts";
import type { Seen } from "./objects.ts";
import type { Ids } from "./sets.ts";

/** One decision estimate per set consensus, or null where the process has none yet. */
export type EstimateList = readonly (number | null)[];
export type EstimateView = Seen<{ readonly estimates: EstimateList } | Terminated>;

function estimateIn(view: EstimateView, q: number, set: number): number | null {
  const message = view[q];
  return message === null || message === TERMINATED ? null : message.estimates[set];
}

export class Estimates {
  list: EstimateList;

  /** `sets` has the k + 1 members of each set consensus. */
  constructor(
    private readonly i: number,
    private readonly sets: readonly Ids[],
    private readonly variant: string,
  ) {
    this.list = sets.map(() => null);
  }

  propose(set: number, value: number): void {
    this.list = this.list.with(set, this.list[set] ?? value);
  }

  /** The end of an iteration: every estimate moves, whether or not the process is waiting for it. */
  learn(view: EstimateView): void {
    this.list = this.sets.map((members, set) => {
      const seesAll = members.includes(this.i) && members.every((q) => view[q] !== null);
      const next = members[(members.indexOf(this.i) + 1) % members.length];
      let estimate = (seesAll ? estimateIn(view, next, set) : null) ?? this.list[set];
      for (let q = 0; q < view.length; q++) estimate ??= estimateIn(view, q, set);
      return estimate;
    });
  }

  /** What a process that proposed `proposal` returns after learning from `view`, or null if it must go on. */
  decision(set: number, proposal: number, view: EstimateView): number | null {
    const members = this.sets[set];
    if (members.some((q) => view[q] === TERMINATED)) return this.variant === "own-proposal" ? proposal : this.list[set];
    const awaited = this.variant === "printed" ? members : members.filter((q) => view[q] !== null);
    return awaited.every((q) => estimateIn(view, q, set) !== null) ? this.list[set] : null;
  }
}
