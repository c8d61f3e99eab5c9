import { describe, expect, test } from "vitest";
import { THOROUGH } from "../../harness/effort.testing.ts";
import { type Algorithm, campaign, explore, type Shared } from "../../harness/index.ts";
import { QUICK, violated } from "../assignment/assignment.testing.ts";
import iteratedAffineTask from "./iterated-affine-task.ts";
import { affineTask, asSet, messageOf, outcomesOf, violatedAt, withOutputs } from "./k-test-and-set.testing.ts";
import orderedSnapshot from "./ordered-snapshot.ts";
import type { Ids } from "./parts/sets.ts";

test.runIf(THOROUGH).each([
  [3, 1, 6],
  [3, 2, 12],
  [3, 3, 13],
  [4, 1, 24],
  [4, 2, 66],
])("%i processes with k = %i reach exactly the %i facets of Definition 1", async (procs, k, count) => {
  const facets = affineTask(procs, k);
  expect(facets).toHaveLength(count);
  expect(await outcomesOf(orderedSnapshot, { procs, k })).toEqual(asSet(facets));
});

test.each([
  [1, 36],
  [2, 144],
])("two iterations of 3 processes with k = %i reach exactly the %i facets of Theorem 10", async (k, count) => {
  const facets = affineTask(3, k);
  const twice = facets.flatMap((first) => facets.map((second) => first.map((view, p) => [view, second[p]])));
  expect(twice).toHaveLength(count);
  expect(await outcomesOf(iteratedAffineTask, { procs: 3, k, iterations: 2, crashes: 0 })).toEqual(asSet(twice));
});

describe("the oracles", () => {
  const params = { procs: 3, k: 3 };
  const changed = (change: (view: Ids, id: number) => Ids): Algorithm =>
    withOutputs<Ids>(orderedSnapshot, (view, me) => change(view, me.id));

  test("self-inclusion fails on a view without its process", async () => {
    const empty = changed(() => []);
    expect(await violatedAt(empty, { params })).toEqual(["self-inclusion"]);
  });

  test("containment fails if each sees itself alone", async () => {
    const alone = changed((_, id) => [id]);
    expect(await violatedAt(alone, { params })).toEqual(["containment"]);
  });

  test("immediacy fails on the views of a plain snapshot", async () => {
    const plain: Algorithm = {
      ...orderedSnapshot,
      *process(memory, me) {
        const { MEM } = memory as { MEM: ReturnType<Shared["snapshot"]> };
        yield* MEM.update(me.params.procs);
        return (yield* MEM.scan()).flatMap((level, q) => (level === null ? [] : q));
      },
    };
    expect(await violatedAt(plain, { params })).toEqual(["immediacy"]);
  });

  test("level-occupancy fails if all may lose a test-and-set", async () => {
    const losing: Algorithm = {
      ...orderedSnapshot,
      memory(shared, values) {
        const lose = () => ({ state: 0, response: 0 });
        const kTestAndSet = shared.array(() => shared.object(0, { invoke: lose, respond: lose }));
        return { ...(orderedSnapshot.memory(shared, values) as object), kTestAndSet };
      },
    };
    const result = await campaign(losing, { params: { crashes: 0 }, seed: 1, runs: 10, maxSteps: 40, ...QUICK });
    expect(violated(result)).toEqual(["level-occupancy"]);
    expect(messageOf(result, "level-occupancy")).toMatch(/\{0, 1, 2\} have all reached level 2|\{.\} .* level 0/);
  });
});

describe("the picture of Figure 5", () => {
  const pictureOf = (outputs: readonly (readonly unknown[])[] = [], procs: number, k: number) => {
    const params = { procs, k, crashes: 0, variant: "default" };
    return orderedSnapshot.outcomePicture?.(outputs, params);
  };
  function facetsMeaning(meaning: string, outputs: readonly (readonly unknown[])[] | undefined, k: number): string[] {
    const picture = pictureOf(outputs, 3, k);
    if (picture?.type !== "subdivision") throw new Error("no subdivision is drawn");
    const facets = picture.facets.filter((facet) => facet.meaning === meaning);
    return facets.map(({ blocks }) => blocks.map((block) => block.join("")).join("|")).sort();
  }

  test("has the six total orders for k = 1, and all but the centre for k = 2", async () => {
    const { outputs } = await explore(orderedSnapshot, { params: { k: 1 }, ...QUICK });
    expect(facetsMeaning("reached", outputs, 1)).toEqual(["0|1|2", "0|2|1", "1|0|2", "1|2|0", "2|0|1", "2|1|0"]);
    expect(facetsMeaning("reached", affineTask(3, 2), 2)).toHaveLength(12);
    expect(facetsMeaning("forbidden", affineTask(3, 2), 2)).toEqual(["012"]);
  });

  test("puts an outcome on its own facet, and tells the missed from the forbidden", () => {
    const outputs = [[[0, 1, 2], [1], [0, 1, 2]]];
    expect(facetsMeaning("reached", outputs, 2)).toEqual(["1|02"]);
    expect(facetsMeaning("allowed but not reached", outputs, 2)).toHaveLength(11);
    expect(facetsMeaning("forbidden but reached", outputs, 1)).toEqual(["1|02"]);
  });

  test("is drawn for three processes only", () => {
    expect(pictureOf([], 4, 2)).toBeUndefined();
  });
});
