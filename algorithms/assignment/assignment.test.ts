import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { THOROUGH } from "../../harness/effort.testing.ts";
import { campaign, explore } from "../../harness/index.ts";
import { claimOf, QUICK, violated } from "./assignment.testing.ts";
import assignment from "./assignment.ts";
import { assign, byRank, type Poster, shareOf, TIGHT } from "./parts/items.ts";

describe("assignment", () => {
  test.runIf(THOROUGH).each([
    { procs: 3, subroutines: "tasks" },
    { procs: 2, subroutines: "registers" },
  ])("passes on every schedule of %j", async (params) => {
    const result = await explore(assignment, { ...QUICK, params });
    expect(result).toMatchObject({ verdict: "pass", complete: true });
    expect(claimOf(result, "two-items")).toMatchObject({ worst: 2, bound: 2 });
  });

  test.each(["tasks", "registers"])("passes for another f, over %s", async (subroutines) => {
    const params = { procs: 5, first: 5, slope: 3, subroutines };
    const result = await campaign(assignment, { params, runs: 200, seed: 1 });
    expect(result.verdict).toBe("pass");
    expect(claimOf(result, "two-items")).toBeUndefined();
  });

  test.runIf(THOROUGH)("the prose's ranking is inconsistent for three processes, and not for two", async () => {
    const at = (procs: number) => explore(assignment, { ...QUICK, variant: "printed", params: { procs } });
    expect((await at(2)).verdict).toBe("pass");
    expect(violated(await at(3))).toEqual(["consistency", "two-items", "extension"]);
  });

  test("the printed first item is 0 for a lone process", async () => {
    const result = await explore(assignment, { ...QUICK, variant: "item-zero", params: { procs: 1 } });
    expect(violated(result)).toEqual(["non-triviality", "first-items"]);
    expect(claimOf(result, "non-triviality")?.message).toContain("announces item 0");
  });

  test.each([
    [2, 2, []],
    [3, 2, ["non-triviality"]],
    [3, 3, []],
    [4, 3, ["non-triviality"]],
  ])("the printed shares fall short exactly when f(1) = %i exceeds the slope %i", async (first, slope, claims) => {
    const params = { procs: 2, first, slope };
    expect(violated(await explore(assignment, { ...QUICK, variant: "short-shares", params }))).toEqual(claims);
  });

  test("refuses an f that grows too slowly", async () => {
    await expect(explore(assignment, { params: { slope: 1 } })).rejects.toThrow("--slope must be at least 2");
  });
});

describe("Assign", () => {
  const posters = (...items: number[]): Poster[] => byRank(items.map((item, invocation) => ({ invocation, item })));

  test("gives the i-th free item to the poster of the i-th smallest item", () => {
    const share = (rank: number): number => shareOf(TIGHT, rank);
    expect(assign(1, 5, posters(5, 1, 4), share)).toEqual({ 1: 1, 2: 1, 3: 2, 4: 2, 5: 0 });
  });

  test("for any f that the paper allows, linear or not, covers the items and extends itself", () => {
    const group = fc.record({ size: fc.integer({ min: 1, max: 3 }), shift: fc.nat(4) });
    const increments = fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 10, maxLength: 10 });
    const property = fc.property(increments, fc.array(group, { minLength: 1, maxLength: 3 }), (steps, groups) => {
      const values = steps.map((_, k) => steps.slice(0, k + 1).reduce((a, b) => a + b));
      const f = (k: number): number => (k === 0 ? 0 : values[k - 1]);
      const ks = [0, ...steps.map((_, i) => i + 1)];
      fc.pre(ks.every((k) => ks.every((j) => j >= k || f(k) - f(j) >= 2 * (k - j) - 1)));
      const items: number[] = [];
      let earlier = {};
      for (const { size, shift } of groups) {
        const k = items.length + size;
        for (let i = 0; i < size; i++) items.push(f(k) - ((i + shift) % (2 * size - 1)));
        const owners = assign(1, f(k), posters(...items), (rank) => shareOf(f, rank));
        expect(Object.keys(owners).map(Number)).toEqual(Array.from({ length: f(k) }, (_, i) => i + 1));
        expect(owners).toMatchObject(earlier);
        earlier = owners;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
