import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parseHTML } from "linkedom";
import { describe, expect, it } from "vitest";
import { scratch } from "../cli/cli.testing.ts";
import { THOROUGH } from "../effort.testing.ts";
import { campaign, defineAlgorithm, explore, invariant, replay } from "../index.ts";
import { counter, counterReport, MARKUP, reportOn } from "./report.testing.ts";

const read = (path: string): Document => parseHTML(readFileSync(path, "utf8")).document;
const texts = (page: Document, selector: string) => [...page.querySelectorAll(selector)].map((one) => one.textContent);

describe("the page of a result", () => {
  it("says that a pass is no proof, and that a spent budget is no pass", async () => {
    const algorithm = counter();
    const claim = "count total";
    const headerOf = async (result: Parameters<typeof reportOn>[2]) =>
      texts(read(await reportOn(scratch(), algorithm, result)), "header .badge, h1, .lead").join(" ");
    expect(await headerOf(await campaign(algorithm, { claim, runs: 5, seed: 1 }))).toMatch(
      /^✓ pass No claim was violated in 5 runs\. Sampling is not proof/,
    );
    expect(await headerOf(await explore(algorithm, { claim }))).toMatch(/^✓ pass No schedule .* Other instances/);
    expect(await headerOf(await campaign(algorithm, { claim, runs: 5, seed: 1, maxSteps: 1 }))).toMatch(
      /^\? inconclusive No verdict on count total: .*--max-steps.* This is not a pass\.$/,
    );
  });

  it("names the model, and says that a pass on prefixes goes no further", async () => {
    const endless = defineAlgorithm({
      name: "endless",
      memory: (shared) => ({ x: shared.register(0) }),
      *process({ x }, me) {
        for (;;) yield* me.operation("write", x.write(me.id));
      },
      claims: [invariant("true", () => true)],
    });
    const result = await campaign(endless, { params: { procs: 3, crashes: 1 }, runs: 2, seed: 1, maxSteps: 200 });
    const page = read(await reportOn(scratch(), endless, result));
    expect(texts(page, "h1")).toEqual(["No claim was violated in 2 runs, as far as they were followed."]);
    expect(texts(page, ".facts dd")).toContain("sequential consistency, crash failures (at most 1 in a run)");
  });

  it("keeps a plug-in's names and values as text, in the markup, the JSON and the file name", async () => {
    const folder = scratch();
    const path = await counterReport(folder, MARKUP);
    expect(readdirSync(folder).sort()).toEqual([basename(path), "index.html"].sort());
    const [page, index] = [read(path), read(join(folder, "index.html"))];
    expect(texts(page, "h1")).toEqual([`${MARKUP}.`]);
    expect(texts(index, "td small")).toEqual([`${MARKUP}.`]);
    expect([page, index].flatMap((one) => texts(one, "img"))).toEqual([]);
    const json = texts(page, 'script[type="application/json"]') as string[];
    expect(json.join("")).not.toContain("<");
    expect(JSON.parse(json[1]).memory[0].name).toBe(MARKUP);
  });

  it.runIf(THOROUGH)("shows fewer steps where long values would take it past 5 MB", async () => {
    const wordy = defineAlgorithm({
      name: "wordy",
      memory: (shared) => ({ ["<".repeat(1000)]: shared.registers(0) }),
      *process(memory) {
        for (let i = 0; ; i++) yield* Object.values(memory)[0].at(i).write(1);
      },
      claims: [invariant("short", ({ memory }) => Object.values(memory)[0].at(999).value === 0)],
    });
    const path = await reportOn(scratch(), wordy, await replay(wordy, { schedule: "p0*1000" }));
    expect(statSync(path).size).toBeLessThan(5e6);
    expect(readFileSync(path, "utf8")).toContain("500 steps left out");
  });
});

describe("the index", () => {
  it("lists the pages that are there, once each", async () => {
    const folder = scratch();
    rmSync(await counterReport(folder, "gone"));
    writeFileSync(join(folder, "notes.html"), "<p>not a report</p>");
    await counterReport(folder);
    const path = await counterReport(folder);
    const links = [...read(join(folder, "index.html")).querySelectorAll("a")];
    expect(links.map((link) => link.getAttribute("href"))).toEqual([`./${basename(path)}`]);
  });

  it("leaves another's index.html alone", async () => {
    const folder = scratch();
    writeFileSync(join(folder, "index.html"), "mine");
    await counterReport(folder);
    expect(readFileSync(join(folder, "index.html"), "utf8")).toBe("mine");
  });
});
