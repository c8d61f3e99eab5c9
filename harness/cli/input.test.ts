import { chmodSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fuzzHere, scratch } from "./cli.testing.ts";
import { parseMegabytes, parseSeconds, parseWhole } from "./flags/numbers.ts";
import { COMMANDS } from "./flags/specs.ts";

test.each([
  ["--algo kkk", 'Unknown algorithm "kkk". Did you mean "kk"?'],
  ["--algo kk --adv stal", 'Did you mean "stall"?'],
  ["--algo kk --variant late-anounce", 'Did you mean "late-announce"?'],
  ["--algo kk --claim efectiveness", 'Did you mean "effectiveness"?'],
  ["--algo kk --max-step 5", "Did you mean --max-steps?"],
  ["exlpore", 'Did you mean "explore"?'],
  ["help exlpore", 'Did you mean "explore"?'],
  ["kk", 'Did you mean "fuzz --algo kk"?'],
  ["entry.json", 'Did you mean "fuzz replay entry.json"?'],
  ["list --jsn", 'Did you mean "--json"?'],
  ["--procs 2", "--algo is missing"],
  ["--algo kk --procs 0", "--procs must be at least 1, not 0."],
  ["--algo kk --jobs abc", '--jobs must be a whole number, not "abc".'],
  ["--algo kk --procs 2 --crashes 2", "--crashes must be less than --procs (2), not 2"],
  ["--algo kk --rounds 2", "kk has no parameter --rounds. It takes --procs,"],
  ["--algo kk --procs", "--procs needs a value."],
  ["--algo kk --procs 2 --procs 3", "--procs is given 2 times."],
  ["--algo kk --procs 5..2", "put the smaller number first"],
  ["--algo kk --jobs 100,200", "could be a list or one number"],
  ["--algo kk --runs 0", "--runs must be a whole number from 1"],
  ["--algo kk --keep-going=yes", "--keep-going takes no value."],
  ["--algo kk --constructor 1", "Unknown flag --constructor."],
  ["--algo kk stall", 'Unexpected word "stall".'],
  ["--algo tas-jobs --adv kk-worst", "kk-worst cannot play against tas-jobs"],
  ["explore --algo kk --keep-going", "explore has no flag --keep-going. It belongs to campaign"],
  ["--algo kk --shard 1/2", "--shard needs --seed"],
  ["--algo kk --corpus file/corpus", "Cannot write to file/corpus: a part of the path is a file"],
  ["explore --algo kk --reports file", "Choose another folder with --reports."],
  ["replay", "replay needs the path"],
  ["replay gone.json", "Cannot read gone.json: no such file or folder."],
  ["corpus --corpus gone", "Cannot read gone: no such file or folder."],
  ["merge", "merge needs the files"],
  ["--algo kk --procs 1025", "--procs must be at most 1024"],
  ["--algo kk --procs 2..1025", "--procs must be at most 1024"],
  ["--algo kk --jobs 10_000_001", "--jobs must be at most 10000000"],
  ["--algo kk --max-steps 1e9", "--max-steps must be a whole number from 1 to"],
  ["--algo kk --workers 257", "--workers must be a whole number from 1 to 256"],
  ["--algo kk --seed 1e30", "--seed 1e30 is too large."],
  ["--algo kk --seed 1 --shard 1/100001", "at most 100000 shards"],
  ["explore --algo kk --procs 31", "30"],
])("fuzz %s gets one line and exit code 2, and writes nothing", async (line, message) => {
  const folder = scratch();
  writeFileSync(join(folder, "file"), "");
  const { code, stdout, stderr } = await fuzzHere(folder, line);
  expect(stderr).toContain(message);
  expect([code, stdout, stderr]).toEqual([2, "", expect.stringMatching(/^fuzz: .*\n$/)]);
  expect(readdirSync(folder)).toEqual(["file"]);
});

test.skipIf(process.getuid?.() === 0)("a folder without permission is refused", async () => {
  const folder = scratch();
  mkdirSync(join(folder, "corpus"));
  chmodSync(join(folder, "corpus"), 0o555);
  const { code, stderr } = await fuzzHere(folder, "--algo kk");
  expect([code, stderr]).toEqual([2, expect.stringContaining("Cannot write to corpus: permission denied.")]);
});

test("whole numbers as people type them", () => {
  for (const text of ["1000000", "1_000_000", "1,000,000", "1e6", "1E+6", "0.1e7", "1M", "1000k", " +1000000 "])
    expect([text, parseWhole("runs", text)]).toEqual([text, 1_000_000]);
  expect(["1.1k", "-3", "-0", "007"].map((text) => parseWhole("runs", text))).toEqual([1100, -3, 0, 7]);
  for (const text of ["", "1.000", "1.5", "2,3", "100,200", "1e-1", "0x10", "1__0", "1 000", "Infinity", "1e999", "k"])
    expect(() => parseWhole("runs", text), text).toThrow(/^--runs /);
});

test("times and sizes as people type them", () => {
  for (const text of ["90", "90s", "1.5m", "1m30s", "1 min 30 sec", "90 Seconds", "90_000ms", "0.025h", "9e1"])
    expect([text, parseSeconds("time", text)]).toEqual([text, 90]);
  for (const text of ["", "0", "-1", "1h30", "1 30", "1,5s", "1:30", "2w", "s"])
    expect(() => parseSeconds("time", text), text).toThrow(/^--time must be a positive time/);
  expect(["512", "512MB", "0.5G", "512 MiB"].map((text) => parseMegabytes("max-memory", text))).toEqual([
    512, 512, 512, 512,
  ]);
});

test("names in any letter case, and paths with spaces", async () => {
  const folder = scratch();
  const line = "Campaign --ALGO KK --Variant Late-Announce --adv Mix --claim AT-MOST-ONCE --Procs=2 --jobs 3";
  const rest = "--seed 1 --runs 3e2 --time 2m --workers 1 --shrink-time 20ms --json";
  const words = [...`${line} ${rest}`.split(" "), "--corpus", "my corpus/é", "--reports", "my reports"];
  const { code, json } = await fuzzHere(folder, words);
  expect([code, json]).toMatchObject([1, { algorithm: "kk", variant: "late-announce", adversary: "mix", runs: 300 }]);
  const { json: replayed } = await fuzzHere(folder, ["REPLAY", json.saved[0].path, "--no-report", "--json"]);
  expect(replayed.reproduce).toMatch(/^fuzz replay 'my corpus\/é\/kk\/late-announce.*json'$/);
  expect(readdirSync(folder).sort()).toEqual(["my corpus", "my reports"]);
});

test("the help says each thing once", async () => {
  const folder = scratch();
  const { code, stdout } = await fuzzHere(folder, []);
  expect([code, stdout]).toEqual([0, (await fuzzHere(folder, "-h")).stdout]);
  for (const { name, about } of COMMANDS) {
    expect(stdout.replace(/\s+/g, "").split(about.replaceAll(" ", ""))).toHaveLength(2);
    expect((await fuzzHere(folder, `help ${name}`)).stdout).toMatch(/^fuzz .*Options:.*Exit codes/s);
  }
  expect((await fuzzHere(folder, "--version")).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});
