// .ci/package runs this under Jest, with no configuration, beside the installed package.
const assert = require("node:assert");
const fc = require("fast-check");
const {
  assertPass,
  atEnd,
  campaign,
  defineAlgorithm,
  explore,
  runSchedule,
  schedules,
  UsageError,
} = require("schedfuzz");

const ONE = { params: { procs: 1 } };

const members = (before = () => undefined) =>
  defineAlgorithm({
    name: "members",
    memory: (shared) => ({ all: shared.register({ ids: new Set(), names: new Map() }) }),
    *process({ all }, { id }) {
      const { ids, names } = yield* all.read();
      before();
      yield* all.write({ ids: new Set([...ids, id]), names: new Map([...names, [id, [`p${id}`]]]) });
      return [id];
    },
    claims: [atEnd("all-in", ({ memory, finished }) => memory.all.value.ids.size >= finished.length)],
  });

test("values, results and errors are of the test's realm", async () => {
  const result = await explore(members());
  expect(result.findings.map(({ claim, steps }) => ({ claim, steps }))).toStrictEqual([{ claim: "all-in", steps: 4 }]);
  expect(() => assertPass(result)).toThrow(Error);
  await expect(explore(members(), { variant: "none" })).rejects.toBeInstanceOf(UsageError);
});

test.each([
  ["an error", () => null.field, "TypeError"],
  ["an assertion of Node's", () => assert.fail("no"), "AssertionError: no"],
])("%s is a violation, with its line", async (_, fail, what) => {
  const [{ message }] = (await explore(members(fail), ONE)).findings;
  expect(message).toMatch(new RegExp(`^p0 threw ${what}.* \\(.*test.c?js:\\d+\\)$`));
});

test("Math.random and an endless loop are refused", async () => {
  await expect(explore(members(() => Math.random()))).rejects.toThrow("it calls Math.random");
  const endless = members(() => {
    for (;;);
  });
  await expect(explore(endless, { watchdog: 0.2 })).rejects.toThrow("without taking a step");
});

test("fake timers do not hold up a search", async () => {
  jest.useFakeTimers();
  const result = await campaign(members(), { ...ONE, seconds: 0.3 }).finally(jest.useRealTimers);
  expect(result.verdict).toBe("pass");
  expect(result.seconds).toBeGreaterThanOrEqual(0.3);
});

test("fast-check shrinks its schedules", () => {
  const algorithm = members();
  const property = fc.property(schedules(algorithm), (schedule) => assertPass(runSchedule(algorithm, schedule)));
  expect(() => fc.assert(property, { seed: 1 })).toThrow("Counterexample");
});
