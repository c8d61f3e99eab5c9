// The one-shot immediate snapshot of Borowsky and Gafni, which section 2 of "The Assignment Problem" takes as given.
// A process walks down from level n, and stops at the first level l at or below which it sees l processes.
// Invariant: at most l processes ever reach level l, so the walk ends by level 1.
import {
  defineAlgorithm,
  type Register,
  type Shared,
  type SharedArray,
  type Steps,
  waitFree,
} from "../../harness/authoring.ts";
import { type Ids, immediateSnapshotClaims } from "./claims/immediate-snapshot.ts";
import { everyone } from "./parts/invocations.ts";

/** The level of each process; 0 until it arrives. */
export type Levels = SharedArray<Register<number>>;

export const levels = (shared: Shared): Levels => shared.registers(0, { singleWriter: true });

/** Every caller must give the same `candidates`, and be one of them. */
export function* immediateSnapshot(level: Levels, p: number, candidates: Ids, variant = "default"): Steps<Ids> {
  for (let mine = candidates.length; ; mine -= variant === "no-descent" ? 0 : 1) {
    const view: number[] = [];
    yield* level.at(p).write(mine);
    for (const q of candidates) {
      const theirs = q === p ? mine : yield* level.at(q).read();
      if (theirs > 0 && theirs <= mine) view.push(q);
    }
    if (view.length >= mine || variant === "one-collect")
      return variant === "others-only" ? view.filter((q) => q !== p) : view;
  }
}

export default defineAlgorithm({
  name: "immediate-snapshot",
  about: "one-shot immediate snapshot from registers, by descending levels",
  source: "Delporte-Gallet, Fauconnier, Gafni and Losa, section 2, after Borowsky and Gafni",
  family: "assignment",
  params: { procs: { default: 3, sample: [2, 6] } },
  variants: {
    "others-only": { about: "planted: returns the others that it sees, without itself", violates: "self-inclusion" },
    "one-collect": {
      about: "planted: stops at the first level, whomever it sees",
      violates: "containment",
      alsoViolates: ["immediacy"],
    },
    "no-descent": { about: "planted: stays at the first level until it is full", violates: "wait-free" },
  },
  memory: (shared) => ({ level: levels(shared) }),
  *process({ level }, me) {
    return yield* immediateSnapshot(level, me.id, everyone(me.params.procs), me.params.variant);
  },
  claims: [...immediateSnapshotClaims({ source: "section 2" }), waitFree({ source: "section 2" })],
  maxSteps: ({ procs }) => 100_000 + procs ** 3,
  exhaustive: { procs: 3 },
  scoreboard: { explore: [{ procs: 4 }] },
});
