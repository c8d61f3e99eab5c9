// The adaptive renaming of Borowsky and Gafni, which section 2 of "The Assignment Problem" takes as given.
// An immediate snapshot splits the callers into groups with equal views. A view of s processes points at the
// (2s − 1)-th name of the range. Its highest process takes that name, if the view is its own; the rest of the group
// rename among themselves, backwards from the name before.
// Invariant: g callers of one stage use its first 2g − 1 names, so the ranges of two groups never meet.
import {
  type Claim,
  defineAlgorithm,
  type Holds,
  invariant,
  monitor,
  type Shared,
  type SharedArray,
  type Steps,
  waitFree,
} from "../../harness/authoring.ts";
import type { Ids } from "./claims/immediate-snapshot.ts";
import { immediateSnapshot, type Levels, levels } from "./immediate-snapshot.ts";
import { everyone } from "./parts/invocations.ts";

export interface Stage {
  readonly level: Levels;
  /** The stage of each group, by the size of its view. */
  readonly group: SharedArray<Stage>;
}

export const stage = (shared: Shared): Stage => ({ level: levels(shared), group: shared.array(() => stage(shared)) });

/** Every caller must give the same `candidates`, and be one of them. The range starts at `first`. */
export function* rename(
  at: Stage,
  p: number,
  candidates: Ids,
  variant = "default",
  first = 1,
  direction = 1,
): Steps<number> {
  const view = yield* immediateSnapshot(at.level, p, candidates, variant);
  const last = first + direction * (2 * view.length - 2);
  if (p === view.at(-1) || variant === "no-tie-break") return last;
  const turned = variant === "forwards" ? direction : -direction;
  return yield* rename(at.group.at(view.length), p, view.slice(0, -1), variant, last + turned, turned);
}

/** `unique` and `name-range`, for any algorithm whose processes return their names. */
export function renamingClaims<Memory, Params>(): Claim<Memory, Params, number>[] {
  return [
    invariant<Memory, Params, number>(
      "unique",
      ({ finished, outputs }): Holds => {
        const later = finished.find((p) => outputs.indexOf(outputs[p]) < p);
        if (later === undefined) return true;
        return `p${outputs.indexOf(outputs[later])} and p${later} both take the name ${outputs[later]}`;
      },
      { source: "section 2", says: "no two processes take the same name" },
    ),
    monitor<Memory, Params, number>("name-range", {
      source: "section 2",
      says: "with k participants so far, every name is from 1 to 2k − 1",
      direction: "at-most",
      onChange(judge) {
        const { finished, outputs, participants } = judge;
        for (const p of finished) {
          const name = outputs[p] as number;
          if (Number.isInteger(name) && name >= 1)
            judge.measure(name, 2 * participants.length - 1, `the name of p${p}`);
          else judge.fail(`p${p} takes the name ${name}, but names are whole numbers from 1`);
        }
      },
    }),
  ];
}

export default defineAlgorithm({
  name: "renaming",
  about: "adaptive renaming from registers: k participants take distinct names up to 2k − 1",
  source: "Delporte-Gallet, Fauconnier, Gafni and Losa, section 2, after Borowsky and Gafni",
  family: "assignment",
  params: { procs: { default: 3, sample: [2, 6] } },
  variants: {
    "no-tie-break": {
      about: "planted: every process of a group takes the name that its view points at",
      violates: "unique",
    },
    forwards: { about: "planted: the rest of a group rename forwards, from the name after", violates: "name-range" },
    "no-descent": { about: "planted: the bug of that name in immediate-snapshot", violates: "wait-free" },
  },
  memory: stage,
  *process(top, me) {
    return yield* rename(top, me.id, everyone(me.params.procs), me.params.variant);
  },
  claims: [...renamingClaims(), waitFree({ source: "section 2" })],
  maxSteps: ({ procs }) => 100_000 + procs ** 4,
  exhaustive: { procs: 3 },
  scoreboard: { explore: [{ procs: 4 }] },
});
