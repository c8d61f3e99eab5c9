import { closeSync, existsSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import { writeWhole } from "../corpus/files.ts";
import { equal } from "../model/values/values.ts";
import { INDEX_KIND, indexPage, type Listed } from "./pages/index-page.tsx";
import type { Summary } from "./pages/page.tsx";

const INDEX = "index.html";
/** Only so many pages are opened, however many there are. */
const DESCRIBED = 300;
/** A page's summary ends within its first bytes. */
const HEAD_BYTES = 4096;
const MOST_ROUNDS = 20;

/** Undefined for a file that is gone, or is no page of ours. */
function summaryOf(path: string): Summary | undefined {
  try {
    const head = Buffer.alloc(HEAD_BYTES);
    const file = openSync(path, "r");
    try {
      readSync(file, head);
    } finally {
      closeSync(file);
    }
    const { kind, title, verdict, headline } = JSON.parse(
      /class="schedfuzz-summary">([^<]*)</.exec(head.toString())?.[1] ?? "",
    );
    const isVerdict = [undefined, "pass", "violated", "inconclusive"].includes(verdict);
    return isVerdict && [kind, title, headline].every((text) => typeof text === "string")
      ? { kind, title, verdict, headline }
      : undefined;
  } catch {
    return undefined;
  }
}

/** The pages of a folder, newest first. */
function listing(folder: string): { file: string; time: number }[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter((item) => item.isFile() && item.name.endsWith(".html") && item.name !== INDEX)
    .map(({ name }) => ({ file: name, time: statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
    .sort((a, b) => b.time - a.time || (a.file < b.file ? -1 : 1));
}

/**
 * The index is made from the pages alone, so it needs no lock: whoever writes it looks at the folder again
 * afterwards, and the last to write has therefore seen every page. Someone else's index.html is left alone.
 */
function writeIndex(folder: string): void {
  const path = join(folder, INDEX);
  if (existsSync(path) && summaryOf(path)?.kind !== INDEX_KIND) return;
  let pages = listing(folder);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const newest = pages.slice(0, DESCRIBED).flatMap(({ file, time }): Listed[] => {
      const summary = summaryOf(join(folder, file));
      return summary ? [{ ...summary, file, written: new Date(time) }] : [];
    });
    const older = pages.slice(DESCRIBED).map(({ file }) => file);
    writeWhole(path, indexPage(newest, older));
    const now = listing(folder);
    if (equal(now, pages)) return;
    pages = now;
  }
}

/** Writes a page into the reports folder, brings the index up to date, and gives the page's path. */
export function writePage(folder: string, name: string, html: string): string {
  const path = join(folder, `${name}.html`);
  writeWhole(path, html);
  writeIndex(folder);
  return path;
}
