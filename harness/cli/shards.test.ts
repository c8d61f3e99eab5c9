import { appendFileSync, copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { FIXTURES, filesIn, fuzzHere, scratch, scratchWithBits, untimed } from "./cli.testing.ts";
import { parseShard } from "./flags/shard.ts";

const OUTPUT = "--no-report --shrink-time 20ms --json";
const SMALL = "--algo kk --procs 2 --jobs 4 --seed 1 --runs 9";

/** Runs a shard as on another machine, and puts its result in `folder`. */
async function shard(folder: string, file: string, line: string, from = scratch()) {
  const result = await fuzzHere(from, `${line} --workers 1 ${OUTPUT}`);
  writeFileSync(join(folder, file), result.stdout);
  return result;
}

function edit(path: string, change: (shard: ReturnType<typeof JSON.parse>) => void) {
  const result = JSON.parse(readFileSync(path, "utf8"));
  change(result.shard);
  writeFileSync(path, JSON.stringify(result));
}

test.each([
  ["--algo kk --jobs 3..12 --seed 5 --runs 100", 3, 0],
  ["--algo kk --variant late-announce --jobs 3..9 --seed 6 --runs 200", 2, 1],
  ["--algo kk --procs 2 --jobs 4 --max-steps 21 --seed 7 --runs 50", 2, 3],
  ["--algo ordered-snapshot --procs 3 --seed 8 --runs 60", 2, 0],
  ["--algo kk --procs 2 --jobs 4 --seed 9 --runs 2", 3, 0],
])("%s in %i shards merges into the same result and corpus", async (line, count, code) => {
  const [whole, inbox, joined] = [scratch(), scratch(), scratch()];
  const expected = await fuzzHere(whole, `${line} --workers 1 ${OUTPUT}`);
  for (let i = 1; i <= count; i++) await shard(inbox, `${count - i}.json`, `${line} --shard ${i}/${count}`);
  const merged = await fuzzHere(joined, ["merge", inbox, ...OUTPUT.split(" ")]);
  expect(untimed(merged.json)).toEqual({ ...untimed(expected.json), merged: { shards: count, missing: [] } });
  expect([expected.code, merged.code]).toEqual([code, code]);
  expect(filesIn(joined)).toEqual(filesIn(whole));
});

describe("merge", () => {
  async function twoShards() {
    const folder = scratch();
    for (const i of [1, 2]) await shard(folder, `${i}.json`, `${SMALL} --shard ${i}/2`);
    return folder;
  }
  const merge = (folder: string, files = "1.json 2.json") => fuzzHere(folder, `merge ${files} ${OUTPUT}`);

  test("is inconclusive when a shard is missing, unreadable or cut short", async () => {
    const folder = await twoShards();
    const inconclusive = (note: string) => ({ verdict: "inconclusive", notes: [`Cut short: ${note}.`] });
    const lacking = { ...inconclusive("shard 1 of 2 is missing"), merged: { shards: 2, missing: [1] } };
    expect(await merge(folder, "2.json")).toMatchObject({ code: 3, json: lacking });
    edit(join(folder, "1.json"), ({ tally }) => tally.runs--);
    expect(await merge(folder)).toMatchObject({ code: 3, json: inconclusive("shard 1 played 4 of its 5 runs") });
    edit(join(folder, "1.json"), (record) => Object.assign(record, { shortfall: "interrupted after 4 runs" }));
    expect(await merge(folder)).toMatchObject({ code: 3, json: inconclusive("in shard 1, interrupted after 4 runs") });
    writeFileSync(join(folder, "1.json"), "");
    expect(await merge(folder)).toMatchObject({
      code: 2,
      json: lacking,
      stderr: "fuzz: Cannot read 1.json: it is empty.\n",
    });
  });

  test.each([
    [`${SMALL.replace("--seed 1", "--seed 2")} --shard 2/2`, "different campaigns: they have seed 1 and 2."],
    [`${SMALL.replace("--runs 9", "--runs 8")} --shard 2/2`, "they have runs 9 and 8."],
    [`${SMALL} --shard 2/3`, "they have shards 2 and 3."],
    [`${SMALL} --shard 2/2 --crashes 0`, "they have params"],
    [`${SMALL} --shard 2/2 --adv stall`, "they have adversaries"],
    [`${SMALL} --shard 2/2 --variant late-announce`, "they have variant"],
    [`${SMALL} --shard 2/2 --claim effectiveness`, "they have claim"],
    [`${SMALL} --shard 2/2 --max-steps 99`, "they have maxSteps"],
    [`${SMALL} --shard 1/2`, "1.json and 2.json are both shard 1/2."],
    [SMALL, "Cannot read 2.json: it is not the result of a shard."],
  ])("refuses %s", async (other, message) => {
    const folder = scratch();
    await shard(folder, "1.json", `${SMALL} --shard 1/2`);
    await shard(folder, "2.json", other);
    expect(await merge(folder)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });

  test("refuses shards of different releases", async () => {
    const folder = await twoShards();
    edit(join(folder, "2.json"), ({ campaign }) => Object.assign(campaign, { release: "0.0.1" }));
    expect(await merge(folder)).toMatchObject({ code: 2, stderr: expect.stringContaining("they have release") });
  });

  test("finds the result in a job's log, and in UTF-16", async () => {
    const folder = await twoShards();
    const expected = untimed((await merge(folder)).json);
    const [first, second] = ["1.json", "2.json"].map((file) => readFileSync(join(folder, file), "utf8"));
    writeFileSync(join(folder, "1.json"), `5 s: 9 runs\n${first}fuzz: a warning\n`);
    writeFileSync(join(folder, "2.json"), `\ufeff${second.replaceAll("\n", "\r\n")}`, "utf16le");
    expect(untimed((await merge(folder)).json)).toEqual(expected);
    writeFileSync(join(folder, "1.json"), `5 s: 9 runs\n${first.slice(0, 900)}`);
    expect((await merge(folder)).stderr).toBe("fuzz: Cannot read 1.json: it is truncated.\n");
  });

  test("keeps a violation that only a shard's own corpus showed, or says that it cannot", async () => {
    const [folder, machine] = [scratch(), scratch()];
    const line = "--algo kk --variant late-announce --procs 2 --jobs 3";
    await fuzzHere(machine, `explore ${line} --no-report`);
    const { json } = await shard(folder, "1.json", `${line} --seed 1 --runs 1 --adv starve --shard 1/1`, machine);
    expect(json.claims[0].foundBy).toEqual({ corpus: 1 });
    const merged = await fuzzHere(scratch(), ["merge", folder, ...OUTPUT.split(" ")]);
    expect(merged).toMatchObject({ code: 1, json: { saved: [{ steps: 13 }] } });
    edit(join(folder, "1.json"), ({ known }) => Object.assign(known[0], { schedule: "p0" }));
    const stderr = expect.stringContaining("its violation of at-most-once does not happen here");
    expect(await merge(folder, "1.json")).toMatchObject({ code: 2, stdout: "", stderr });
  });

  test("needs the plug-in that the shards ran, wherever it is, and runs no other", async () => {
    const [folder, elsewhere] = [scratch(), scratchWithBits()];
    copyFileSync(join(FIXTURES, "shard-1.json"), join(folder, "1.json"));
    expect((await merge(folder, "1.json")).stderr).toContain("there is no file ./bits.mjs here");
    const named = ["merge", "1.json", "--algo", join(elsewhere, "bits.mjs"), "--no-report"];
    expect(await fuzzHere(folder, named)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("shard 2 of 2 is missing"),
    });
    copyFileSync(join(FIXTURES, "bits.mjs"), join(folder, "bits.mjs"));
    appendFileSync(join(folder, "bits.mjs"), 'console.log("loaded");throw 1;');
    expect(await merge(folder, "1.json")).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/^fuzz: 1.json was made with other code/),
    });
  });
});

describe("--shard", () => {
  const slurm = (id: number, min: number, max: number, count: number, step = 1) =>
    Object.fromEntries(
      Object.entries({ ID: id, MIN: min, MAX: max, COUNT: count, STEP: step }).map(([name, value]) => [
        `SLURM_ARRAY_TASK_${name}`,
        `${value}`,
      ]),
    );

  test.each([
    ["2/8", {}, 2, 8],
    ["auto", slurm(0, 0, 3, 4), 1, 4],
    ["AUTO", slurm(4, 1, 4, 4), 4, 4],
    ["auto/4", slurm(20, 10, 40, 4, 10), 2, 4],
    ["auto/8", slurm(3, 1, 8, 8), 3, 8],
    ["auto/8", slurm(3, 0, 7, 8), 4, 8],
    ["auto/8", slurm(3, 3, 8, 2, 5), 3, 8],
    ["auto/8", slurm(5, 0, 5, 2, 5), 6, 8],
    ["auto/3", { JOB_COMPLETION_INDEX: "2" }, 3, 3],
    ["auto", { JOB_COMPLETION_INDEX: "0", SCHEDFUZZ_SHARDS: "5" }, 1, 5],
  ])("%s with %j", (text, env, index, count) => {
    expect(parseShard(text, env)).toEqual({ index, count });
  });

  test.each([0, 1])("any part of an array from %i runs the shards that it ran in the whole, or stops", (base) => {
    for (let part = 1; part < 64; part++) {
      const ids = [0, 1, 2, 3, 4, 5].filter((i) => part & (1 << i)).map((i) => i + base);
      for (const id of ids) {
        const shard = () => parseShard("auto/6", slurm(id, ids[0], ids.at(-1), ids.length));
        if (ids.includes(0) || ids.includes(6)) expect(shard()).toEqual({ index: id - base + 1, count: 6 });
        else expect(shard).toThrow("ambiguous");
      }
    }
  });

  test.each([
    ["0/4", {}, "from 1 to N"],
    ["5/4", {}, "from 1 to N"],
    ["3", {}, "must look like 2/8"],
    ["auto", {}, "found neither"],
    ["auto", slurm(2, 1, 7, 3), "evenly spaced"],
    ["auto", slurm(3, 3, 3, 1), "ambiguous"],
    ["auto", slurm(1, 1, 1, 1), "ambiguous"],
    ["auto", slurm(3, 3, 5, 3), "ambiguous"],
    ["auto", slurm(20, 10, 40, 4, 10), "ambiguous"],
    ["auto/8", slurm(3, 3, 5, 2, 2), "--shard $SLURM_ARRAY_TASK_ID/8"],
    ["auto/8", slurm(3, 0, 8, 9), "not from 0 to 8"],
    ["auto", { JOB_COMPLETION_INDEX: "0" }, "auto/N"],
    ["auto/2", { JOB_COMPLETION_INDEX: "2" }, "not 3/2"],
  ])("refuses %s with %j", (text, env, message) => {
    expect(() => parseShard(text, env)).toThrow(message);
  });
});
