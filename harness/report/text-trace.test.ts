import { writeFileSync } from "node:fs";
import { join } from "node:path";
import stringWidth from "string-width";
import { describe, expect, it } from "vitest";
import { fuzzHere, scratch } from "../cli/cli.testing.ts";
import { THOROUGH } from "../effort.testing.ts";
import { assertPass, atEnd, campaign, defineAlgorithm, invariant } from "../index.ts";
import { gateIn, traced } from "./report.testing.ts";
import { textTrace } from "./text-trace.ts";

const VALUES = [1, "漢字🙂e\u0301".repeat(14), { long: "x".repeat(90), list: [1, 2, 3] }, "a b"];
const mixed = defineAlgorithm({
  name: "mixed",
  params: { procs: { default: 2, max: 200 } },
  memory: (shared) => ({ "名\n前": shared.register<unknown>(0) }),
  *process(memory, me) {
    for (let i = me.id; ; i++) {
      yield* memory["名\n前"].read();
      yield* memory["名\n前"].write(VALUES[i % VALUES.length]);
    }
  },
  claims: [invariant("true", () => true)],
});

describe("a trace as text", () => {
  it.each([1, 2, 3, 6, 12])("keeps the source column in line and the width, for %i processes", (procs) => {
    const round = Array.from({ length: procs }, (_, p) => `p${p} `).join("");
    const trace = traced(mixed, round.repeat(8), { params: { procs } });
    for (const columns of [40, 60, 80, 120, 400]) {
      const text = textTrace(trace, { columns, folds: false });
      const lines = text.split("\n");
      expect(Math.max(...lines.map((line) => stringWidth(line)))).toBeLessThanOrEqual(columns);
      const starts = lines.flatMap((line) => /^(.* )\S*test\.ts:\d+/.exec(line)?.[1] ?? []).map((s) => stringWidth(s));
      expect(starts).toEqual(Array(8 * procs).fill(starts[0]));
      // Wrapping loses nothing.
      expect(text.match(/🙂/gu)?.length).toBe(trace.entries.flatMap((one) => one.text.match(/🙂/gu) ?? []).length);
    }
  });

  it("says exactly which steps it leaves out", () => {
    const trace = traced(mixed, "p0*1000", {}, 200);
    const lines = textTrace(trace, { folds: false, rows: 8 }).split("\n");
    expect(lines.flatMap((line) => /^. +(\d+) |steps .* out/.exec(line)?.[0].trim() ?? [])).toEqual([
      ...["1", "2", "steps 3 to 994 are left out"],
      ...["995", "996", "997", "998", "999", "1000"],
    ]);
  });

  it("folds the laps of two spinners that take turns, but not with --full", async () => {
    const folder = scratch();
    const command = `${gateIn(folder)} --no-report`;
    const { stdout } = await fuzzHere(folder, command);
    expect(stdout).toMatch(
      /\n +4 .*\n +… p1 spins: 4 more laps of 1 step, up to step 11 …\n +… p2 spins: 4 more .* 12 …\n +13 /,
    );
    expect((await fuzzHere(folder, `${command} --full`)).stdout.match(/→ false/g)).toHaveLength(12);
  });

  it("shows where a cut run had got to in an assertion, without its schedule", async () => {
    const endless = { ...mixed, claims: [atEnd("ends", () => true)] };
    const result = await campaign(endless, { params: { procs: 1 }, runs: 1, seed: 1, maxSteps: 300 });
    expect(() => assertPass(result)).toThrow(/A run that was cut, .* after 300 steps:.* p0 is cut before .*findings/s);
  });
});

describe("the terminal", () => {
  function counterIn(claim: string, progress = ""): string {
    const folder = scratch();
    writeFileSync(
      join(folder, "count.mjs"),
      `import { atEnd, defineAlgorithm, invariant } from "schedfuzz";
      export default defineAlgorithm({
        name: "count", memory: (shared) => ({ x: shared.register(0) }), claims: [${claim}],
        *process({ x }, me) { for (let i = 1; ; i++) { yield* x.write(i); ${progress} } },
      });`,
    );
    return folder;
  }
  const COUNT = "--algo ./count.mjs --procs 1 --runs 1 --seed 1 --no-report";

  it.runIf(THOROUGH)("prints a long violation, folded", async () => {
    const { stdout } = await fuzzHere(counterIn('invariant("low", ({ memory }) => memory.x.value < 90)'), COUNT);
    expect(stdout).toMatch(/… 87 more laps like the 1 step above …\n +89 .*\n✗ +90 {2}x\.write\(90\)/);
    expect(stdout).toMatch(/Every step: fuzz replay \S+ --full/);
  });

  it("prints a cut run as no violation", async () => {
    const { stdout } = await fuzzHere(counterIn('atEnd("ends", () => true)'), `${COUNT} --max-steps 50`);
    expect(stdout).toMatch(/A run that was cut, with procs 1.* p0 is cut before x\.write\(51\) +count\.mjs:4/s);
    expect(stdout).not.toContain("✗");
  });

  it("says that a pass on prefixes goes no further", async () => {
    const { stdout } = await fuzzHere(counterIn('invariant("true", () => true)', "me.progress();"), COUNT);
    expect(stdout).toContain("(none allowed).\nPass: no run violated a claim, as far as it was followed.");
  });

  it.each([
    ["--procs 3 --jobs 5 --crashes 1 --runs 2", "at most 1 in a run"],
    ["--procs 2..3 --runs 2", "as many as each instance allows: 2 with 3 processes"],
    ["explore --procs 2 --jobs 2 --crashes 0", "none allowed"],
    ["worst --procs 3 --jobs 5 --claim effectiveness --runs 2", "at most 2 in a run"],
    ["sweep --procs 2,4 --jobs 8 --runs 1", "at most 1 to 3 in a run, by instance"],
  ])("names the model of a pass: %s", async (command, crashes) => {
    const { stdout } = await fuzzHere(scratch(), `${command} --algo static-split --seed 1 --no-report`);
    expect(stdout).toContain(`\nModel: sequential consistency, crash failures (${crashes}).\n`);
  });
});
