import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FIXTURES, filesIn, fuzzHere, scratch } from "../cli/cli.testing.ts";
import { UsageError } from "../model/basics/errors.ts";
import { LIMITS } from "../model/basics/limits.ts";
import { crash, formatSchedule, stepOf } from "../model/schedule.ts";
import { type Entry, entryFrom, formatEntry, readEntry } from "./entry.ts";
import { parseJson } from "./json-file.ts";
import { shardFrom } from "./shard-file.ts";

const ENTRIES = Object.values(filesIn(join(FIXTURES, "corpus")));
const [TEXT] = ENTRIES;
const SHARD = filesIn(FIXTURES)["shard-1.json"];
const read = (bytes: Uint8Array): Entry => entryFrom(parseJson(bytes));
const changed = (fields: object): string => JSON.stringify({ ...JSON.parse(TEXT), ...fields });

test("entries of version 2 give their recorded outcomes, and are written with the same bytes", async () => {
  const corpus = join(FIXTURES, "../v2/corpus");
  const { code, json } = await fuzzHere(scratch(), ["corpus", corpus, "--json"]);
  expect([code, json.entries.map(({ variant, kind, status }) => `${variant} ${kind} ${status}`)]).toEqual([
    0,
    ["default witness ok", "default sample ok", "endless cut ok"],
  ]);
  for (const text of Object.values(filesIn(corpus))) expect(formatEntry(read(Buffer.from(text)))).toBe(text);
});

describe("files of version 1", () => {
  test("entries give their recorded outcomes, by the same steps", async () => {
    const { code, json } = await fuzzHere(scratch(), ["replay", join(FIXTURES, "corpus"), "--no-report", "--json"]);
    expect([code, json.results]).toMatchObject([
      1,
      [
        { variant: "default", verdict: "pass", notes: [], saved: [{ kind: "witness", steps: 4 }] },
        { variant: "racy", verdict: "violated", notes: [], saved: [{ claim: "one-winner", steps: 8 }] },
        { variant: "spin", verdict: "violated", notes: [], saved: [{ claim: "wait-free", cycle: 1 }] },
      ],
    ]);
  });

  test("entries are written with the same bytes", () => {
    for (const text of ENTRIES) expect(formatEntry(read(Buffer.from(text)))).toBe(text);
  });

  test("the results of shards merge", async () => {
    const [first, second, algo] = ["shard-1.json", "shard-2.json", "bits.mjs"].map((file) => join(FIXTURES, file));
    const { code, json } = await fuzzHere(scratch(), ["merge", first, second, "--algo", algo, "--no-report", "--json"]);
    expect([code, json]).toMatchObject([1, { runs: 40, notes: [], saved: [{ claim: "one-winner", steps: 8 }] }]);
  });
});

const reversed = (_: string, value: unknown) =>
  value?.constructor === Object ? Object.fromEntries(Object.entries(value as object).reverse()) : value;

const ENCODINGS: Record<string, (text: string) => Buffer> = {
  "UTF-8": (text) => Buffer.from(text),
  "a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16 without a mark": (text) => Buffer.from(text, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  "reordered keys": (text) => Buffer.from(JSON.stringify(JSON.parse(text), reversed)),
  "an unknown key": (text) => Buffer.from(text.replace("{", '{ "comment": [1],')),
};

test.each(Object.entries(ENCODINGS))("a file with %s reads the same", (_, encode) => {
  expect(read(encode(TEXT))).toEqual(entryFrom(JSON.parse(TEXT)));
  expect(shardFrom(parseJson(encode(SHARD)))).toEqual(shardFrom(JSON.parse(SHARD)));
});

test.each([
  ["it is empty", ""],
  ["it is truncated", TEXT.slice(0, 200)],
  ["it is not valid JSON", `<<<<<<< HEAD\n${TEXT}`],
  ["it is not valid UTF-8 text", Buffer.from(changed({ claim: "é" }), "latin1")],
  ["it is not a schedfuzz corpus entry.", '{ "name": "package" }'],
  ["it is not a schedfuzz corpus entry: its format is schedfuzz-result", SHARD],
  ["it has format version 3, newer than this schedfuzz reads (2)", changed({ version: 3, schedule: 0 })],
  ['its field "claim" is missing', changed({ claim: undefined })],
  ['its field "params.procs" is wrong', changed({ params: { procs: null } })],
  ['"q1" is no decision', changed({ schedule: ["p0 q1"] })],
  ['"p1024" is no decision', changed({ schedule: ["p1024"] })],
  ["The schedule expands to 250000001 decisions", changed({ schedule: ["p0*250000000"], loop: ["p1"] })],
  ["it is nested deeper than the limit of 64", "[".repeat(1e6)],
])("a bad file is named, with its cause: %s", (cause, content) => {
  const path = join(scratch(), "entry.json");
  writeFileSync(path, content);
  expect(() => readEntry(path)).toThrow(`Cannot read ${path}: ${cause}`);
});

test("a file past the limit is refused unread", () => {
  const path = join(scratch(), "entry.json");
  writeFileSync(path, TEXT);
  truncateSync(path, LIMITS.fileBytes + 1);
  expect(() => readEntry(path)).toThrow("it is larger than the limit of 64 MB");
});

test("any entry survives writing and reading, in any encoding", () => {
  const name = fc.string({ unit: "binary", minLength: 1 });
  const optional = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined });
  const process = fc.nat(LIMITS.procs - 1);
  const steps = fc
    .tuple(process, fc.nat(LIMITS.options - 1), fc.nat(3))
    .map(([p, choice, n]) => Array(n).fill(stepOf(p, choice)));
  const decisions = fc.array(
    fc.oneof(
      steps,
      process.map((p) => [crash(p)]),
    ),
    { maxLength: 40, size: "max" },
  );
  // No run crashes a process twice.
  const once = (decision: number, i: number, all: number[]) => decision >= 0 || all.indexOf(decision) === i;
  const schedule = decisions.map((words) => formatSchedule(words.flat().filter(once)));
  const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const finding = fc.record({
    kind: fc.constantFrom("violation", "witness"),
    claim: name,
    params: fc.dictionary(
      fc.stringMatching(/^[a-z]{1,6}$/),
      fc.oneof(fc.integer(), name, fc.array(fc.array(name, { maxLength: 2 }), { maxLength: 2 })),
    ),
    schedule,
    loop: optional(schedule),
    steps: fc.nat(),
    cycle: optional(fc.nat()),
    message: name,
    value: optional(number),
    bound: optional(number),
  });
  const trail = optional(fc.record({ every: fc.integer({ min: 1 }), marks: fc.base64String() }));
  const entries = fc.record({ algorithm: name, plugin: optional(name), variant: name, finding, trail });
  fc.assert(
    fc.property(entries, fc.constantFrom(...Object.values(ENCODINGS)), (entry, encode) => {
      expect(read(encode(formatEntry(entry)))).toEqual(entry);
    }),
    { seed: 1, numRuns: 150 },
  );
});

/** The text with one of its values, at any depth, replaced. */
function withValue(text: string, position: number, value: unknown): string {
  let count = 0;
  JSON.parse(text, () => count++);
  let at = position % count;
  return JSON.stringify(JSON.parse(text, (_, old) => (at-- === 0 ? value : old))) ?? "";
}
const ODD = fc.oneof(
  fc.constantFrom(undefined, -1, 0, 3, 0.5, 1e21, "", "p1*9", ["crash:p0", "p9=7"], "__proto__"),
  fc.jsonValue({ maxDepth: 2 }),
);

test("a damaged file is read or refused, and never crashes the reader", () => {
  const damaged = (text: string) =>
    fc.oneof(
      fc.tuple(fc.nat(), ODD).map(([position, value]) => Buffer.from(withValue(text, position, value))),
      fc
        .tuple(fc.nat(text.length), fc.nat(20), fc.uint8Array({ maxLength: 4 }))
        .map(([at, cut, bytes]) =>
          Buffer.concat([Buffer.from(text.slice(0, at)), bytes, Buffer.from(text.slice(at + cut))]),
        ),
    );
  for (const [text, interpret] of [
    [TEXT, entryFrom],
    [SHARD, shardFrom],
  ] as const) {
    const seen = new Set<string>();
    fc.assert(
      fc.property(damaged(text), (bytes) => {
        try {
          interpret(parseJson(bytes));
          seen.add("read");
        } catch (error) {
          if (!(error instanceof UsageError)) throw error;
          seen.add("refused");
        }
      }),
      { seed: 1, numRuns: 500 },
    );
    expect(seen.size).toBe(2);
  }
});

test("an entry with an odd value never crashes a replay", async () => {
  const folder = scratch();
  const texts = fc.sample(fc.tuple(fc.constantFrom(...ENTRIES), fc.nat(), ODD), {
    seed: 1,
    numRuns: 300,
    unbiased: true,
  });
  for (const [i, [text, position, value]] of texts.entries())
    writeFileSync(join(folder, `${i}.json`), withValue(text, position, value));
  const { json, stderr } = await fuzzHere(folder, [
    "replay",
    ".",
    "--algo",
    join(FIXTURES, "bits.mjs"),
    "--no-report",
    "--json",
  ]);
  expect(stderr).not.toContain("A bug in schedfuzz");
  expect(json.results).toHaveLength(300);
  expect(json.results.filter(({ verdict }) => verdict).length).toBeGreaterThan(10);
});
