// The adaptive snapshot: "Concurrent Algorithms", Solutions to Exercise 4 (2021), Algorithms 3 and 5.
// Deviation: the text compares t3[k] with t1[k], but positions shift when a newcomer fills an earlier cell. Here an
// entry names its owner, and is compared with that owner's entry in t1. `printed` compares by position.
// The text also reads t1[k] past the end of t1. Here a missing entry has the timestamp 0; `skip-missing` skips it.
// Readings: a splitter has been traversed if its S is true, and a view is put in order of owner, which takes no step.
// Collects are compared by owners and timestamps, which determine the rest of each entry.
import {
  defineAlgorithm,
  equal,
  linearizable,
  type Register,
  type Steps,
  stepsPerOperation,
  waitFree,
} from "../../harness/authoring.ts";
import { Client, type Entry, emptyView, type Me, snapshotSpec, type View, WORKLOAD } from "./claims/snapshot-spec.ts";
import { type Grid, makeGrid, obtain, type Position, positionOf } from "./parts/grid.ts";
import { gridPicture } from "./parts/grid-picture.ts";
import { EXERCISE, makeSplitter, type Splitter } from "./splitter.ts";

interface OwnedEntry extends Entry {
  readonly owner: number;
}

interface Cell extends Splitter {
  readonly R: Register<OwnedEntry | null>;
}

/** k splitters of 4 steps, k + 1 collects of (k + 1)² reads, and a write: see docs/papers/splitters.md. */
const adaptiveSteps = (k: number): number => 4 * k + (k + 1) * (k + 1) * (k + 1) + 1;

const stamps = (collected: readonly OwnedEntry[]): { owner: number; ts: number }[] =>
  collected.map(({ owner, ts }) => ({ owner, ts }));

function viewOf(collected: readonly OwnedEntry[], procs: number): View {
  const view = emptyView(procs);
  for (const { owner, val } of collected) view[owner] = val;
  return view;
}

class AdaptiveClient extends Client {
  private myreg: Position | undefined;
  private ts = 0;

  constructor(
    private readonly grid: Grid<Cell>,
    me: Me,
  ) {
    super(me);
  }

  *update(v: number): Steps {
    const { grid, me } = this;
    this.myreg ??= yield* obtain(grid, me.id);
    const ts = ++this.ts;
    const snapshot = yield* this.scan();
    const [row, column] = this.myreg;
    yield* grid.at(row).at(column).R.write({ owner: me.id, ts, val: v, snapshot });
  }

  *scan(): Steps<View> {
    const { procs, variant } = this.me.params;
    const isByPosition = variant === "printed" || variant === "skip-missing";
    const t1 = stamps(yield* this.collect());
    let t2 = t1;
    for (;;) {
      const t3 = yield* this.collect();
      if (equal(stamps(t3), t2)) return viewOf(t3, procs);
      for (let k = 0; k < t3.length; k++) {
        const before = isByPosition ? t1[k] : t1.find(({ owner }) => owner === t3[k].owner);
        if (before === undefined && variant === "skip-missing") continue;
        if (t3[k].ts >= (before?.ts ?? 0) + 2) return t3[k].snapshot;
      }
      if (variant !== "stale-collect") t2 = stamps(t3);
    }
  }

  *collect(): Steps<OwnedEntry[]> {
    const { grid } = this;
    const C: OwnedEntry[] = [];
    for (let d = 1; ; d++) {
      const cell = (row: number): Cell => grid.at(row).at(d - 1 - row);
      for (let row = 0; !(yield* cell(row).S.read()); ) if (++row === d) return C;
      for (let row = 0; row < d; row++) {
        const entry = yield* cell(row).R.read();
        if (entry !== null) C.push(entry);
      }
    }
  }
}

const SMALL = { procs: 2, workload: "update/update,update,scan" };

export default defineAlgorithm({
  name: "adaptive-snapshot",
  about: "an atomic snapshot whose cost depends on the participants alone; registers come from a splitter grid",
  source: `${EXERCISE}, Algorithms 3 and 5`,
  params: { procs: { default: 3, sample: [2, 4] }, workload: WORKLOAD },
  variants: {
    printed: {
      about: "an error in Algorithm 3: compares two collects by list position, and so borrows a stale view",
      violates: "linearizable",
      params: SMALL,
    },
    "skip-missing": {
      about: "an error in Algorithm 3, read another way: skips positions past its first collect, so a scan can starve",
      violates: "steps",
      params: SMALL,
    },
    "stale-collect": {
      about: "planted: compares every collect with the first, and not with the one before",
      violates: "wait-free",
    },
  },
  memory: (shared) => ({
    grid: makeGrid(shared, () => ({ ...makeSplitter(shared), R: shared.register<OwnedEntry | null>(null) })),
  }),
  process: ({ grid }, me) => new AdaptiveClient(grid, me).run(),
  claims: [
    linearizable({ source: "Algorithms 3 and 5", spec: snapshotSpec }),
    stepsPerOperation("steps", {
      source: "Problem 2",
      says: "with k participants so far, an operation takes at most (k + 1)³ + 4k + 1 steps",
      atMost: ({ participants }) => adaptiveSteps(participants.length),
    }),
    waitFree({ source: "Algorithms 3 and 5" }),
  ],
  maxSteps: ({ procs, workload }) => 100_000 + workload.flat().length * adaptiveSteps(procs),
  exhaustive: SMALL,
  picture(scene) {
    const owned: Position[] = [];
    for (const { process, operation } of scene.steps) {
      if (operation.object.group === "R") owned[process] = positionOf(operation.object);
    }
    return gridPicture(scene, owned);
  },
});
