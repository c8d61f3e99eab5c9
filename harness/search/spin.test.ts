import { expect, test } from "vitest";
import { THOROUGH } from "../effort.testing.ts";
import { campaign, defineAdversary, defineAlgorithm, explore, mutualExclusion } from "../index.ts";

const spinLock = defineAlgorithm({
  name: "spin-lock",
  params: { crashes: { default: 0 }, tries: { default: 1e8 } },
  variants: { split: { about: "tests, then sets", violates: "mutual-exclusion" } },
  memory: (shared) => ({ held: shared.testAndSet(), critical: shared.section() }),
  *process({ held, critical }, { params: { variant, tries } }) {
    for (let left = tries; yield* variant === "split" ? held.read() : held.testAndSet(); ) if (--left === 0) return;
    if (variant === "split") yield* held.write(true);
    yield* critical.enter();
    yield* critical.exit();
    yield* held.write(false);
  },
  claims: [mutualExclusion((memory) => memory.critical)],
});

const HINT = expect.stringMatching(/^p1 spins on held\. If it is meant to wait, write `yield\* me\.until/);

test.runIf(THOROUGH)("a campaign names the process that spins, wherever the step limit falls", async () => {
  const adversary = defineAdversary({ name: "unfair", start: (run) => ({ next: () => Math.min(1, run.steps) }) });
  for (let maxSteps = 100; maxSteps < 40_000; maxSteps = Math.ceil(1.15 * maxSteps)) {
    const { verdict, notes } = await campaign(spinLock, { params: { procs: 2 }, adversary, runs: 1, maxSteps });
    expect([maxSteps, verdict, notes]).toEqual([maxSteps, "inconclusive", expect.arrayContaining([HINT])]);
  }
});

test.runIf(THOROUGH).each([undefined, 200])(
  "explore stops early at a spin loop, with maxSteps %s",
  async (maxSteps) => {
    const { verdict, notes, states } = await explore(spinLock, { maxSteps });
    expect([verdict, notes]).toEqual(["inconclusive", expect.arrayContaining([HINT])]);
    expect(states).toBeLessThan(10_000);
  },
);

test("explore still finds a violation beside a spin loop", async () => {
  const { findings } = await explore(spinLock, { variant: "split", maxSteps: 100 });
  expect(findings).toMatchObject([{ claim: "mutual-exclusion", steps: 6, shortest: true }]);
});

test("explore follows a long loop to its end if it is given a step limit", async () => {
  const options = { params: { tries: 520 }, maxSteps: 1000 };
  expect(await explore(spinLock, options)).toMatchObject({ verdict: "pass", complete: true });
});
