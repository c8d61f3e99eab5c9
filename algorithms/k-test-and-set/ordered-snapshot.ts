// Kuznetsov and Rieutord, "Affine Tasks for k-Test-and-Set", Algorithm 1: the level-based immediate snapshot, in
// which a process must also win its level's k-test-and-set to stop there.
// A process's input is its id, so MEM holds the levels alone, and a view is a list of ids.
import {
  type BaseParams,
  defineAlgorithm,
  type Earlier,
  invariant,
  monitor,
  type Process,
  type Shared,
  type Steps,
  waitFree,
} from "../../harness/authoring.ts";
import { immediateSnapshotClaims } from "../assignment/claims/immediate-snapshot.ts";
import { access, kTestAndSet } from "./parts/objects.ts";
import { type Ids, showIds } from "./parts/sets.ts";
import { subdivision } from "./parts/subdivision.ts";

const atOrBelow = (levels: readonly (number | null)[], level: number): Ids =>
  levels.flatMap((other, q) => (other !== null && other <= level ? q : []));

export const levelsOf = (shared: Shared, k: number) => ({
  MEM: shared.snapshot<number | null>(null),
  kTestAndSet: shared.array(() => kTestAndSet(shared, k)),
});

/** Algorithm 1. */
export function* orderedSnapshot(
  { MEM, kTestAndSet }: ReturnType<typeof levelsOf>,
  me: Process<BaseParams>,
): Steps<Ids> {
  const { procs, variant } = me.params;
  for (let level = procs; ; level--) {
    yield* MEM.update(level);
    const levels = yield* MEM.scan();
    const seen = atOrBelow(levels, level);
    let view = seen;
    if (variant === "own-level") view = seen.filter((q) => levels[q] === level);
    if (variant === "others-only") view = seen.filter((q) => q !== me.id);
    if (seen.length === level || variant === "any-level" || (variant === "skips-level" && level < 1)) {
      if (variant === "no-test-and-set" || (yield* access(kTestAndSet.at(level), undefined))) return view;
    } else if (variant === "no-descent") level++;
    if (variant === "skips-level" && level > 2) level--;
  }
}

export const K_ALIKE = {
  about: "most processes that may get the same view",
  min: 1,
  max: (p: Earlier) => p.procs,
  default: 2,
  sample: (p: Earlier) => [1, p.procs] as const,
} as const;

export default defineAlgorithm({
  name: "ordered-snapshot",
  about: "immediate snapshot from k-test-and-set, in which at most k processes get the same view",
  source: "Kuznetsov and Rieutord, Algorithm 1",
  params: {
    procs: { default: 3, sample: [2, 6] },
    k: K_ALIKE,
  },
  variants: {
    "no-test-and-set": { about: "stops at a full level without the k-test-and-set", violates: "k-ordered" },
    "others-only": { about: "planted: returns the others that it sees, without itself", violates: "self-inclusion" },
    "any-level": {
      about: "planted: stops at any level whose k-test-and-set it wins, full or not",
      violates: "immediacy",
    },
    "own-level": { about: "planted: returns only the processes at its own level", violates: "containment" },
    "skips-level": { about: "planted: goes down two levels at a time", violates: "level-occupancy" },
    "no-descent": { about: "planted: stays at a level until it is full", violates: "wait-free" },
  },
  memory: (shared, { k }) => levelsOf(shared, k),
  process: (levels, me) => orderedSnapshot(levels, me),

  output: [] as Ids,
  claims: [
    ...immediateSnapshotClaims({ source: "Lemma 4" }),
    monitor("k-ordered", {
      source: "Theorem 2",
      says: "at most k processes get the same view",
      direction: "at-most",
      onChange(judge) {
        const counts = new Map<string, number>();
        for (const p of judge.finished) {
          const view = showIds(judge.outputs[p] as Ids);
          const count = (counts.get(view) ?? 0) + 1;
          counts.set(view, count);
          judge.measure(count, judge.params.k, `processes with the view ${view}`);
        }
      },
    }),
    invariant(
      "level-occupancy",
      ({ memory: { MEM } }) => {
        const ascending = MEM.value.filter((level) => level !== null).sort((a, b) => a - b);
        const crowded = ascending.find((level, below) => below >= level);
        if (crowded === undefined) return true;
        return `the processes ${showIds(atOrBelow(MEM.value, crowded))} have all reached level ${crowded}`;
      },
      { source: "Lemma 3", says: "at most ℓ processes reach level ℓ" },
    ),
    waitFree({ source: "Lemma 4" }),
  ],
  exhaustive: { procs: 3, k: 2 },
  scoreboard: { explore: [{ procs: 4, k: 2 }] },
  outcomePicture: subdivision,
});
