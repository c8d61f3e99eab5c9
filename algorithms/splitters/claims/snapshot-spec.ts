// What both snapshots implement, and the workload that drives them.
import {
  type BaseParams,
  equal,
  type Process,
  type Spec,
  type Steps,
  type Workload,
} from "../../../harness/authoring.ts";

/** One value for each process; 0 until its first update. */
export type View = readonly number[];
export type SnapshotInput = "scan" | { readonly update: number; readonly to: number };

/** What a register holds: the text's ⟨ts, v, snapshot⟩. */
export interface Entry {
  readonly ts: number;
  readonly val: number;
  readonly snapshot: View;
}

export const WORKLOAD = {
  about: "the updates and scans of each process",
  operations: ["update", "scan"],
  length: 4,
  default: "update,scan/update,update/scan,update",
} as const;

export type Me = Process<BaseParams & { readonly workload: Workload }>;

export const emptyView = (procs: number): number[] => new Array(procs).fill(0);

export const snapshotSpec = ({ procs }: { readonly procs: number }): Spec<View, SnapshotInput, View> => ({
  initial: emptyView(procs),
  apply(view, input, output, pending) {
    if (input === "scan") return pending || equal(output, view) ? [view] : [];
    const next = [...view];
    next[input.update] = input.to;
    return [next];
  },
});

/**
 * One process's end of a snapshot object. The subroutines are methods because a generator function that is made anew
 * in every run is several times slower.
 */
export abstract class Client {
  constructor(protected readonly me: Me) {}

  abstract scan(): Steps<View>;
  abstract update(v: number): Steps;

  /** Goes through the workload. The i-th update writes i, so a view shows which updates it has seen. */
  *run(): Steps {
    const { me } = this;
    let v = 0;
    for (const name of me.params.workload[me.id]) {
      if (name === "scan") yield* me.operation("scan", this.scan());
      else yield* me.operation({ update: me.id, to: ++v }, this.update(v));
    }
  }
}
