import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { Store } from "../../corpus/store.ts";
import { filesIn, fuzzHere, scratch } from "../cli.testing.ts";

afterEach(() => vi.restoreAllMocks());

const SOURCE = `import { atEnd, bound, defineAlgorithm } from "schedfuzz";
  export default defineAlgorithm({
    name: "counter",
    params: { procs: { default: 2 }, crashes: { default: 0 } },
    memory: (shared) => ({ count: shared.register(0) }),
    *process({ count }) { for (let i = 0; i < 3; i++) yield* count.write((yield* count.read()) + 1); },
    claims: [bound("lost", { atMost: () => 0, value: ({ memory, finished }) => 3 * finished.length - memory.count.value })],
  });`;
const QUICK = "--algo counter.mjs --no-report --shrink-time 20ms --json";
const CAMPAIGN = `--seed 1 --runs 50 --workers 1 ${QUICK}`;

function project(source = SOURCE) {
  const folder = scratch();
  writeFileSync(join(folder, "counter.mjs"), source);
  return folder;
}

const entriesIn = (folder: string) => readdirSync(join(folder, "corpus/counter"));

/** The command gets no further than its search. */
async function cutOff(folder: string, line: string) {
  const spy = vi.spyOn(Store.prototype, "save").mockRejectedValue(new Error("the end"));
  await fuzzHere(folder, line);
  spy.mockRestore();
}

test.each([
  CAMPAIGN,
  `explore ${QUICK}`,
  `worst --seed 1 --runs 50 ${QUICK}`,
  `sweep --procs 2,3 --seed 1 --runs 50 ${QUICK}`,
  `papers --corpus corpus ${CAMPAIGN}`,
])("%s saves a violation during its search, and a later run replaces that", async (line) => {
  const [folder, undisturbed] = [project(), project()];
  await cutOff(folder, line);
  expect(entriesIn(folder)).toContainEqual(expect.stringContaining(".unminimized-"));
  const { code, json } = await fuzzHere(folder, "corpus --json");
  expect([code, json.entries[0].kind]).toEqual([0, "violation"]);

  await fuzzHere(folder, line);
  await fuzzHere(undisturbed, line);
  expect(entriesIn(folder).join()).not.toContain("unminimized");
  expect(entriesIn(folder)).toEqual(entriesIn(undisturbed));
});

test("a stored entry is not touched by a provisional one", async () => {
  const folder = project();
  await fuzzHere(folder, `explore ${QUICK}`);
  const before = filesIn(folder);
  await cutOff(folder, `--procs 2 ${CAMPAIGN}`);
  expect(filesIn(folder)).toMatchObject(before);
  expect(entriesIn(folder)).toHaveLength(2);
});

test("a leftover on an instance that the search did not cover stays", async () => {
  const folder = project();
  await cutOff(folder, `--procs 3 ${CAMPAIGN}`);
  const [left] = entriesIn(folder);
  await fuzzHere(folder, `--procs 2 ${CAMPAIGN}`);
  expect(entriesIn(folder)).toContain(left);
});

test("a leftover violation beats the witness that a later search finds", async () => {
  const folder = project(SOURCE.replace("atMost: () => 0", "atMost: () => 3"));
  await cutOff(folder, `explore ${QUICK}`);
  const { code, json } = await fuzzHere(folder, `worst --seed 1 --runs 1 ${QUICK}`);
  expect([code, entriesIn(folder).length]).toEqual([1, 1]);
  expect(JSON.parse(readFileSync(join(folder, json.saved[0].path), "utf8")).kind).toBe("violation");
});

test("a refused plug-in leaves no entry that does not replay", async () => {
  const flaky = 'claims: [atEnd("flaky", () => ++runs !== 40)],';
  const folder = project(`let runs = 0; ${SOURCE.replace(/claims: .*/, flaky)}`);
  expect((await fuzzHere(folder, CAMPAIGN)).code).toBe(2);
  expect(entriesIn(folder)).toEqual([]);
});
