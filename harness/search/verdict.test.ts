import { expect, test } from "vitest";
import { summaryOf } from "../cli/terminal/summary.ts";
import { atEnd, bound, campaign, defineAlgorithm, explore, replay, total } from "../index.ts";
import { Instances } from "./instances.ts";

const toy = (claims, params = {}) =>
  defineAlgorithm({
    name: "toy",
    params,
    memory: (shared) => ({ x: shared.register(0) }),
    *process({ x }, me) {
      yield* x.write(me.id);
    },
    claims,
  });
const FINE = atEnd("fine", () => true);
const UNBOUNDED = bound("open", { value: () => 1, atLeast: () => Infinity });
const SAMPLED = { seed: 1, runs: 64, shrinkSeconds: 0.01 };

test("a claim counts the runs that held it against a bound", async () => {
  const half = bound("half", { value: () => 0, atMost: ({ memory }) => (memory.x.value === 1 ? 5 : Infinity) });
  const algorithm = toy([FINE, half, UNBOUNDED], { crashes: { default: 0 } });
  const result = await campaign(algorithm, SAMPLED);
  const bounded = Object.values(result.claims[1].distribution.byAdversary)
    .flat()
    .reduce((sum, [, count]) => sum + count, 0);
  expect(result.claims.map(({ runs }) => runs)).toEqual([64, bounded, 0]);
  expect(bounded).toBeLessThan(64);
  expect(summaryOf(result)).toMatch(/open +\S*not checked/);
  expect((await explore(algorithm)).claims.map(({ runs }) => runs)).toEqual([2, 1, 0]);
  expect((await replay(algorithm, { schedule: "p1 p0" })).claims.map(({ runs }) => runs)).toEqual([1, 0, 0]);
});

test("a search that judged no claim is inconclusive, unless nothing was claimed", async () => {
  const never = toy([atEnd("never", () => false, { when: ({ procs }) => procs > 9 })]);
  expect(await campaign(never, SAMPLED)).toMatchObject({ verdict: "inconclusive", unchecked: [{ id: "never" }] });
  expect((await explore(toy([UNBOUNDED]))).verdict).toBe("inconclusive");
  expect((await explore(toy([total("steps")]))).verdict).toBe("pass");
});

test("a claim that is left out is listed", async () => {
  const result = await explore(toy([FINE, atEnd("sampled", () => false, { sampledOnly: true })]));
  expect(summaryOf(result)).toMatch(/sampled +\S*not checked.*only campaigns judge it/);
});

test("claims that are made for few instances each get a share of the runs", async () => {
  const claims = [
    FINE,
    atEnd("rare", () => true, { when: ({ n }) => n === 37 }),
    total("steps", { atMost: ({ n }) => (n === 90 ? 9 : Infinity) }),
  ];
  const result = await campaign(toy(claims, { n: { min: 1, default: 100 } }), { ...SAMPLED, runs: 512 });
  expect(Math.min(...result.claims.map(({ runs }) => runs))).toBeGreaterThanOrEqual(64);
  expect(result.claims).toHaveLength(3);
});

test.each([
  [undefined, [2]],
  [{ default: 2 }, [2]],
  [{ default: 1 }, [1]],
  [{ default: 2, max: 5 }, [2, 3]],
])("with procs declared as %o, generated instances have %o", (procs, expected) => {
  const space = new Instances(toy([FINE], procs && { procs }), "default", {});
  expect([...new Set(Array.from({ length: 60 }, (_, block) => space.at(1, block).procs))].sort()).toEqual(expected);
});
