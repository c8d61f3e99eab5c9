// The errata, the README's count and the variants' descriptions give the same grades.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../harness/cli/cli.testing.ts";
import { ALGORITHMS } from "./index.ts";

const read = (path: string): string => readFileSync(join(ROOT, path), "utf8");
const [, errors, slips] = read("docs/papers/errata.md").split(/^## .*/m);
const variants = ALGORITHMS.flatMap(({ name, variants = {} }) =>
  Object.entries(variants).map(([variant, { about }]) => ({ flags: `--algo ${name} --variant ${variant}`, about })),
);
const shownIn = (text: string) => variants.filter(({ flags }) => new RegExp(`${flags}\\s`).test(text));
const saying = (grade: RegExp) => variants.filter(({ about }) => grade.test(about));

test("the README counts the errors, and not the slips", () => {
  expect(read("README.md")).toContain(`[the ${errors.match(/^### /gm)?.length} errors in their texts]`);
});

test("a variant is called an error or a slip exactly if the errata grade it so", () => {
  expect(saying(/^(an error|errors) in /)).toEqual(shownIn(errors));
  expect(saying(/^a slip in /)).toEqual(shownIn(slips));
});
