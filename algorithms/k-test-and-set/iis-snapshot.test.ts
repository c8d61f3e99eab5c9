import { describe, expect, test } from "vitest";
import { type Algorithm, campaign, explore, replay } from "../../harness/index.ts";
import { QUICK, violated } from "../assignment/assignment.testing.ts";
import iisSnapshot from "./iis-snapshot.ts";
import {
  asSet,
  iterationsOf,
  messageOf,
  outcomesOf,
  range,
  snapshotViews,
  withOperations,
} from "./k-test-and-set.testing.ts";
import type { Iterated } from "./parts/iterated.ts";
import { access, type Seen } from "./parts/objects.ts";

test("one round gives exactly the 19 outcomes of an atomic snapshot", async () => {
  const expected = snapshotViews(3).map((views) =>
    views.map((view) => ["a1", "b1", "c1"].map((value, q) => (view.includes(q) ? value : null))),
  );
  expect(expected).toHaveLength(19);
  expect(await outcomesOf(iisSnapshot, { procs: 3, rounds: 1, linger: 0 })).toEqual(asSet(expected));
});

describe("linearizable", () => {
  const blindTo = (blind: (q: number, id: number) => boolean) =>
    withOperations<Seen<string>>(iisSnapshot, function* (body, me) {
      return (yield* body).map((value, q) => (blind(q, me.id) ? null : value));
    });
  const params = { procs: 2, rounds: 1, linger: 0 };

  test("fails on a scan that misses its own update", async () => {
    const blind = blindTo((q, id) => q === id);
    expect(violated(await explore(blind, { params, ...QUICK }))).toEqual(["linearizable"]);
  });

  test("respects real time: a scan may miss an update only if that has not returned", async () => {
    const blind = blindTo((q, id) => q === 0 && id === 1);
    expect(violated(await replay(blind, { params, schedule: "p0*2 p1*4" }))).toEqual(["linearizable"]);
    expect((await replay(blind, { params, schedule: "p0 crash:p0 p1 p1=1 p1*2" })).verdict).toBe("pass");
  });
});

test("progress and counter-sum fail if an operation goes on after its sum has met the iteration", async () => {
  function* twoIterations({ M }: Iterated<unknown>) {
    for (const iteration of [1, 2]) yield* access(M.at(iteration), { values: ["a1"], counters: [1] });
    return ["a1"];
  }
  const late: Algorithm = {
    ...iisSnapshot,
    process: (memory, me) => me.operation("a1", twoIterations(memory as Iterated<unknown>)),
  };
  expect(violated(await explore(late, { params: { procs: 1 }, ...QUICK }))).toEqual(["progress", "counter-sum"]);
});

describe("the smallest view infinitely often", () => {
  // Each word is an iteration, in which the processes run one after the other. p0 is first in one of every three.
  const PREFIX = "1023 2013 2130 ";
  const LAP = "0132 1320 2130 ";
  const scheduleOf = (iterations: string): string => iterations.replace(/\d/g, "p$&*2 ");
  const variant = "smallest-view";
  const params = { procs: 4, rounds: 100, linger: 0 };

  test("does not let p0 complete an operation, however many laps are run", async () => {
    async function completedAfter(laps: number): Promise<number[]> {
      const completed = [0, 0, 0, 0];
      const counting = withOperations(iisSnapshot, function* (body, me) {
        const snapshot = (yield* body) as Seen<string>;
        completed[me.id] = Number(snapshot[me.id]?.slice(1));
        return snapshot;
      });
      await replay(counting, { params, schedule: scheduleOf(PREFIX + LAP.repeat(laps)) });
      return completed;
    }
    const [before, after] = [await completedAfter(0), await completedAfter(20)];
    expect(after[0]).toBe(before[0]);
    expect(range(4).reduce((sum, p) => sum + after[p] - before[p], 0)).toBe(3 * 20);
  });

  test("needs no tie: p0 alone sees only itself, and a lap restores the state with no renaming", async () => {
    const { messages, views } = await iterationsOf(iisSnapshot, {
      params,
      schedule: scheduleOf(PREFIX + LAP.repeat(3)),
    });
    for (const r of [4, 7, 10]) expect(views[r]).toEqual([[0], [0, 1], [0, 1, 2, 3], [0, 1, 3]]);
    // Each lap adds the same to every process's counters: 3 in all, as to the iteration, and nothing for p0.
    const counters = (r: number) => messages[r].map((message) => message.counters);
    for (const r of [4, 7])
      expect(counters(r + 3)).toEqual(counters(r).map((row) => row.map((c, j) => c + Math.min(j, 1))));
  });

  test("the oracle fails once the lap has closed, and not on the prefix", async () => {
    const judged = (iterations: string) => replay(iisSnapshot, { variant, params, schedule: scheduleOf(iterations) });
    expect(violated(await judged(`${PREFIX}0132`))).toEqual([]);
    expect(messageOf(await judged(PREFIX + LAP + LAP), "smallest-view-progress")).toMatch(
      /^p0 has the smallest view in iteration 4/,
    );
  });

  test("the oracle finds no cycle among three processes", async () => {
    const options = { variant, params: { procs: 3, rounds: 30 }, adversary: "lockstep", seed: 1, runs: 15, ...QUICK };
    expect((await campaign(iisSnapshot, options)).verdict).toBe("pass");
  });
});
