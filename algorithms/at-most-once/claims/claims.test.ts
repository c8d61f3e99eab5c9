import { describe, expect, test } from "vitest";
import {
  type Algorithm,
  campaign,
  defineAdversary,
  explore,
  type Jobs,
  type Register,
  type SharedArray,
  type Steps,
} from "../../../harness/index.ts";
import { claimOf, QUICK } from "../family.testing.ts";
import { atMostOnceFamily } from "../index.ts";
import iterativeKk from "../iterative-kk.ts";
import kk from "../kk.ts";
import staticSplit from "../static-split.ts";
import tasJobs from "../tas-jobs.ts";

const JOBS = 3;

interface Memory {
  readonly jobs: Jobs;
  readonly next: SharedArray<Register<number>>;
}
type Me = Parameters<Algorithm["process"]>[1];

function* idle(_: Memory, me: Me): Steps {
  yield* me.choose([0]);
}

function* greedy({ jobs }: Memory): Steps {
  for (let job = 1; job <= JOBS; job++) yield* jobs.perform(job);
}

function* spinning(memory: Memory, me: Me): Steps {
  for (;;) {
    yield* idle(memory, me);
  }
}

function* dawdling(memory: Memory, me: Me): Steps {
  for (let i = 0; i < 1000; i++) yield* idle(memory, me);
}

function* stubborn({ next }: Memory, me: Me): Steps {
  for (let round = 0; round < 100; round++) {
    yield* next.at(me.id).write(1);
    yield* next.at(1 - me.id).read();
  }
}

const inTurn = defineAdversary({
  name: "in-turn",
  start: (run) => ({ next: () => run.enabled[run.steps % run.enabled.length] }),
});

/** For each claim, code that breaks it. */
const BREAKERS: Record<string, [(memory: Memory, me: Me) => Steps, { procs: number; beta?: number; jobs?: number }]> = {
  "at-most-once": [greedy, { procs: 2 }],
  "all-written": [idle, { procs: 2 }],
  "wait-free": [spinning, { procs: 2 }],
  effectiveness: [idle, { procs: 2, jobs: 200 }],
  collisions: [stubborn, { procs: 2, beta: 12 }],
  steps: [dawdling, { procs: 1, beta: 3 }],
  work: [dawdling, { procs: 1, beta: 3 }],
  ceiling: [greedy, { procs: 2 }],
};

describe.each(atMostOnceFamily)("$name", (algorithm) => {
  // The baselines only measure their steps. The lemmas are about KK's own code, so its variants break them.
  const isBounded = (id: string): boolean => id in BREAKERS && (id !== "steps" || algorithm.family === "kk");

  test.each(algorithm.claims.map(({ id }) => id).filter(isBounded))("can fail %s", async (claim) => {
    const [process, params] = BREAKERS[claim];
    const broken = { ...algorithm, process } as Algorithm;
    const options = { claim, params: { jobs: JOBS, ...params } };
    const result = await (claim === "ceiling"
      ? explore(broken, options)
      : campaign(broken, { ...QUICK, ...options, adversary: inTurn, runs: 1, maxSteps: 4000 }));
    expect(claimOf(result, claim)?.verdict).toBe("violated");
  });
});

describe("Theorem 2.1: the worst run performs at most n − f jobs", () => {
  test.each([
    { algorithm: tasJobs, params: { procs: 3, jobs: 4, crashes: 1 }, worst: 3 },
    { algorithm: tasJobs, params: { procs: 3, jobs: 4, crashes: 2 }, worst: 2 },
    { algorithm: staticSplit, params: { procs: 3, jobs: 9, crashes: 1 }, worst: 6 },
    { algorithm: staticSplit, params: { procs: 3, jobs: 10, crashes: 2 }, worst: 3 },
    { algorithm: kk, params: { procs: 2, jobs: 4, crashes: 1 }, worst: 2 },
    { algorithm: iterativeKk, params: { procs: 2, beta: 3, divisor: 2, jobs: 8, crashes: 1 }, worst: 3 },
  ])(
    "$algorithm.name performs $worst of $params.jobs with f = $params.crashes",
    async ({ algorithm, params, worst }) => {
      const result = await explore(algorithm as Algorithm, { params });
      expect(result).toMatchObject({ verdict: "pass", complete: true });
      expect(claimOf(result, "ceiling")?.verdict).toBe("pass");
      expect(claimOf(result, "effectiveness")?.worst).toBe(worst);
      expect(worst).toBeLessThanOrEqual(params.jobs - params.crashes);
    },
  );
});
