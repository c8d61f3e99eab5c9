// A long-lived immediate snapshot, which section 5 of "The Assignment Problem" takes as given. It is built in floors,
// an idea of Attiya, Fouren and Gafni; docs/papers/assignment.md has the argument. Nothing in it depends on the number of rounds.
// A view is kept as the number of invocations of each process that it contains.
// Invariant: floor s holds the one scan of `started` that sums to s, or nothing. A process never visits a floor twice.
import type { Register, Shared, SharedArray, Snapshot, Steps } from "../../../harness/authoring.ts";
import type { Ids } from "../claims/immediate-snapshot.ts";
import { immediateSnapshot, type Levels, levels } from "../immediate-snapshot.ts";
import { ascending, everyone, invocationOf, roundOf } from "./invocations.ts";

type Counts = readonly number[];

interface Visit {
  /** The invocations that the visitor has started. */
  readonly count: number;
  /** What it found on the floor. */
  readonly base: Counts | null;
}

interface Floor {
  readonly base: Register<Counts | null>;
  readonly visit: SharedArray<Register<Visit | null>>;
  readonly level: Levels;
}

export interface Floors {
  readonly started: Snapshot<number>;
  readonly floor: SharedArray<Floor>;
}

export function floors(shared: Shared, procs: number): Floors {
  return {
    started: shared.snapshot(0),
    floor: shared.array((height) => ({
      base: shared.register<Counts | null>(height === 0 ? new Array(procs).fill(0) : null),
      visit: shared.registers<Visit | null>(null, { singleWriter: true }),
      level: levels(shared),
    })),
  };
}

/** The caller's view, if it can stop on this floor: the base, and the visitors that it sees. */
function* visitFloor(floor: Floor, p: number, count: number, procs: number): Steps<Counts | null> {
  let base = yield* floor.base.read();
  yield* floor.visit.at(p).write({ count, base });
  const seen = yield* immediateSnapshot(floor.level, p, everyone(procs));
  const visitors: number[] = new Array(procs).fill(0);
  for (const q of seen) {
    const visit: Visit | null = q === p ? { count, base } : yield* floor.visit.at(q).read();
    visitors[q] = (visit as Visit).count;
    base ??= (visit as Visit).base;
  }
  return base !== null && base[p] < count ? base.map((started, q) => Math.max(started, visitors[q])) : null;
}

/** The invocations in the view of the caller's invocation `id`. */
export function* longLivedSnapshot({ started, floor }: Floors, p: number, id: number, procs: number): Steps<Ids> {
  const count = roundOf(id, procs) + 1;
  yield* started.update(count);
  const counts = yield* started.scan();
  let height = counts.reduce((sum, one) => sum + one, 0);
  yield* floor.at(height).base.write(counts);
  let view: Counts | null = null;
  while (view === null) view = yield* visitFloor(floor.at(--height), p, count, procs);
  return ascending(view.flatMap((rounds, q) => Array.from({ length: rounds }, (_, r) => invocationOf(q, r, procs))));
}
