import { describe, expect, test } from "vitest";
import { type Algorithm, explore } from "../../harness/index.ts";
import affineSetConsensus from "./affine-set-consensus.ts";
import { outcomesOf, violatedAt, withOperations } from "./k-test-and-set.testing.ts";
import { Estimates, type EstimateView } from "./parts/estimates.ts";
import { TERMINATED } from "./parts/iterated.ts";

test("two members can agree on either proposal, and either may stay out", async () => {
  expect(await outcomesOf(affineSetConsensus, { procs: 2, k: 1, delay: 1, linger: 2 })).toEqual([
    "[0,0]",
    "[0,null]",
    "[1,1]",
    "[null,1]",
    "[null,null]",
  ]);
});

test("three members with k = 2 can decide two values, but not three", async () => {
  const outcomes = await outcomesOf(affineSetConsensus, { procs: 3, k: 2, delay: 0, linger: 1 });
  const counts = outcomes.map((text) => new Set(text.match(/\d/g)).size);
  expect(Math.max(...counts)).toBe(2);
});

test("validity fails on a member's id that the member has not proposed", async () => {
  const alwaysZero = withOperations<number>(affineSetConsensus, function* (body) {
    yield* body;
    return 0;
  });
  expect(await violatedAt(alwaysZero, { params: { procs: 2, delay: 0, linger: 0 } })).toEqual(["validity"]);
});

test("no claim about decisions passes if nobody proposes", async () => {
  const idle: Algorithm = {
    ...affineSetConsensus,
    *process(_, me) {
      yield* me.choose(["never"]);
    },
  };
  const { claims } = await explore(idle);
  const untested = claims.filter(({ cause }) => cause === "unreached").map(({ id, verdict }) => `${id} ${verdict}`);
  expect(untested).toEqual(["validity inconclusive", "k-agreement inconclusive", "progress inconclusive"]);
});

describe("the estimate of p2 among the members 0, 1 and 2, with p3 outside", () => {
  /** A number or null is the estimate in a message, and "-" stands for a process out of view. */
  type Entry = number | null | "-" | typeof TERMINATED;
  function afterSeeing(...entries: Entry[]) {
    const view: EstimateView = entries.map((entry) =>
      entry === "-" ? null : entry === TERMINATED ? entry : { estimates: [entry] },
    );
    const estimates = new Estimates(2, [[0, 1, 2]], "default");
    const own = entries[2];
    if (typeof own === "number") estimates.propose(0, own);
    estimates.learn(view);
    estimates.propose(0, 99);
    return { estimate: estimates.list[0], decision: estimates.decision(0, 99, view) };
  }

  test.each<[string, Entry[], number, number | null]>([
    ["stays if a member is out of view, and is returned", [10, "-", 12, 13], 12, 12],
    ["becomes that of the next member, around the ring, if all are in view", [10, 11, 12, "-"], 10, 10],
    ["stays if the next member has none, and is not returned", [null, 11, 12, "-"], 12, null],
    ["is adopted from the lowest id, and outlasts a later proposal", ["-", 11, null, 13], 11, null],
    ["may be adopted from outside", ["-", "-", null, 13], 13, null],
    ["is returned whatever the outsiders have", ["-", "-", 12, null], 12, 12],
    ["is returned at once on seeing a terminated member", [TERMINATED, null, 12, "-"], 12, 12],
    ["is not returned for a terminated outsider", ["-", null, 12, TERMINATED], 12, null],
  ])("%s", (_, entries, estimate, decision) => {
    expect(afterSeeing(...entries)).toEqual({ estimate, decision });
  });
});
