// What every built-in algorithm must do, and the replay of the committed corpus.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ADVERSARIES } from "../adversaries/index.ts";
import { ROOT } from "../harness/cli/cli.testing.ts";
import { command } from "../harness/cli/project.testing.ts";
import { THOROUGH } from "../harness/effort.testing.ts";
import { campaign, replay } from "../harness/index.ts";
import { ALGORITHMS } from "./index.ts";

const CORPUS = join(ROOT, "corpus");
const entries = readdirSync(CORPUS, { recursive: true })
  .filter((path) => path.endsWith(".json"))
  .map((path) => JSON.parse(readFileSync(join(CORPUS, path), "utf8")));
const errata = readFileSync(join(ROOT, "docs/papers/errata.md"), "utf8");

test("every committed entry gives its recorded outcome", async () => {
  const { code, stdout } = await command(["corpus", CORPUS, "--json"]);
  expect(JSON.parse(stdout).entries.map(({ status }) => status)).toEqual(entries.map(() => "ok"));
  expect(code).toBe(0);
});

test("each command of the errata names a variant that exists", () => {
  const named = [...errata.matchAll(/--algo (\S+) --variant ([a-z-]+)/g)].map(
    ([, algo, variant]) => `${algo} ${variant}`,
  );
  const variants = ALGORITHMS.flatMap(({ name, variants = {} }) => Object.keys(variants).map((v) => `${name} ${v}`));
  expect(variants).toEqual(expect.arrayContaining(named));
  expect(named).toEqual(expect.arrayContaining(variants.filter((variant) => variant.endsWith(" printed"))));
});

describe.each(ALGORITHMS.map((algorithm) => [algorithm.name, algorithm]))("%s", (name, algorithm) => {
  const variants = Object.entries(algorithm.variants ?? {});
  const repairs = variants.flatMap(([variant, { repair }]) => (repair ? variant : []));

  test.runIf(THOROUGH).each(["default", ...repairs])(
    "%s violates nothing under any adversary that accepts it",
    async (variant) => {
      for (const adversary of ADVERSARIES.filter((candidate) => !candidate.refuses?.(algorithm))) {
        const options = { adversary, variant, params: algorithm.exhaustive, seed: 1, runs: 24, shrinkSeconds: 0.001 };
        const { claims } = await campaign(algorithm, options);
        expect(claims.length).toBeGreaterThan(0);
        expect(claims.filter(({ verdict, cause }) => verdict !== "pass" && cause !== "unreached")).toEqual([]);
      }
    },
  );

  for (const [variant, { violates }] of variants.filter(([, { repair }]) => !repair)) {
    test(`${variant} has a saved schedule that violates ${violates}`, async () => {
      const entry = entries.find((e) => e.algorithm === name && e.variant === variant && e.claim === violates);
      const schedule = {
        variant,
        params: entry.params,
        schedule: entry.schedule.join(" "),
        loop: entry.loop?.join(" "),
      };
      const { claims } = await replay(algorithm, schedule);
      expect(claims).toContainEqual(expect.objectContaining({ id: violates, verdict: "violated" }));
    });
  }
});
