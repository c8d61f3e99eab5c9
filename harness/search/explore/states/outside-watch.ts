// Captured states are sound only while no process changes an object outside itself.

import type { Capture } from "../../../compile/capture/capture.ts";
import type { Snapshot } from "../../../compile/capture/snapshot.ts";
import { BrokenAssumption } from "./assumptions.ts";

/** A look at everything outside is earned by so many new edges for each value there. */
const VALUES_PER_EDGE = 64;

export class OutsideWatch {
  private readonly snapshot: Snapshot;
  private credit = 0;

  constructor(private readonly capture: Capture) {
    this.snapshot = capture.snapshot();
  }

  /** After a process has run. */
  note(): void {
    this.credit += VALUES_PER_EDGE;
    if (this.credit >= this.snapshot.size) this.check();
  }

  check(): void {
    this.credit = 0;
    const gap = this.capture.gapSince(this.snapshot);
    if (gap) throw new BrokenAssumption(gap);
  }
}
