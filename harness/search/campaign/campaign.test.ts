import fc from "fast-check";
import { expect, test } from "vitest";
import { atEnd, bound, campaign, defineAlgorithm, invariant, reachable, replay } from "../../index.ts";
import { parseSchedule, sizeOf } from "../../model/schedule.ts";

const counter = (claims) =>
  defineAlgorithm({
    name: "counter",
    params: { procs: { default: 4, sample: [1, 6] }, rounds: { min: 1, default: 20 } },
    memory: (shared) => ({ count: shared.register(0) }),
    *process({ count }, me) {
      for (let i = 0; i < me.params.rounds; i++) yield* count.write((yield* count.read()) + 1);
    },
    claims,
  });

const noLoss = atEnd(
  "no-loss",
  ({ memory, finished, params }) => memory.count.value >= finished.length * params.rounds,
);
const quick = { seed: 1, runs: 200, shrinkSeconds: 0.2 };

test("with no parameters, it shrinks to the smallest instance and the fewest steps, crashes and switches", async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const { params, findings } = await campaign(counter([noLoss]), { ...quick, runs: 64, seed });
      expect(params).toEqual({ procs: 2, rounds: 1, crashes: 0 });
      expect(sizeOf(parseSchedule(findings[0].schedule))).toEqual([4, 0, 2]);
    }),
    { seed: 1, numRuns: 4 },
  );
});

test("given parameters are kept, and a range is not left", async () => {
  const fixed = await campaign(counter([noLoss]), { ...quick, params: { rounds: 3 } });
  expect(fixed.params).toEqual({ procs: 4, rounds: 3, crashes: 3 });
  const ranged = await campaign(counter([noLoss]), { ...quick, params: { procs: { from: 3, to: 5 }, rounds: 2 } });
  expect(ranged.params).toMatchObject({ procs: 3, rounds: 2 });
});

test("each violated claim keeps a schedule of its own, which violates that claim", async () => {
  const algorithm = counter([noLoss, invariant("small", ({ memory }) => memory.count.value < 3)]);
  const { findings } = await campaign(algorithm, { ...quick, params: { procs: 2, rounds: 5, crashes: 0 } });
  expect(findings).toMatchObject([
    { claim: "no-loss", steps: 20 },
    { claim: "small", steps: 6 },
  ]);
  for (const finding of findings) {
    const { claims } = await replay(algorithm, finding);
    expect(claims.find(({ id }) => id === finding.claim).verdict).toBe("violated");
  }
});

test("a bound that is met gets a witness, and one with slack gets none", async () => {
  const most = (id, extra) =>
    bound(id, { value: ({ memory }) => memory.count.value, atMost: ({ params }) => 2 * params.rounds + extra });
  const result = await campaign(counter([most("exact", 0), most("loose", 1)]), { ...quick, params: { procs: 2 } });
  expect(result.claims).toMatchObject([
    { verdict: "pass", worst: 40, bound: 40, tight: true },
    { verdict: "pass", worst: 40, bound: 41, tight: false },
  ]);
  expect(result.findings).toMatchObject([{ kind: "witness", claim: "exact", value: 40 }]);
});

test("a mix says which adversaries found the violation", async () => {
  const { adversary, claims } = await campaign(counter([noLoss]), { ...quick, params: { procs: 2 } });
  expect(adversary).toBe("mix");
  expect(Object.keys(claims[0].foundBy)).toEqual(["lockstep", "pct", "pos", "random", "stall", "starve"]);
});

test("the same seed and number of runs give the same result", async () => {
  const [first, second] = [await campaign(counter([noLoss]), quick), await campaign(counter([noLoss]), quick)];
  expect({ ...first, seconds: 0 }).toEqual({ ...second, seconds: 0 });
});

test.each([
  ["a run hits the step limit", [invariant("fine", () => true)], { maxSteps: 159 }, "budget"],
  ["it is interrupted", [invariant("fine", () => true)], { signal: AbortSignal.abort() }, "budget"],
  [
    "no run reaches what must be reachable",
    [reachable("negative", ({ memory }) => memory.count.value < 0)],
    {},
    "unreached",
  ],
])("it is inconclusive when %s", async (_, claims, options, cause) => {
  const result = await campaign(counter(claims), { ...quick, params: { procs: 4 }, ...options });
  expect(result).toMatchObject({ verdict: "inconclusive", claims: [{ verdict: "inconclusive", cause }] });
});

test("a run that ends exactly at the step limit is not cut", async () => {
  const options = { ...quick, params: { procs: 4 }, maxSteps: 160 };
  expect((await campaign(counter([invariant("fine", () => true)]), options)).verdict).toBe("pass");
});
