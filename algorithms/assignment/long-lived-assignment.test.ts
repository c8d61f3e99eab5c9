import fc from "fast-check";
import { expect, test } from "vitest";
import { THOROUGH } from "../../harness/effort.testing.ts";
import { campaign, explore, replay } from "../../harness/index.ts";
import { claimOf, QUICK, violated } from "./assignment.testing.ts";
import longLived, { maxFrame } from "./long-lived-assignment.ts";
import type { Post } from "./parts/board.ts";
import { everyone } from "./parts/invocations.ts";

test("with two processes, one that stops blocks up to n + 2 = 4 items, and no more", async () => {
  const result = await explore(longLived, { ...QUICK, params: { procs: 2, rounds: 2 } });
  expect(result).toMatchObject({ verdict: "pass", complete: true });
  expect(claimOf(result, "blocked-items")).toMatchObject({ worst: 4, bound: 4 });
});

test.runIf(THOROUGH)(
  "Theorem 5.2 as printed fails with two invocations of each of two processes, and not with one",
  async () => {
    const at = (rounds: number) => explore(longLived, { ...QUICK, variant: "printed", params: { procs: 2, rounds } });
    expect((await at(1)).verdict).toBe("pass");
    expect(violated(await at(2))).toEqual(["blocked-items"]);
  },
);

// About one of its runs in 200 meets the bound, so 2,500 all miss it with a chance under 1e-5.
test.runIf(THOROUGH)("the adversary stall reaches 5 blocked items with three processes and one crash", async () => {
  const params = { procs: 3, crashes: 1 };
  const result = await campaign(longLived, { ...QUICK, params, adversary: "stall", runs: 2500, seed: 1 });
  expect(result.verdict).toBe("pass");
  expect(claimOf(result, "blocked-items")).toMatchObject({ worst: 5, bound: 5 });
});

test("passes over registers", async () => {
  const params = { procs: 3, subroutines: "registers" };
  expect((await campaign(longLived, { ...QUICK, params, runs: 300, seed: 1 })).verdict).toBe("pass");
});

test("with no crash allowed, nothing is said of blocked items", async () => {
  const result = await explore(longLived, { ...QUICK, params: { procs: 2, rounds: 1, crashes: 0 } });
  expect(claimOf(result, "non-triviality")?.verdict).toBe("pass");
  expect(claimOf(result, "blocked-items")).toBeUndefined();
});

test.each([2, 3, 4, 7])("a group of all %i processes between two others loses n + 2 items", async (procs) => {
  const others = everyone(procs).slice(1);
  // The last response of each output step is the whole group.
  const wholeGroup = (p: number): number => (p === 1 ? 2 ** (procs - 1) - 1 : 2 ** (procs - p));
  const schedule = [
    "p1*7 p0 crash:p0",
    ...others.map((p) => `p${p}`),
    ...others.map((p) => `p${p}=${wholeGroup(p)} p${p}*5`),
    ...others.map((p) => `p${p}*${p === 1 ? 7 : 14}`),
  ].join(" ");
  const result = await replay(longLived, { params: { procs, rounds: 3 }, schedule });
  expect(claimOf(result, "blocked-items")).toMatchObject({ verdict: "pass", worst: procs + 2, tight: true });
});

test.each([2, 5, 20])("past a stopped process, %i rounds lose an item each unless framed", async (rounds) => {
  const blocked = async (variant: string) => {
    const schedule = `p0*2 crash:p0 p1*${7 * rounds}`;
    return claimOf(await replay(longLived, { variant, params: { procs: 2, rounds }, schedule }), "blocked-items")
      ?.worst;
  };
  expect(await blocked("unframed")).toBe(rounds + 1);
  expect(await blocked("default")).toBe(3);
});

test("maxFrame is the figure's MaxFrame of the complete frames", () => {
  // An invocation has posted nothing, its view, or its view and an item. Each inner list is a group.
  const groups = fc.array(fc.array(fc.constantFrom(0, 1, 2, 2, 2), { minLength: 1, maxLength: 3 }), { maxLength: 6 });
  const property = fc.property(groups, (stages) => {
    const posts = new Map<number, Post>();
    let count = 0;
    for (const group of stages) {
      const view = everyone(count + group.length);
      for (const stage of group) {
        if (stage > 0) posts.set(count, stage === 1 ? { view } : { view, item: count });
        count++;
      }
    }
    const views = [[], ...[...posts.values()].map(({ view }) => view ?? [])];
    for (const [self, { item }] of posts) {
      if (item === undefined) continue;
      const complete = views
        .flatMap((low) => views.map((high) => [low, high]))
        .filter(([low, high]) => high.includes(self) && !low.includes(self))
        .filter(([low, high]) => high.every((id) => low.includes(id) || posts.get(id)?.item !== undefined));
      const widest = complete.find(([low, high]) =>
        complete.every((other) => low.length <= other[0].length && other[1].length <= high.length),
      );
      expect(maxFrame(posts, self)).toEqual(widest);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
