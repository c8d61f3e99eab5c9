import { expect, test } from "vitest";
import { defineAlgorithm, replay, type Shared, waitFree } from "../../../harness/index.ts";
import { winners } from "../claims/winners.ts";
import { affineTask, asSet, outcomesOf, range, vectorsOf, winnerVectors } from "../k-test-and-set.testing.ts";
import orderedSnapshot from "../ordered-snapshot.ts";
import { access, kOrderedSnapshot, kSetConsensus, kTestAndSet, type TaskObject } from "./objects.ts";

/** Each process accesses one object with its id. */
function accessing<Response>(
  make: (shared: Shared, procs: number, k: number) => TaskObject<number, Response>,
  output: (response: Response) => unknown = (response) => response,
) {
  return defineAlgorithm({
    name: "one-object",
    params: { procs: { default: 3 }, k: { default: 1 } },
    memory: (shared, { procs, k }) => ({ object: make(shared, procs, k) }),
    *process({ object }, me) {
      return output(yield* access(object, me.id));
    },
    claims: [waitFree()],
  });
}

const testAndSet = accessing((shared, _, k) => kTestAndSet(shared, k) as TaskObject<unknown, number>);

test.each([1, 2, 3])("%i-test-and-set gives every vector of the task, and no other", async (k) => {
  const judged = { ...testAndSet, claims: [winners("section 2")] } as typeof testAndSet;
  expect(await outcomesOf(judged, { k })).toEqual(asSet(winnerVectors(3, k)));
});

test("a process may lose a test-and-set to one that arrives after it has left", async () => {
  const judged = { ...testAndSet, claims: [winners("section 2")] } as typeof testAndSet;
  const { verdict, claims } = await replay(judged, { schedule: "p0 p1 p0=1 p2 p1=1 p2" });
  expect(verdict).toBe("pass");
  expect(claims[0].worst).toBe(1);
});

test.each([1, 2, 3])("%i-set consensus gives every vector of the task, and no other", async (k) => {
  const consensus = accessing((shared) => kSetConsensus(shared, k));
  const allowed = vectorsOf(3, range(3)).filter((values) => new Set(values).size <= k);
  expect(await outcomesOf(consensus, { k })).toEqual(asSet(allowed));
});

test.each([
  [3, 1],
  [3, 2],
  [3, 3],
  [4, 2],
])("an iteration of %i processes with k = %i gives exactly the facets of Definition 1", async (procs, k) => {
  const iteration = accessing(kOrderedSnapshot<number>, (seen) => seen.filter((id) => id !== null));
  const claims = orderedSnapshot.claims.filter(({ id }) => id !== "level-occupancy");
  expect(await outcomesOf({ ...iteration, claims }, { procs, k })).toEqual(asSet(affineTask(procs, k)));
});
