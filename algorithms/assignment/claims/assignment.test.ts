import { expect, test } from "vitest";
import { defineAlgorithm, replay } from "../../../harness/index.ts";
import { claimOf, violated } from "../assignment.testing.ts";
import { type Announcement, TIGHT } from "../parts/items.ts";
import { assignmentClaims, blockedItems, twoItems } from "./assignment.ts";

/** Two processes make the given announcements, two steps each. Invocation 2 is p0's second, and 3 is p1's. */
function announcing(script: readonly (readonly Announcement[])[], schedule: string) {
  const algorithm = defineAlgorithm({
    name: "announcer",
    params: { rounds: { default: 2 } },
    memory: (shared) => ({ idle: shared.register(0) }),
    *process({ idle }, me) {
      function* announce(announcement: Announcement) {
        yield* idle.read();
        yield* idle.read();
        return announcement;
      }
      for (const announcement of script[me.id]) yield* me.operation("assign", announce(announcement));
    },
    claims: [...assignmentClaims("test", () => TIGHT), twoItems({}), blockedItems({ perStopped: () => 2 })],
  });
  return replay(algorithm, { schedule });
}

const TOGETHER = "p0 p1 p0 p1";
const IN_TURN = "p0*2 p1*2";
const ALL = { 1: 0, 2: 0, 3: 1 };

test.each<[string, Announcement, Announcement, string, string[]]>([
  ["a right assignment", { 1: 0 }, ALL, IN_TURN, []],
  ["no item for the author", { 3: 1 }, ALL, TOGETHER, ["fairness"]],
  ["two owners of one item", { 1: 0, 2: 0 }, { 1: 0, 2: 1, 3: 1 }, TOGETHER, ["consistency"]],
  ["an item past f(k)", { 1: 0 }, { ...ALL, 4: 1 }, TOGETHER, ["non-triviality"]],
  ["an item past f(k) for the participants so far", { 1: 0, 2: 0 }, ALL, IN_TURN, ["non-triviality"]],
  ["an item below 1", { 1: 0 }, { ...ALL, [-1]: 1 }, TOGETHER, ["non-triviality"]],
  ["an owner that has not started", { 1: 0, 2: 2 }, { 3: 1 }, TOGETHER, ["non-triviality"]],
  ["an owner that is no invocation", { 1: 0, 2: -2 }, { 3: 1 }, TOGETHER, ["non-triviality"]],
  ["an item that nobody announces", { 1: 0 }, { 3: 1 }, TOGETHER, ["non-triviality", "blocked-items"]],
])("%s", async (_, first, second, schedule, claims) => {
  expect(violated(await announcing([[first], [second]], schedule))).toEqual(claims);
});

test("an earlier invocation's item is no item for the next", async () => {
  const result = await announcing([[{ 1: 0 }, { 1: 0, 2: 0 }], [{ 3: 1, 4: 1, 5: 2 }]], "p0*3 p1 p0 p1");
  expect(violated(result)).toEqual(["fairness"]);
  expect(claimOf(result, "fairness")?.message).toBe("p0.1 announces no item for itself");
});

test("two-items adds up the announcements of different processes", async () => {
  const result = await announcing([[{ 1: 0 }, { 2: 0, 3: 2 }], [{ 4: 0, 5: 1 }]], "p0*3 p1 p0 p1");
  expect(violated(result)).toEqual(["two-items"]);
  expect(claimOf(result, "two-items")).toMatchObject({ worst: 3, bound: 2 });
});

test("blocked-items counts up to 2k − 1, with the stopped invocation in k", async () => {
  const within = await announcing([[{ 1: 0 }], [{ 3: 1 }]], "p0 crash:p0 p1*2");
  expect(claimOf(within, "blocked-items")).toMatchObject({ verdict: "pass", worst: 2, bound: 2 });
  const past = await announcing([[{ 1: 0 }], [{ 3: 1 }, { 5: 3 }]], "p0 crash:p0 p1*4");
  expect(violated(past)).toEqual(["blocked-items"]);
  expect(claimOf(past, "blocked-items")?.message).toContain("items blocked by p0 (items 1, 2, 4): 3");
});

test("a process that stops between invocations is allowed no blocked item", async () => {
  const result = await announcing([[{ 1: 0 }, {}], [{ 3: 1 }]], "p0*2 crash:p0 p1*2");
  expect(claimOf(result, "blocked-items")).toMatchObject({ verdict: "violated", worst: 1, bound: 0 });
});

test("a run in which nobody stops does not count as meeting the bound", async () => {
  expect(claimOf(await announcing([[{ 1: 0 }], [ALL]], IN_TURN), "blocked-items")?.tight).toBeFalsy();
});
