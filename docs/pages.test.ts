// The pages as text: their links, their width, and the pages that the code names.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../harness/cli/cli.testing.ts";

const read = (path: string): string => readFileSync(join(ROOT, path), "utf8");

const filesIn = (folder: string): string[] =>
  readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesIn(`${folder}/${entry.name}`) : `${folder}/${entry.name}`,
  );

const isPage = (path: string): boolean => path.endsWith(".md");

const FILES = [
  ...readdirSync(ROOT).filter((name) => /\.(md|ts|json)$/.test(name)),
  "reports/README.md",
  ...["docs", "harness", "algorithms", "adversaries", ".ci"].flatMap(filesIn),
];
const PAGES = FILES.filter(isPage);

const proseOf = (page: string): string => read(page).replace(/^```.*?^```/gms, "");

/** As GitHub makes them from the headings. */
const anchorsOf = (page: string): string[] =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} -]/gu, "")
      .replaceAll(" ", "-"),
  );

const linksOf = (page: string) =>
  [...proseOf(page).matchAll(/\]\((?!http)([^)#\s]*)(?:#([^)]+))?\)/g)].map(([text, path, anchor]) => ({
    text,
    target: path ? posix.join(posix.dirname(page), path) : page,
    anchor,
  }));

const resolves = (target: string, anchor?: string): boolean =>
  existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor));

test("every link leads to a file, and to a heading in it", () => {
  const broken = PAGES.flatMap((page) =>
    linksOf(page).flatMap(({ text, target, anchor }) => (resolves(target, anchor) ? [] : `${page}: ${text}`)),
  );
  expect(broken).toEqual([]);
});

test("every page that a comment, a message or a script names exists", () => {
  const named = FILES.filter((file) => !isPage(file)).flatMap((file) =>
    [...read(file).matchAll(/\b(docs\/[\w/-]+\.md)(?:#([\w-]+))?/g)].map(([, page, anchor]) => ({
      file,
      page,
      anchor,
    })),
  );
  expect(named).not.toEqual([]);
  expect(named.filter(({ page, anchor }) => !resolves(page, anchor))).toEqual([]);
});

test("the index links to every page", () => {
  const index = "docs/README.md";
  const listed = [index, ...linksOf(index).map(({ target }) => target)];
  expect(PAGES.filter((page) => page.startsWith("docs/") && !listed.includes(page))).toEqual([]);
});

test("no line is over 200 columns", () => {
  const long = PAGES.flatMap((page) =>
    read(page)
      .split("\n")
      .flatMap((line, index) => ([...line].length > 200 ? `${page}:${index + 1}` : [])),
  );
  expect(long).toEqual([]);
});

test("no table is padded", () => {
  expect(PAGES.filter((page) => /^\|.*( {2}|-{4})/m.test(proseOf(page)))).toEqual([]);
});
