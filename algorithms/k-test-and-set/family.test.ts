import { expect, test } from "vitest";
import { type Algorithm, campaign, explore, replay } from "../../harness/index.ts";
import { claimOf, QUICK, violated } from "../assignment/assignment.testing.ts";
import { kTestAndSetFamily } from "./index.ts";

const named = (name: string) => kTestAndSetFamily.find((algorithm) => algorithm.name === name) as Algorithm;

test.each([
  ["ordered-snapshot", { procs: 5, k: 2 }, ["k-ordered"]],
  ["k-tas-from-subsets", { procs: 5, k: 2 }, ["winners"]],
  ["k-tas-from-consensus", { procs: 5, k: 2 }, ["winners"]],
  ["iis-snapshot", { procs: 3, rounds: 3 }, ["progress"]],
  ["affine-set-consensus", { procs: 4, k: 2, delay: 2, linger: 2 }, ["k-agreement", "progress"]],
  ["affine-k-tas", { procs: 4, k: 2, linger: 3 }, ["winners"]],
])("%s passes a campaign that meets each of its bounds", async (name, params, bounds) => {
  const { verdict, claims } = await campaign(named(name), { params, seed: 1, runs: 120, ...QUICK });
  expect(verdict).toBe("pass");
  expect(claims.filter(({ tight }) => tight).map(({ id }) => id)).toEqual(bounds);
});

test.each([
  ["ordered-snapshot", "no-test-and-set", { procs: 2, k: 1 }, 4],
  ["k-tas-from-subsets", "own-order", { procs: 3, k: 1 }, 12],
  ["k-tas-from-consensus", "no-snapshot", { procs: 3, k: 2 }, 4],
  ["iis-snapshot", "sum-at-most-round", { procs: 2, rounds: 1, linger: 0 }, 3],
  ["affine-set-consensus", "printed", { procs: 2, delay: 0, linger: 0 }, 7],
  ["affine-set-consensus", "own-proposal", { procs: 2, delay: 1, linger: 1 }, 9],
  ["affine-set-consensus", "unordered", { procs: 2, delay: 0, linger: 0 }, 6],
])("%s, %s: explore violates the claim that it names, and no other", async (name, variant, params, steps) => {
  const claim = named(name).variants?.[variant].violates;
  const result = await explore(named(name), { variant, params, maxSteps: 20, ...QUICK });
  expect(violated(result)).toEqual([claim]);
  expect(result.findings.find(({ kind }) => kind === "violation")).toMatchObject({ claim, steps });
});

test.each([
  ["iis-snapshot", "printed", { procs: 3, rounds: 2, linger: 0 }, "p0*2 p1*2 p2*7 p0*4 p1*8 p2"],
  ["affine-k-tas", "own-proposal", { procs: 3, k: 1, linger: 1 }, "p2*5 p0*7 p2*9 p0*11"],
  ["affine-k-tas", "paused", { procs: 2, k: 1, linger: 0 }, "p0*41"],
])("%s, %s: a schedule violates the claim that it names", async (name, variant, params, schedule) => {
  const algorithm = named(name);
  expect(violated(await replay(algorithm, { params, schedule, variant }))).toEqual([
    algorithm.variants?.[variant].violates,
  ]);
});

const waitFree = kTestAndSetFamily.filter(({ claims }) => claims.some(({ id }) => id === "wait-free"));

test.each(waitFree)("wait-free fails in $name if a process goes round in a circle", async (algorithm) => {
  const spinning: Algorithm = {
    ...algorithm,
    *process(_, me) {
      for (;;) {
        yield* me.choose([0]);
      }
    },
  };
  const result = await campaign(spinning, { params: { procs: 2 }, seed: 1, runs: 1, ...QUICK });
  expect(violated(result)).toEqual(["wait-free"]);
  expect(claimOf(result, "wait-free")?.cause).toBe("cycle");
});

test("a run that goes through ever new iterations is no cycle, and no pass for wait-free either", async () => {
  const options = { variant: "paused", params: { procs: 2 }, seed: 1, runs: 3, ...QUICK };
  expect(claimOf(await campaign(named("affine-k-tas"), options), "wait-free")).toMatchObject({
    verdict: "inconclusive",
    cause: "budget",
  });
});
