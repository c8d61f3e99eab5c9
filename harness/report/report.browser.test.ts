import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { fuzz } from "../cli/cli.testing.ts";
import { launch } from "./browser.testing.ts";
import { counterReport, gateIn, MARKUP } from "./report.testing.ts";

const COMMANDS = {
  violation: "explore --algo kk --variant late-announce --procs 2 --jobs 3",
  witness: "--algo kk --adv stall --procs 4 --jobs 100 --runs 50",
  livelock: "--algo dta --variant full-tree --claim lock-free --runs 500 --shrink-time 1s",
  history: "--algo dta --variant no-climb --claim linearizable --runs 100 --shrink-time 1s",
  items: "--algo long-lived-assignment --variant printed --runs 500 --shrink-time 1s",
  grid: "--algo splitter-grid --procs 5 --runs 100",
  subdivision: "explore --algo ordered-snapshot --procs 3 --k 2",
  million: "--algo kk --adv kk-worst --claim effectiveness --procs 4 --jobs 120000 --runs 1 --shrink-time 1s",
  cut: "--algo kk --procs 2 --jobs 100 --max-steps 60 --runs 1",
  sweep: "sweep --algo kk,static-split --jobs 10,100,1000 --runs 10",
  scoreboard: "papers --algo ordered-snapshot --runs 200",
};
type Kind = keyof typeof COMMANDS | "markup" | "gate" | "index";
const KINDS = [...Object.keys(COMMANDS), "markup", "gate", "index"] as Kind[];

const folder = mkdtempSync(join(tmpdir(), "schedfuzz "));
const paths = { index: join(folder, "reports/index.html") } as Record<Kind, string>;
const verdicts: Partial<Record<Kind, string>> = { markup: "violated", gate: "violated", index: "violated" };
let browser: Browser;

beforeAll(async () => {
  browser = await launch();
  for (const [kind, command] of Object.entries(COMMANDS) as [Kind, string][]) {
    const { json } = await fuzz(folder, `${command} --seed 1 --json`);
    [paths[kind], verdicts[kind]] = [resolve(folder, json.report), json.verdict];
  }
  paths.gate = resolve(folder, (await fuzz(folder, `${gateIn(folder)} --json`)).json.report);
  paths.markup = await counterReport(join(folder, "reports"), MARKUP);
}, 600_000);

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true, force: true });
});

/** Every test also fails on a script error, on a breach of the page's policy, and on any request but for a page. */
async function open(kind: Kind, options: BrowserContextOptions = {}): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, ...options });
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => /^file:.*\.html$/.test(request.url()) || faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(pathToFileURL(paths[kind]).href);
  return page;
}

const text = (page: Page, selector: string): Promise<string> => page.locator(selector).first().innerText();

describe.each(KINDS)("the %s page", (kind) => {
  it("shows its verdict in words without JavaScript", async () => {
    const page = await open(kind, { javaScriptEnabled: false });
    expect(await page.locator(".badge").first().isVisible()).toBe(true);
    expect(await text(page, ".badge")).toContain(verdicts[kind]);
  });

  it("fits a phone, and is legible in light and in dark", async () => {
    const page = await open(kind, { viewport: { width: 360, height: 740 } });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    for (const colorScheme of ["light", "dark"] as const) {
      await page.emulateMedia({ colorScheme });
      const [paper, ...inks] = await page.evaluate(() => [
        getComputedStyle(document.body).backgroundColor,
        ...new Set(
          [...document.querySelectorAll("h1, a, small, code, em, .badge, .process")].map(
            (node) => getComputedStyle(node).color,
          ),
        ),
      ]);
      expect(luminance(paper) < 0.1).toBe(colorScheme === "dark");
      for (const ink of inks) {
        const ratio = (luminance(ink) + 0.05) / (luminance(paper) + 0.05);
        expect(Math.max(ratio, 1 / ratio), ink).toBeGreaterThan(4.5);
      }
    }
  });
});

/** As WCAG 2 defines it. */
function luminance(colour: string): number {
  const [r, g, b] = (colour.match(/\d+/g) ?? [])
    .map((channel) => Number(channel) / 255)
    .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  return 0.2126 * r + 0.7152 * g + 0.0722 * b;
}

describe("the viewer", () => {
  it("shows the whole schedule without JavaScript", async () => {
    const page = await open("violation", { javaScriptEnabled: false });
    expect(await page.locator(".exhibit[open] tr.moment:visible").count()).toBe(13);
    expect(await text(page, "tr.violation")).toMatch(/✗ p\d performs job \d, which was already performed/);
  });

  it("opens on the violation, and steps by keyboard", async () => {
    const page = await open("violation");
    const stepAfter = async (key: string) => {
      await page.keyboard.press(key);
      return Number(/\d+/.exec(await text(page, ".position")));
    };
    expect(await text(page, ".position")).toBe("Step 13 of 13");
    await page.locator(".trace").first().focus();
    const steps = [];
    for (const key of ["ArrowRight", "ArrowLeft", "k", "j", "Home", "ArrowUp", "ArrowDown", "v", "Home", "End"])
      steps.push(await stepAfter(key));
    expect(steps).toEqual([13, 12, 11, 12, 1, 1, 2, 13, 1, 13]);
  });

  it("steps by click, lights the changed cell, and leads from a read to its write", async () => {
    const page = await open("witness");
    await page.click('[data-move="forward"]');
    expect(await text(page, ".position")).toMatch(/^After step 1 /);
    const read = page.locator("tr.moment:visible", { hasText: "written at step" }).first();
    const [, value, step] = /→ (\d+)\s*written at step (\d+)/.exec(await read.innerText()) ?? [];
    await read.click();
    expect(await text(page, ".cell.read code")).toBe(value);
    expect(await text(page, "tr.seen")).toContain(`write(${value})`);
    await page.click(".detail button");
    expect(await text(page, ".position")).toMatch(`Step ${step} of`);
    expect(await text(page, ".cell.changed code")).toBe(`0 → ${value}`);
    await page.locator("[data-unfold]").first().click();
    expect(await page.locator("tr.current[data-fold]").isVisible()).toBe(true);
  });

  it("opens a livelock on its cycle", async () => {
    const page = await open("livelock");
    expect(await text(page, ".break.cycle")).toContain("repeats for ever");
    expect(await page.locator(".break.cycle + .current").count()).toBe(1);
  });

  it("goes to the operation that cannot be placed", async () => {
    const page = await open("history");
    const label = await text(page, ".unplaced");
    await page.click('[data-move="first"]');
    await page.click(".unplaced");
    expect(label).toContain("cannot be placed");
    expect(await text(page, ".position")).toMatch(`Step ${/\d+$/.exec(label)} of`);
  });

  it("keeps markup from a plug-in as text while it steps", async () => {
    const page = await open("markup");
    await page.keyboard.press("w");
    expect(await text(page, ".memory .group > code")).toBe(MARKUP);
    expect(await text(page, ".detail")).toContain(`${MARKUP}.write(`);
    expect(await page.locator("img").count()).toBe(0);
  });

  it("holds a million steps in under 5 MB, and says what it leaves out", async () => {
    expect(statSync(paths.million).size).toBeLessThan(5e6);
    const page = await open("million");
    await page.click('[data-move="last"]');
    expect(await text(page, ".position")).toMatch(/^Step (1,\d{3},\d{3}) of \1$/);
    expect(await text(page, ".viewer .note")).toMatch(/Steps \d+ to [\d,]+ are left out/);
  });
});

describe("the source", () => {
  const locals = (page: Page, process: number): Promise<string[]> =>
    page.locator(`.standing[data-process="${process}"] .local`).allInnerTexts();
  const marks = (page: Page): Promise<string[]> =>
    page
      .locator(".line.marked")
      .evaluateAll((rows) => rows.map((row) => `${row.dataset.line} ${row.firstChild.textContent}`));

  it("follows the steps from file to file, with each process's line and variables", async () => {
    const page = await open("gate");
    expect(await text(page, ".standing.stepped")).toContain("has ended; before its last step");
    await page.keyboard.press("k");
    expect(await text(page, ".line.taken code")).toContain("const parcel = yield* memory.parcel.read();");
    expect(await marks(page)).toEqual(["12 p0", "16 p2", "18 p1"]);
    expect(await page.locator(".local.changed").allInnerTexts()).toEqual(['parcel = "</script><img src=x>"']);
    expect(await locals(page, 2)).toEqual(["tally = Tally{self:(cycle),seen:[],owner:2}", 'name = "guest 2"']);
    await page.keyboard.press("k");
    expect(await text(page, '.files [aria-pressed="true"]')).toContain("gate-parts.ts");
    expect(await text(page, ".line.taken code")).toContain("while (!(yield* gate.read()));");
    expect(await locals(page, 1)).toEqual(["tally = Tally{self:(cycle),seen:[],owner:1}"]);
  });

  it("opens the file of a call on a click, and keeps its markup as text", async () => {
    const page = await open("gate");
    await page.click('[data-move="first"]');
    await page.locator('.standing[data-process="1"] .place').first().click();
    expect(await marks(page)).toEqual(["11 p0", "16 p1p2"]);
    expect(await text(page, '[data-line="8"] code')).toContain('"</script><img src=x>"');
    expect(await page.locator("img").count()).toBe(0);
  });

  it("is that of a built-in algorithm too, scrolled to the step", async () => {
    const page = await open("violation");
    expect(await text(page, ".line.taken code")).toMatch(/yield\*.*\.perform\(/);
    const [box, line] = await Promise.all([".listing", ".taken"].map((one) => page.locator(one).first().boundingBox()));
    expect([line.y > box.y, line.y + line.height < box.y + box.height]).toEqual([true, true]);
  });

  it("has variables at the end of a million steps", async () => {
    const page = await open("million");
    await page.click('[data-move="last"]');
    await page.keyboard.press("k");
    expect(await page.locator(".standing.stepped .local").count()).toBeGreaterThan(0);
  });
});

it("folds each of two spinners that take turns, and opens one alone", async () => {
  const page = await open("gate");
  const steps = async () => (await page.locator("tr.moment:visible th").allInnerTexts()).join(" ");
  expect(await steps()).toBe("1 2 3 4 13 14 15 16");
  await page.getByText("p2 spins: 4 more laps of 1 step").click();
  expect(await steps()).toBe("1 2 3 4 6 8 10 12 13 14 15 16");
});

it("opens a cut run where it was cut", async () => {
  const page = await open("cut");
  expect(await text(page, ".exhibit[open] h2")).toBe("A run that was cut");
  expect(await text(page, ".position")).toBe("Step 60 of 60");
});

it.each(["sweep", "witness", "subdivision", "markup"] as const)("saves a chart of the %s page as SVG", async (kind) => {
  const page = await open(kind, { javaScriptEnabled: false });
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Save SVG").first().click()]);
  expect(download.suggestedFilename()).toMatch(/^[\w-]+\.svg$/);
  const drawn = await page.locator(".chart svg").first().locator("*").count();
  const parsed = await (await open("index")).evaluate(
    (svg) => {
      const { documentElement: root } = new DOMParser().parseFromString(svg, "image/svg+xml");
      return [root.namespaceURI, root.querySelectorAll("parsererror").length, root.querySelectorAll("*").length];
    },
    readFileSync(await download.path(), "utf8"),
  );
  expect(parsed).toEqual(["http://www.w3.org/2000/svg", 0, drawn]);
});

it("leads from the index to the scoreboard, and on to a counterexample", async () => {
  const page = await open("index");
  await page.getByText("Scoreboard of ordered-snapshot").click();
  await page.getByText("Counterexample of").first().click();
  expect(await text(page, "header .badge")).toContain("violated");
});
