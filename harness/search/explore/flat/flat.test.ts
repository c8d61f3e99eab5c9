// The search on flat tables must agree with the depth-first one, on any number of threads.
import fc from "fast-check";
import { expect, test } from "vitest";
import fast from "../../../bench/fixtures/fast.ts";
import filter from "../../../bench/fixtures/filter.ts";
import bakery from "../../../cli/fixtures/as-printed/bakery.ts";
import chaseLev from "../../../cli/fixtures/as-printed/chase-lev.ts";
import { SCALE, THOROUGH, tries } from "../../../effort.testing.ts";
import { atEnd, defineAlgorithm, explore, invariant, total, waitFree } from "../../../index.ts";
import { Plan } from "../../plan.ts";
import { runExplore } from "../explore.ts";
import { compile, programs } from "../programs.testing.ts";
import { reserveTables } from "./tables.ts";

const PLAIN = ["read", "read", "read", "write", "add", "swap"];
const ALL = [...PLAIN, "coin", "choose", "either", "until", "operation", "job", "assert"];
const WIDER = [
  "nested",
  "caught",
  "store",
  "tell",
  "point",
  "follow",
  "link",
  "wait",
  "lock",
  "unlock",
  "send",
  "serve",
];
const OBJECTS = ["sleep", "wake", "load", "commit", "pair", "enter"];

const searching = (algorithm, settings, options) =>
  runExplore(new Plan(algorithm, [], settings), { shrinkSeconds: 0.0001, maxStates: 5e6, ...options });

const summary = ({ complete, outputs, longestRun, claims, findings }) => ({
  complete,
  outputs,
  longestRun,
  // Past a cycle, a total is pumped along whichever cycle was met first.
  claims: claims.map(({ id, verdict, worst }) =>
    longestRun === undefined && ["steps", "work"].includes(id) ? id : [id, verdict, worst],
  ),
  shortest: findings.flatMap(({ claim, shortest, steps }) => (shortest ? [[claim, steps]] : [])),
});

test.each([
  ["end", [...PLAIN, ...ALL], { procs: 3, lines: 4 }, 4],
  ["use the other objects", [...PLAIN, ...WIDER, ...OBJECTS], { procs: 3, lines: 3 }, 4],
  ["loop", [...PLAIN, ...ALL, "spin", "serve", "send"], { procs: 2, lines: 4, backwards: true }, 3],
])(
  "on random programs that %s, with and without the reduction",
  async (_, kinds, size, runs) => {
    await fc.assert(
      fc.asyncProperty(programs(kinds, size), fc.boolean(), async (program, reduce) => {
        const settings = { params: { crashes: program.crashes } };
        const small = await searching(compile(program), settings, { reduce, treatAs: "small" });
        const large = await searching(compile(program), settings, { reduce, treatAs: "large" });
        expect(summary(large)).toEqual(summary(small));
        if (!reduce) expect(large.states).toBe(small.states);
      }),
      { seed: 4, numRuns: tries(runs, 2) },
    );
  },
  120_000 * SCALE,
);

test.each([
  ["a progress claim", bakery, { params: { procs: 3, rounds: 1 } }],
  ["a progress claim that crashes break", bakery, { params: { procs: 3, rounds: 1, crashes: 1 } }],
  ...(THOROUGH
    ? [
        ["a lock", filter, { params: { procs: 4 } }, 187_431],
        ["linearizability", chaseLev, {}],
        ["its violation", chaseLev, { variant: "bug" }],
      ]
    : []),
])("on 1 and 3 threads, for %s", async (_, algorithm, settings, states) => {
  const small = await searching(algorithm, settings, { reduce: false, treatAs: "small" });
  for (const workers of [1, 3]) {
    const large = await searching(algorithm, settings, { reduce: false, treatAs: "large", workers });
    expect([summary(large), large.states]).toEqual([summary(small), states ?? small.states]);
  }
});

test("every table reaches another thread whole, at its greatest size", () => {
  const lengthsOf = (tables) => Object.values(tables).map(({ length }) => length);
  const tables = reserveTables({ procs: 2, totals: 0, keepsGraph: false, logged: 1 }, 1e8);
  expect(lengthsOf(structuredClone(tables))).toEqual(lengthsOf(tables));
});

test("the reduction leaves as many states on any number of threads", async () => {
  const on = (workers) => searching(fast, { params: { procs: 3 } }, { treatAs: "large", workers });
  const [one, three] = [await on(1), await on(3)];
  expect([three.states, three.steps]).toEqual([one.states, one.steps]);
  expect(one.states).toBeLessThan(13_055);
});

const counting = (claims, act = () => undefined) =>
  defineAlgorithm({
    name: "counting",
    params: { procs: { default: 3 }, crashes: { default: 0 } },
    memory: (shared) => ({ counts: shared.registers(0) }),
    *process({ counts }, me) {
      for (let i = 1; i <= 40; i++) yield* counts.at(me.id).write(i);
      return act(yield* counts.at(0).read(), yield* counts.at(1).read());
    },
    claims,
  });

test.runIf(THOROUGH)("a violation past the states whose ways are kept still gets its shortest schedule", async () => {
  const apart = invariant("apart", ({ memory: { counts } }) => [0, 1, 2].some((p) => counts.at(p).value !== 30 + p));
  const { findings } = await searching(counting([apart]), {}, { treatAs: "large" });
  expect(findings).toMatchObject([{ claim: "apart", steps: 93, shortest: true }]);
});

test("a fault of the plug-in that only the large search meets keeps its line", async () => {
  const algorithm = counting([], (first, second) => (first === 37 && second === 11 ? () => 0 : 0));
  await expect(explore(algorithm, { workers: 1 })).rejects.toThrow(/p2 is broken after its step 42.*not plain data/);
});

test.runIf(THOROUGH)("the longest run and the greatest total are exact", async () => {
  const claims = [total("seen", { cost: ({ response }) => response ?? 0 }), atEnd("ends", () => true)];
  expect(await explore(counting(claims))).toMatchObject({
    longestRun: 126,
    claims: [{ worst: 240 }, { verdict: "pass" }],
  });
});

test.runIf(THOROUGH)("a total that is too large for two bytes is exact too, and has its schedule", async () => {
  const claims = [total("seen", { cost: ({ response }) => 1000 * (response ?? 0), atMost: () => 240_000 })];
  const { findings } = await searching(counting(claims), {}, { treatAs: "large", workers: 2 });
  expect(findings).toMatchObject([{ kind: "witness", value: 240_000 }]);
});

test("a cycle that only the large search meets is found", async () => {
  const late = defineAlgorithm({
    ...counting([waitFree()]),
    *process({ counts }, me) {
      for (let i = 1; i <= 20; i++) yield* counts.at(me.id).write(i);
      while (me.id === 2 && (yield* counts.at(0).read()) === 3 && (yield* counts.at(1).read()) === 7);
    },
  });
  const { findings, longestRun } = await searching(late, {}, { treatAs: "large", workers: 2 });
  expect([findings, longestRun]).toMatchObject([[{ claim: "wait-free", cycle: 2 }], undefined]);
});

test.each([
  [{ maxStates: 40_000 }, "--max-states"],
  [{ maxSteps: 125 }, "--max-steps"],
])("it keeps to %o", async (budget, flag) => {
  const { verdict, notes } = await searching(counting([]), budget, { ...budget, treatAs: "large" });
  expect([verdict, notes[0]]).toEqual(["inconclusive", expect.stringContaining(flag)]);
});

test("a step with too many responses for the tables is left to the depth-first search", async () => {
  const wide = defineAlgorithm({
    name: "wide",
    memory: () => ({}),
    *process(_, me) {
      return (yield* me.coin(300)) % 7;
    },
    claims: [],
  });
  expect(await searching(wide, {}, { treatAs: "large" })).toMatchObject({ verdict: "pass", outcomes: 49 });
});
