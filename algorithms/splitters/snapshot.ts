// The wait-free atomic snapshot: "Concurrent Algorithms", Solutions to Exercise 4 (2021), Algorithm 2. N is `procs`.
// Two collects are compared by their timestamps, which determine the rest of each entry.
// If a timestamp grows by 2 during a scan, the second of those updates ran wholly inside it, and so did its snapshot.
import {
  defineAlgorithm,
  equal,
  linearizable,
  type Register,
  type SharedArray,
  type Steps,
  stepsPerOperation,
  waitFree,
} from "../../harness/authoring.ts";
import { Client, type Entry, emptyView, type Me, snapshotSpec, type View, WORKLOAD } from "./claims/snapshot-spec.ts";
import { EXERCISE } from "./splitter.ts";

/** N + 1 collects of N reads, and a write: see docs/papers/splitters.md. */
const snapshotSteps = (N: number): number => N * (N + 1) + 1;

const stamps = (collected: readonly Entry[]): number[] => collected.map(({ ts }) => ts);

class SnapshotClient extends Client {
  private ts = 0;

  constructor(
    private readonly R: SharedArray<Register<Entry>>,
    me: Me,
  ) {
    super(me);
  }

  *scan(): Steps<View> {
    const { variant } = this.me.params;
    const t1 = stamps(yield* this.collect());
    let t2 = t1;
    for (;;) {
      const t3 = yield* this.collect();
      if (equal(stamps(t3), t2) || variant === "one-collect") return t3.map(({ val }) => val);
      for (let k = 0; k < t3.length; k++)
        if (t3[k].ts >= t1[k] + 2 && variant !== "no-borrowing") return t3[k].snapshot;
      if (variant !== "stale-collect") t2 = stamps(t3);
    }
  }

  *collect(): Steps<Entry[]> {
    const x: Entry[] = [];
    for (let k = 0; k < this.me.params.procs; k++) x[k] = yield* this.R.at(k).read();
    return x;
  }

  *update(v: number): Steps {
    const ts = ++this.ts;
    const snapshot = yield* this.scan();
    yield* this.R.at(this.me.id).write({ ts, val: v, snapshot });
  }
}

export default defineAlgorithm({
  name: "snapshot",
  about: "an atomic snapshot from single-writer registers, by double collects and borrowed views",
  source: `${EXERCISE}, Algorithm 2`,
  params: { procs: { default: 3, sample: [2, 4] }, workload: WORKLOAD },
  variants: {
    "one-collect": { about: "planted: returns its second collect, whatever the first was", violates: "linearizable" },
    "no-borrowing": { about: "planted: collects until two collects are equal", violates: "steps" },
    "stale-collect": {
      about: "planted: compares every collect with the first, and not with the one before",
      violates: "wait-free",
    },
  },
  memory: (shared, { procs }) => ({
    R: shared.registers<Entry>({ ts: 0, val: 0, snapshot: emptyView(procs) }, { singleWriter: true }),
  }),
  process: ({ R }, me) => new SnapshotClient(R, me).run(),
  claims: [
    linearizable({ source: "Algorithm 2", spec: snapshotSpec }),
    stepsPerOperation("steps", {
      source: "Algorithm 2",
      says: "an operation takes at most n(n + 1) + 1 steps",
      atMost: ({ params }) => snapshotSteps(params.procs),
    }),
    waitFree({ source: "Algorithm 2" }),
  ],
  maxSteps: ({ procs, workload }) => 100_000 + workload.flat().length * snapshotSteps(procs),
  exhaustive: { procs: 3, workload: "update,update/update/scan" },
});
