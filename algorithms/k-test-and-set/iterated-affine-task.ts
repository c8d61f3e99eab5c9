// Kuznetsov and Rieutord, "Affine Tasks for k-Test-and-Set", Theorem 10: Algorithm 1, run on fresh memory in each
// iteration, solves the iterated affine task. A vertex of that complex is a process with its views so far, so the
// outcomes of a search are its facets.
import { atEnd, defineAlgorithm, equal, waitFree } from "../../harness/authoring.ts";
import { K_ALIKE, levelsOf, orderedSnapshot } from "./ordered-snapshot.ts";
import { type Ids, showIds } from "./parts/sets.ts";
import { facetsOf } from "./parts/subdivision.ts";

export default defineAlgorithm({
  name: "iterated-affine-task",
  about: "ordered-snapshot, again and again: its outcomes are the facets of the iterated affine task",
  source: "Kuznetsov and Rieutord, Theorem 10",
  params: {
    procs: { max: 4, default: 3, sample: [2, 4] },
    k: K_ALIKE,
    iterations: { about: "ℓ: the times that the task is solved", min: 1, max: 100, default: 2, sample: [1, 3] },
  },
  variants: {
    "no-test-and-set": { about: "planted: the bug of that name in ordered-snapshot", violates: "facet" },
    "no-descent": { about: "planted: the bug of that name in ordered-snapshot", violates: "wait-free" },
  },
  memory: (shared, { k }) => ({ iteration: shared.array(() => levelsOf(shared, k)) }),

  *process({ iteration }, me) {
    const views: Ids[] = [];
    while (views.length < me.params.iterations) views.push(yield* orderedSnapshot(iteration.at(views.length), me));
    return views;
  },

  output: [] as Ids[],
  claims: [
    atEnd(
      "facet",
      ({ finished, outputs, params: { procs, k, iterations } }) => {
        const facets = facetsOf(procs, k);
        for (let r = 0; r < iterations; r++) {
          const viewOf = (p: number): Ids => outputs[p]?.[r] ?? [];
          if (facets.some((views) => finished.every((p) => equal(views[p], viewOf(p))))) continue;
          const views = finished.map((p) => `p${p} sees ${showIds(viewOf(p))}`);
          return `in iteration ${r + 1}, ${views.join(" and ")}, which is in no facet of the affine task`;
        }
        return true;
      },
      { source: "Theorem 10", says: "the outputs lie in one facet of the iterated affine task" },
    ),
    waitFree({ source: "Theorem 10" }),
  ],
  exhaustive: { procs: 3, k: 2, iterations: 2 },
});
