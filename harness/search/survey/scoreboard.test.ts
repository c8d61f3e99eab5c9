import { afterEach, expect, it, vi } from "vitest";
import random from "../../../adversaries/random.ts";
import { THOROUGH } from "../../effort.testing.ts";
import { type Algorithm, atEnd, bound, defineAlgorithm, reachable, total } from "../../index.ts";
import { checkAlgorithm } from "../../model/algorithm.ts";
import { clock } from "../../model/basics/clock.ts";
import { type CheckOptions, checkTrial } from "./scoreboard.ts";
import { boardVerdict } from "./scoreboard-rows.ts";

const counter = defineAlgorithm({
  name: "counter",
  params: { procs: { min: 2, default: 2, sample: [2, 3] } },
  variants: {
    shared: { about: "all count in one cell", violates: "counted" },
    harmless: { about: "no change", violates: "counted" },
    mended: { about: "no change", repair: true },
    unmended: { about: "all count in one cell", repair: true },
    strict: { about: "claims too much", violates: "none" },
  },
  memory: (shared) => ({ cells: shared.registers(0) }),
  *process({ cells }, { id, params }) {
    const cell = cells.at(["shared", "unmended"].includes(params.variant) ? 0 : id);
    yield* cell.write((yield* cell.read()) + 1);
  },
  claims: [
    atEnd(
      "counted",
      ({ memory: { cells }, finished }) => cells.at(0).value + cells.at(1).value + cells.at(2).value >= finished.length,
      {
        source: "Lemma 1",
      },
    ),
    bound("finished", { value: ({ finished }) => finished.length, atMost: ({ params }) => params.procs }),
    atEnd("three", () => true, { when: ({ procs }) => procs === 3 }),
    atEnd("none", ({ finished }) => finished.length === 0, { when: ({ variant }) => variant === "strict" }),
  ],
  exhaustive: { procs: 2 },
});

async function rowsOf(variant: string, options: Partial<CheckOptions> = {}, change: Partial<Algorithm> = {}) {
  const trial = { algorithm: { ...counter, ...change }, variant, adversaries: [random] };
  return (await checkTrial(trial, { seed: 1, runs: 100, shrinkSeconds: 0.01, ...options })).rows;
}

afterEach(() => void vi.restoreAllMocks());

it("gives a row for each claim of the default variant, with what it rests on", async () => {
  const rows = await rowsOf("default");
  expect(rows).toMatchObject([
    { claim: "counted", source: "Lemma 1", verdict: "pass", expected: "pass", exhaustive: { procs: 2 } },
    { claim: "finished", verdict: "pass", tight: true },
    { claim: "three", verdict: "pass", exhaustive: undefined },
  ]);
  expect(rows[0].method).toMatch(/^all \d+ states of procs 2, crashes 1; \d+ runs$/);
  const runsOf = ({ method }: { method: string }) => Number(/(\d+) runs/.exec(method)?.[1]);
  expect(runsOf(rows[2])).toBeLessThan(runsOf(rows[0]));
  expect(boardVerdict(rows)).toBe("pass");
});

it("expects a variant to violate its claim, and never takes a miss for a pass", async () => {
  expect(await rowsOf("shared")).toMatchObject([
    { claim: "counted", verdict: "violated", expected: "violated", steps: 4 },
  ]);
  const missed = await rowsOf("harmless");
  expect(missed).toMatchObject([{ verdict: "inconclusive", expected: "violated", method: "100 runs" }]);
  expect(boardVerdict(missed)).toBe("inconclusive");
});

it("expects a repair to pass every claim", async () => {
  const rows = await rowsOf("mended");
  expect(rows.map(({ claim, expected }) => `${claim} ${expected}`)).toEqual([
    "counted pass",
    "finished pass",
    "three pass",
  ]);
  expect(boardVerdict(rows)).toBe("pass");
  expect(boardVerdict(await rowsOf("unmended"))).toBe("violated");
});

it("refuses a variant that is both a repair and a bug, or neither", () => {
  const declaring = (variant: object) => () =>
    checkAlgorithm({ ...counter, variants: { odd: { about: "", ...variant } } });
  expect(declaring({ repair: true, violates: "counted" })).toThrow("the variant odd is a repair, so it cannot have");
  expect(declaring({ repair: false })).toThrow("or have `repair: true`");
});

it("fails when either search alone refutes a claim of the default variant", async () => {
  const claims = [atEnd("few", ({ params }) => params.procs !== 3 && params.procs !== 4)] as Algorithm["claims"];
  const sampled = await rowsOf("default", {}, { claims, variants: {} });
  const explored = await rowsOf("default", { runs: 1 }, { claims, variants: {}, exhaustive: { procs: 4 } });
  expect([...sampled, ...explored]).toMatchObject([
    { verdict: "violated", params: { procs: 3 } },
    { verdict: "violated", params: { procs: 4 } },
  ]);
  expect(boardVerdict(sampled)).toBe("violated");
});

it("leaves inconclusive a claim that no search got to, a cut run and an interruption", async () => {
  const claims = [
    total("steps"),
    atEnd("huge", () => true, { when: ({ procs }) => procs > 50 }),
    reachable("some", () => true, { exhaustiveOnly: true }),
  ] as Algorithm["claims"];
  const variants = { other: { about: "", violates: "some" } };
  const unchecked = await rowsOf("default", {}, { claims, variants, exhaustive: undefined });
  expect(unchecked.map(({ verdict }) => verdict)).toEqual(["pass", "inconclusive", "inconclusive"]);
  const cut = await rowsOf("default", {}, { maxSteps: ({ procs }) => (procs === 2 ? 100 : 2) });
  expect(cut[0]).toMatchObject({ verdict: "inconclusive", message: expect.stringContaining("--max-steps") });
  const interrupted = await rowsOf("default", { signal: AbortSignal.abort() });
  expect(new Set(interrupted.map(({ verdict }) => verdict))).toEqual(new Set(["inconclusive"]));
});

it.runIf(THOROUGH)("gives the same rows however fast the clock runs", async () => {
  const usual = await rowsOf("default", { runs: undefined });
  let now = 0;
  vi.spyOn(clock, "now").mockImplementation(() => (now += 60_000));
  expect(await rowsOf("default", { runs: undefined })).toEqual(usual);
});

it("gives each pass the variant that the same search catches, or says why the check is weak", async () => {
  const scoreboard = { weak: { three: "it always holds" } };
  expect((await rowsOf("default", {}, { scoreboard })).map(({ control, weak }) => control ?? weak)).toEqual([
    { variant: "shared", command: "explore", params: { procs: 2, crashes: 1 }, message: expect.any(String) },
    "no variant violates it",
    "it always holds",
  ]);
  const [missed] = await rowsOf("default", {}, { variants: { harmless: { about: "", violates: "counted" } } });
  expect(missed).toMatchObject({ verdict: "pass", weak: "the same search misses harmless" });
});

it("takes no bug for a control that needs another instance than the pass had", async () => {
  const claims = [atEnd("small", ({ params }) => params.procs < 9)] as Algorithm["claims"];
  const variants = { large: { about: "", violates: "small", params: { procs: 9 } } };
  expect(await rowsOf("large", {}, { claims, variants })).toMatchObject([{ verdict: "violated" }]);
  expect(await rowsOf("default", {}, { claims, variants })).toMatchObject([{ weak: "the same search misses large" }]);
});

it("says how near a bound was approached, and takes a lower bound below 0 for no evidence", async () => {
  const claims = [
    bound("most", { value: ({ params }) => params.procs, atMost: ({ params }) => 4 * params.procs }),
    bound("least", { value: () => 10, atLeast: ({ params }) => (params.procs === 2 ? -5 : 8) }),
  ] as Algorithm["claims"];
  expect(await rowsOf("default", {}, { claims, variants: {}, scoreboard: { sample: [{ procs: 3 }] } })).toMatchObject([
    { nearness: 0.25 },
    { nearness: 0.8, bound: 8, exhaustive: undefined },
  ]);
});

it.each([
  [{ scoreboard: { weak: { conted: "" } } }, /conted/],
  [{ scoreboard: { explore: { procs: 2 } } }, /must be lists of instances/],
  [{ variants: { odd: { about: "", violates: "counted", alsoViolates: ["nothing"] } } }, /must be a list of claims/],
])("refuses %j", (change, message) => {
  expect(() => checkAlgorithm({ ...counter, ...change })).toThrow(message);
});
