// What guided search calls new behaviour. None of it depends on the algorithm.
import { hashText, mix } from "../../model/basics/hash.ts";
import type { Step } from "../../model/objects/operation.ts";
import type { Run } from "../../run/run.ts";

const MAX_FEATURES = 1_000_000;

/** The features of all runs so far. It forgets them when they grow too many. */
export class Novelty {
  private readonly seen = new Set<number>();

  /** Adds a feature, and tells whether it was new. */
  add(feature: number): boolean {
    if (this.seen.has(feature)) return false;
    if (this.seen.size >= MAX_FEATURES) this.seen.clear();
    this.seen.add(feature);
    return true;
  }
}

/** Who saw whose writes, in which group of objects, and roughly how often. */
export class Behaviour {
  private readonly counts = new Map<number, number>();
  private readonly writers = new Map<unknown, number>();

  record({ process, operation: { object, kind } }: Step): void {
    const feature = mix(
      hashText(object.group, process),
      2 * (this.writers.get(object) ?? -1) + Number(kind === "read"),
    );
    this.counts.set(feature, (this.counts.get(feature) ?? 0) + 1);
    if (kind !== "read") this.writers.set(object, process);
  }

  /** Adds its features, and tells whether any was new. */
  addTo(novelty: Novelty): boolean {
    let isNew = false;
    for (const [feature, count] of this.counts)
      isNew = novelty.add(mix(feature, Math.round(2 * Math.log2(count)))) || isNew;
    return isNew;
  }
}

/** How a run came to its value: the steps and gains of each process. */
export function shapeOf(run: Run, value: number): number {
  let shape = value | 0;
  for (let p = 0; p < run.instance.procs; p++) shape = mix(mix(shape, run.gainsOf(p)), run.stepsOf(p));
  return shape;
}
