// What every built-in adversary must do, and what the engine does about one that does not.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ALGORITHMS } from "../algorithms/index.ts";
import { atEnd, campaign, crash, defineAdversary, defineAlgorithm, reachable } from "../harness/index.ts";
import { finish } from "../harness/run/task.ts";
import { Sampler } from "../harness/search/campaign/sampler.ts";
import { Plan } from "../harness/search/plan.ts";
import { ADVERSARIES } from "./index.ts";

const kk = ALGORITHMS.find(({ name }) => name === "kk");

/** Blocks, flips a coin and lets the adversary choose. */
const relay = defineAlgorithm({
  name: "relay",
  params: { procs: { default: 3 } },
  memory: (shared) => ({ baton: shared.register(0) }),
  *process({ baton }, me) {
    const picked = yield* me.choose([0, 1, 2]);
    yield* baton.until((holder) => holder === me.id);
    yield* baton.write(me.id + 1);
    return 2 * picked + (yield* me.coin());
  },
  claims: [
    atEnd("all-pass", ({ memory, params }) => memory.baton.value === params.procs),
    ...[0, 1, 2, 3, 4, 5].map((output) => reachable(`returns-${output}`, ({ outputs }) => outputs[0] === output)),
  ],
});

function schedules(adversary, seed, params) {
  const sampler = new Sampler(new Plan(kk, [adversary], { seed, params }));
  return Array.from({ length: 40 }, (_, index) => [...finish(sampler.sample(index)).run.tape.copy()]);
}

describe.each(ADVERSARIES.map((adversary) => [adversary.name, adversary]))("%s", (name, adversary) => {
  const params = { procs: 3, jobs: 12, beta: 3 };

  test("plays the same schedules for the same seed", () => {
    expect(schedules(adversary, 1, params)).toEqual(schedules(adversary, 1, params));
  });

  test.each([0, 1])("keeps within %i crashes", (crashes) => {
    const counts = schedules(adversary, 1, { ...params, crashes }).map((all) => all.filter((d) => d < 0).length);
    expect(Math.max(...counts)).toBeLessThanOrEqual(crashes);
  });

  test("plays a single process", async () => {
    const options = { adversary, params: { procs: 1, jobs: 3 }, runs: 8, seed: 1 };
    expect((await campaign(kk, options)).verdict).toBe("pass");
  });

  if (adversary.refuses) return;

  test("plays others for another seed", () => {
    expect(schedules(adversary, 1, params)).not.toEqual(schedules(adversary, 2, params));
  });

  test("copes with blocked processes, and reaches every response and coin", async () => {
    expect((await campaign(relay, { adversary, params: { crashes: 0 }, runs: 80, seed: 1 })).verdict).toBe("pass");
  });

  test("is general: it imports no algorithm and never looks at memory", () => {
    expect(readFileSync(new URL(`./${name}.ts`, import.meta.url), "utf8")).not.toMatch(/algorithms\/|\.memory\b/);
  });
});

// A run has just one participant with probability 1/2 · 1/8 · 1/11, so 2,000 runs miss that once in 80,000 seeds.
test.each(["random", "starve", "pct", "pos"])(
  "%s plays every number of participants among 12 processes",
  async (name) => {
    const participation = defineAlgorithm({
      name: "participation",
      params: { procs: { default: 12 } },
      memory: (shared) => ({ last: shared.register(0) }),
      *process({ last }, me) {
        for (let i = 0; i < 3; i++) yield* last.write(me.id);
      },
      claims: Array.from({ length: 12 }, (_, i) =>
        reachable(
          `with-${i + 1}`,
          ({ participants, crashed }) => participants.length === i + 1 && crashed.length === 11 - i,
        ),
      ),
    });
    const adversary = ADVERSARIES.find((known) => known.name === name);
    const { claims } = await campaign(participation, { adversary, params: { procs: 12 }, runs: 2000, seed: 1 });
    expect(claims.filter(({ verdict }) => verdict !== "pass")).toEqual([]);
  },
);

test.each([
  ["names a process that does not exist", { next: () => 7 }, /step 1: `next` gave 7, which is not in run.enabled/],
  ["names a blocked process", { next: () => 1 }, /step 2: `next` gave 1/],
  ["returns nothing", { next: () => undefined }, /`next` gave undefined/],
  ["crashes beyond its allowance", { next: () => crash(0) }, /no crash is left/],
  ["picks a response that is not allowed", { next: () => 0, respond: () => 3 }, /`respond` gave 3/],
  ["has no strategy", undefined, /`start` must return/],
])("an adversary that %s is reported as broken", async (_, strategy, message) => {
  const adversary = defineAdversary({ name: "broken", start: () => strategy });
  await expect(campaign(relay, { adversary, params: { crashes: 0 }, runs: 1 })).rejects.toThrow(message);
});

test("an adversary cannot change memory", async () => {
  const meddler = (meddle) =>
    campaign(relay, { runs: 1, adversary: defineAdversary({ name: "meddler", start: (run) => meddle(run.memory) }) });
  await expect(meddler(({ baton }) => Object.assign(baton, { value: 2 }))).rejects.toThrow(/Only a step changes/);
  await expect(meddler(({ baton }) => baton.write(2))).rejects.toThrow(/only a process can take/);
});

test("the coins do not depend on the randomness that the adversary draws", () => {
  const flips = (draws) => {
    const start = (run, { random }) => ({
      next() {
        for (let i = 0; i < draws; i++) random.fraction();
        return run.enabled[0];
      },
    });
    const sampler = new Sampler(new Plan(relay, [{ name: "drawer", start }], { seed: 1, params: { crashes: 0 } }));
    return Array.from({ length: 10 }, (_, index) => finish(sampler.sample(index)).run.outputs);
  };
  expect(flips(3)).toEqual(flips(0));
});

test("in a mix, each adversary's runs are numbered without gaps or repeats, whatever its weight", async () => {
  const seen = { light: new Set(), heavy: new Set() };
  const adversary = Object.entries({ light: 1, heavy: 3 }).map(([name, weight]) =>
    defineAdversary({
      name,
      weight,
      start(run, { index }) {
        seen[name].add(index);
        return { next: () => run.enabled[0] };
      },
    }),
  );
  await campaign(kk, { adversary, params: { procs: 2, jobs: 4 }, seed: 1, runs: 8 });
  expect([[...seen.light], [...seen.heavy]]).toEqual([
    [0, 1],
    [0, 1, 2, 3, 4, 5],
  ]);
});

test("a misspelt field or an impossible weight is refused", () => {
  const start = (run) => ({ next: () => run.enabled[0] });
  expect(() => defineAdversary({ name: "a", start, wieght: 2 })).toThrow('Did you mean "weight"?');
  for (const weight of [0, 1.5, 101, Number.NaN])
    expect(() => defineAdversary({ name: "a", start, weight })).toThrow("a whole number from 1 to 100");
});
