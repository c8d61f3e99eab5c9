import fc from "fast-check";
import { expect, test } from "vitest";
import { campaign, explore } from "../../index.ts";
import { crash, isCrash, stepOf } from "../../model/schedule.ts";
import { canonical } from "../../model/values/values.ts";
import { Instance } from "../../run/instance.ts";
import { FINISHED } from "../../run/judges.ts";
import { isWorse } from "../../run/marks.ts";
import { optionCount, take } from "../../run/play.ts";
import { Run } from "../../run/run.ts";
import { compile, programs } from "./programs.testing.ts";

const PLAIN = ["read", "read", "read", "write", "add", "swap"];
const ALL = [...PLAIN, "coin", "choose", "either", "until", "operation", "job", "assert"];
/** PROPERTY_SCALE=100 checks a hundred times as many programs. */
const SCALE = Number(process.env.PROPERTY_SCALE ?? 1);

/** Every run of an instance, each played from the start, with a crash tried at every point. */
function* allRuns(instance, decisions = []) {
  const run = new Run(instance);
  for (const decision of decisions) take(run, decision);
  if (run.status !== "running") return yield run;
  const steps = run.enabled.flatMap((p) => Array.from({ length: optionCount(run, p) }, (_, c) => stepOf(p, c)));
  for (const next of [...steps, ...(run.crashesLeft > 0 ? run.live().map(crash) : [])]) {
    yield* allRuns(instance, [...decisions, next]);
  }
}

function enumerate(algorithm, params) {
  const instance = new Instance(algorithm, "default", params);
  const outcomes = new Set();
  const seen = instance.claims.map(() => ({ shortest: Infinity, worst: undefined, reached: false }));
  for (const run of allRuns(instance)) {
    if (run.phases.every((phase) => phase === FINISHED)) outcomes.add(canonical(run.outputs));
    run.marks.forEach(({ violation, worst, reached }, i) => {
      const steps = violation && run.tape.copy(0, violation.at).filter((decision) => !isCrash(decision)).length;
      seen[i].shortest = Math.min(seen[i].shortest, steps ?? Infinity);
      seen[i].reached ||= reached;
      if (worst && isWorse(instance.claims[i].rule.direction, worst.value, worst.bound, seen[i].worst))
        seen[i].worst = worst;
    });
  }
  const claims = instance.claims.map(({ id, rule }, i) => ({
    id,
    violated: rule.reachability ? !seen[i].reached : seen[i].shortest < Infinity,
    worst: seen[i].worst?.value,
    shortest: rule.total || seen[i].shortest === Infinity ? undefined : seen[i].shortest,
  }));
  return { outcomes: [...outcomes].sort(), claims: claims.filter(({ violated, worst }) => violated || worst >= -9) };
}

function summary({ complete, outputs, claims, findings }) {
  expect(complete).toBe(true);
  const all = claims.map(({ id, verdict, worst }) => ({
    id,
    violated: verdict === "violated",
    worst,
    shortest: findings.find(({ claim, shortest }) => claim === id && shortest)?.steps,
  }));
  return {
    outcomes: outputs.map((vector) => canonical(vector)).sort(),
    claims: all.filter(({ violated, worst }) => violated || worst >= -9),
  };
}

const exploring = (program, reduce) =>
  explore(compile(program), { params: { crashes: program.crashes }, reduce, shrinkSeconds: 0.001 });

test.each([
  ["two processes of every operation", ALL, { procs: 2, lines: 3 }, 60],
  ["two longer processes", PLAIN, { procs: 2, lines: 4 }, 30],
  ["three processes", ALL, { procs: 3, lines: 2 }, 12],
])("plain enumeration, the cached explorer and the reduced one agree on %s", async (_, kinds, size, runs) => {
  await fc.assert(
    fc.asyncProperty(programs(kinds, size), async (program) => {
      const plain = enumerate(compile(program), { crashes: program.crashes });
      expect(summary(await exploring(program, false))).toEqual(plain);
      expect(summary(await exploring(program, true))).toEqual(plain);
    }),
    { seed: 1, numRuns: runs * SCALE },
  );
});

test("on programs too long to enumerate, the reduction saves states and changes nothing else", async () => {
  let saved = 0;
  await fc.assert(
    fc.asyncProperty(programs([...PLAIN, ...ALL], { procs: 3, lines: 6 }), async (program) => {
      const [full, reduced] = [await exploring(program, false), await exploring(program, true)];
      expect(summary(reduced)).toEqual(summary(full));
      saved += full.states - reduced.states;
    }),
    { seed: 2, numRuns: 25 * SCALE },
  );
  expect(saved).toBeGreaterThan(0);
});

test("on programs that loop, both explorers agree, and find every violation that a campaign finds", async () => {
  const violated = ({ claims }) => claims.flatMap(({ id, verdict }) => (verdict === "violated" ? id : []));
  let livelocks = 0;
  await fc.assert(
    fc.asyncProperty(programs([...PLAIN, ...ALL], { procs: 2, lines: 4, backwards: true }), async (program) => {
      const [full, reduced] = [await exploring(program, false), await exploring(program, true)];
      expect(violated(reduced)).toEqual(violated(full));
      expect(reduced.outputs).toEqual(full.outputs);
      const options = { params: { crashes: program.crashes }, seed: 1, runs: 20, maxSteps: 600, shrinkSeconds: 0.001 };
      expect(violated(full)).toEqual(expect.arrayContaining(violated(await campaign(compile(program), options))));
      livelocks += full.findings.filter(({ loop }) => loop).length;
    }),
    { seed: 3, numRuns: 10 * SCALE },
  );
  expect(livelocks).toBeGreaterThan(3);
});
