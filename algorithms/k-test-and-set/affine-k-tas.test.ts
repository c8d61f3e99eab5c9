import { expect, test } from "vitest";
import affineKTas from "./affine-k-tas.ts";
import { iterationsOf } from "./k-test-and-set.testing.ts";
import { sumOf } from "./parts/simulated-memory.ts";

const SCHEDULES = ["p0 p1 p2 ".repeat(6), "p0*2 p1*2 p2*2 ".repeat(3), "p2*6 p0*6 p1*6"];

/** What happens between two iterations of a process: whether its update is complete, and how many it begins. */
async function transitionsOf(variant: string): Promise<string[]> {
  const seen = new Set<string>();
  for (const schedule of SCHEDULES) {
    const params = { procs: 3, k: 1, linger: 0 };
    const { messages, views } = await iterationsOf(affineKTas, { variant, params, schedule });
    for (let r = 1; r + 1 < messages.length; r++)
      messages[r + 1].forEach(({ counters }, p) => {
        const known = counters.map((_, j) => Math.max(...views[r][p].map((q) => messages[r][q].counters[j])));
        seen.add(`${sumOf(known) === r ? "complete" : "in progress"}, begins ${counters[p] - known[p]}`);
      });
  }
  return [...seen].sort();
}

test("as in Appendix A, an undecided process begins an update exactly when its last one completes", async () => {
  expect(await transitionsOf("default")).toEqual(["complete, begins 1", "in progress, begins 0"]);
  expect(await transitionsOf("own-proposal")).toContain("in progress, begins 1");
});
