// No pass on the scoreboard is vacuous unsaid: the search that passes a claim catches a wrong variant, or the algorithm
// says why the check is weak. The costly searches are left to .ci/run, which asks the same of `fuzz papers` itself.
import { describe, expect, test } from "vitest";
import { ADVERSARIES } from "../adversaries/index.ts";
import { THOROUGH } from "../harness/effort.testing.ts";
import type { Algorithm } from "../harness/index.ts";
import { exploredInstances, proberFor } from "../harness/search/survey/scoreboard.ts";
import { controlOf, type Probe, suspectsOf } from "../harness/search/survey/scoreboard-controls.ts";
import { ALGORITHMS } from "./index.ts";

/** Most are bounds that are claimed, or above 0, only on instances too large to explore. */
const COSTLY: Record<string, readonly string[]> = {
  kk: ["collisions", "steps", "work"],
  "iterative-kk": ["wait-free", "effectiveness", "steps", "work"],
  "write-all": ["wait-free", "steps", "work"],
  "affine-k-tas-rounds": ["winners", "early-winner", "progress"],
};

/** No bound is claimed of these, or only a variant makes the claim. */
const UNCLAIMED = ["static-split steps", "tas-jobs steps", "iis-snapshot smallest-view-progress"];

/** The variant, of those given, that exploring the scoreboard's instances catches. */
async function caught(algorithm: Algorithm, id: string): Promise<string | undefined> {
  const adversaries = ADVERSARIES.filter(({ refuses }) => !refuses?.(algorithm));
  const probes = exploredInstances(algorithm).map((params): Probe => ({ command: "explore", params }));
  const { control } = await controlOf(algorithm, id, probes, proberFor(adversaries, { seed: 1 }));
  return control?.variant;
}

describe.each(ALGORITHMS)("$name", (algorithm) => {
  const { name, scoreboard: { weak = {} } = {} } = algorithm;
  const claims = algorithm.claims.filter(({ id }) => !UNCLAIMED.includes(`${name} ${id}`));

  test("each claim has a variant that violates it, or a reason why its check is weak", () => {
    const bare = claims.filter(({ id }) => suspectsOf(algorithm, id).length === 0 && !(id in weak));
    expect(bare.map(({ id }) => id)).toEqual([]);
  });

  const explored = claims.filter(
    ({ id, sampledOnly }) => !sampledOnly && !COSTLY[name]?.includes(id) && suspectsOf(algorithm, id).length > 0,
  );
  test.runIf(THOROUGH).each(explored.map(({ id }) => id))(
    "exploring catches a variant that violates %s",
    async (id) => {
      expect(suspectsOf(algorithm, id)).toContain(await caught(algorithm, id));
    },
  );
});

test.runIf(THOROUGH).each([
  ["iterative-kk", "unnested"],
  ["affine-set-consensus", "own-proposal"],
  ["dta", "no-climb"],
  ["dta", "no-restart"],
  ["dta", "empty-leaf"],
])("the explored instances of %s are large enough to show %s", async (name, variant) => {
  const algorithm = ALGORITHMS.find((one) => one.name === name) as Algorithm;
  const declared = (algorithm.variants as Required<Algorithm>["variants"])[variant];
  expect(await caught({ ...algorithm, variants: { [variant]: declared } }, declared.violates as string)).toBe(variant);
});
