import fc from "fast-check";
import { expect, test } from "vitest";
import { SCALE, THOROUGH, tries } from "../../effort.testing.ts";
import { campaign, explore, replay } from "../../index.ts";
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
const OPERATIONS = ["write", "add", "operation", "nested", "caught", "assert"];
const VALUES = ["store", "tell", "point", "follow"];
const BLOCKING = ["write", "wait", "lock", "unlock", "send", "serve", "sleep", "wake", "exchange"];
/** An unlock that throws in every lap would make each audit of a cycle take seconds. */
const BLOCKING_IN_LOOPS = BLOCKING.map((kind) => (kind === "unlock" ? "locked" : kind));
const OBJECTS = ["write", "load", "commit", "pair", "enter", "either"];
const TIMEOUT = 60_000 * SCALE;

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

const TOTALS = ["steps", "work"];
const violated = ({ claims }) => claims.flatMap(({ id, verdict }) => (verdict === "violated" ? id : []));

function summary({ complete, outputs, claims, findings }) {
  expect(complete).toBe(true);
  const all = claims.map(({ id, verdict, worst }) => ({
    id,
    violated: verdict === "violated",
    worst,
    shortest: findings.find(({ claim, shortest }) => claim === id && shortest && !TOTALS.includes(id))?.steps,
  }));
  return {
    outcomes: outputs.map((vector) => canonical(vector)).sort(),
    claims: all.filter(({ violated, worst }) => violated || worst >= -9),
  };
}

const exploring = (program, reduce) =>
  explore(compile(program), { params: { crashes: program.crashes }, reduce, shrinkSeconds: 0.001 });

/** A campaign finds no violation that exploring has not, and each schedule of either replays to its own. */
async function expectSamplingToAgree(program, explored) {
  const options = { params: { crashes: program.crashes }, seed: 1, runs: 20, maxSteps: 600, shrinkSeconds: 0.001 };
  const sampled = await campaign(compile(program), options);
  expect(violated(explored)).toEqual(expect.arrayContaining(violated(sampled)));
  const replayed = new Map();
  for (const finding of [...explored.findings, ...sampled.findings].filter(({ kind }) => kind === "violation")) {
    const key = `${finding.schedule}, ${finding.loop}`;
    if (!replayed.has(key)) replayed.set(key, violated(await replay(compile(program), finding)));
    expect(replayed.get(key)).toContain(finding.claim);
  }
}

test.each([
  ["two processes of every operation", ALL, { procs: 2, lines: 3 }, 20],
  ["two longer processes", PLAIN, { procs: 2, lines: 4 }, 10],
  ["three processes", ALL, { procs: 3, lines: 2 }, 6],
  ["operations that nest and throw", OPERATIONS, { procs: 2, lines: 3 }, 10],
  ["values that look alike, and references", [...VALUES, "link"], { procs: 2, lines: 3 }, 10],
  ["objects that block", BLOCKING, { procs: 2, lines: 3 }, 10],
  ["other objects, and transitions that peek", [...OBJECTS, "peek"], { procs: 2, lines: 3 }, 10],
])(
  "plain enumeration, both explorers, campaigns and replay agree on %s",
  async (_, kinds, size, runs) => {
    await fc.assert(
      fc.asyncProperty(programs(kinds, size), async (program) => {
        const plain = enumerate(compile(program), { crashes: program.crashes });
        expect(summary(await exploring(program, false))).toEqual(plain);
        const reduced = await exploring(program, true);
        expect(summary(reduced)).toEqual(plain);
        await expectSamplingToAgree(program, reduced);
      }),
      { seed: 1, numRuns: tries(runs, 2) },
    );
  },
  TIMEOUT,
);

test.runIf(THOROUGH)(
  "on programs too long to enumerate, the reduction saves states and changes nothing else",
  async () => {
    let saved = 0;
    await fc.assert(
      fc.asyncProperty(
        programs([...PLAIN, ...ALL, ...VALUES, "nested", "wait", "serve", "send"], { procs: 3, lines: 6 }),
        async (program) => {
          const [full, reduced] = [await exploring(program, false), await exploring(program, true)];
          expect(summary(reduced)).toEqual(summary(full));
          saved += full.states - reduced.states;
        },
      ),
      { seed: 2, numRuns: 10 * SCALE },
    );
    expect(saved).toBeGreaterThan(0);
  },
  TIMEOUT,
);

test.runIf(THOROUGH)(
  "on programs that loop, both explorers agree, and find every violation that a campaign finds",
  async () => {
    let livelocks = 0;
    await fc.assert(
      fc.asyncProperty(
        programs([...ALL, ...OPERATIONS, ...VALUES, ...BLOCKING_IN_LOOPS, ...OBJECTS, "spin", "spin", "spin"], {
          procs: 2,
          lines: 4,
          backwards: true,
        }),
        async (program) => {
          const [full, reduced] = [await exploring(program, false), await exploring(program, true)];
          expect(violated(reduced)).toEqual(violated(full));
          expect(reduced.outputs).toEqual(full.outputs);
          await expectSamplingToAgree(program, full);
          livelocks += full.findings.filter(({ loop }) => loop).length;
        },
      ),
      { seed: 3, numRuns: 10 * SCALE },
    );
    expect(livelocks).toBeGreaterThan(3);
  },
  TIMEOUT,
);
