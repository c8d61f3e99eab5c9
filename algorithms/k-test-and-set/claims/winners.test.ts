import { expect, test } from "vitest";
import { explore, replay } from "../../../harness/index.ts";
import { QUICK } from "../../assignment/assignment.testing.ts";
import affineKTas from "../affine-k-tas.ts";
import kTasFromConsensus from "../k-tas-from-consensus.ts";
import kTasFromSubsets from "../k-tas-from-subsets.ts";
import { asSet, messageOf, outcomesOf, winnerVectors, withOutputs } from "../k-test-and-set.testing.ts";

const ALGORITHMS = { subsets: kTasFromSubsets, consensus: kTasFromConsensus, affine: affineKTas };

test.each([
  ["subsets", 4, 1],
  ["subsets", 4, 2],
  ["subsets", 4, 3],
  ["consensus", 2, 1],
  ["consensus", 3, 1],
  ["consensus", 3, 2],
  ["affine", 2, 1],
] as const)("%s with %i processes and k = %i gives every vector of the task, and no other", async (name, procs, k) => {
  expect(await outcomesOf(ALGORITHMS[name], { procs, k })).toEqual(asSet(winnerVectors(procs, k)));
});

test.each(Object.values(ALGORITHMS))("winners fails on either side in $name", async (algorithm) => {
  const whenAllReturn = async (bit: number) => {
    const constant = withOutputs(algorithm, () => bit);
    return messageOf(await explore(constant, { params: { procs: 2, k: 1 }, ...QUICK }), "winners");
  };
  expect(await whenAllReturn(1)).toBe("winners: 2, against the bound of at most 1");
  expect(await whenAllReturn(0)).toMatch(/^nobody wins/);
});

test("the winner may be a participant that crashes, but not a process that never starts", async () => {
  const losing = withOutputs(kTasFromSubsets, () => 0);
  const verdictOf = async (schedule: string) => (await replay(losing, { params: { procs: 2 }, schedule })).verdict;
  expect(await verdictOf("p1 crash:p1 p0*2")).toBe("pass");
  expect(await verdictOf("crash:p1 p0*2")).toBe("violated");
});
