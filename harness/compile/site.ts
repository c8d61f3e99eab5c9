import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { isError } from "../model/basics/errors.ts";

/** The folder above harness/: the package's root, or its dist/. */
const top = dirname(dirname(dirname(fileURLToPath(import.meta.url))));
/** With source maps on, the frames of built code name its sources. */
const ROOTS = basename(top) === "dist" ? [top, dirname(top)] : [top];
const foldersCalled = (...names: string[]): string[] =>
  ROOTS.flatMap((root) => names.map((name) => join(root, name) + sep));
const HARNESS = foldersCalled("harness");
const BUILT_IN = foldersCalled("algorithms", "adversaries");

const FRAME = /^\s+at (?:async )?(?:(?![/\\]|file:).*? \()?(.+?):(\d+):\d+\)?$/gm;

/** A file as messages name it: relative to the current folder, unless its absolute path is shorter. */
export function shortPath(file: string): string {
  const near = relative(process.cwd(), file);
  return near.length <= file.length ? near : file;
}

/**
 * The innermost line of the user's code on an error's stack, as `file:line`. A file of a built-in algorithm goes
 * by its name alone.
 */
export function siteOf(error: unknown): string | undefined {
  const stack = isError(error) ? (error.stack ?? "") : "";
  for (const [, place, line] of stack.matchAll(FRAME)) {
    // Below the watchdog's frame is the code that started the search, which is not to blame.
    if (place.startsWith("evalmachine")) return undefined;
    const file = place.startsWith("file:") ? fileURLToPath(place) : place;
    const isIn = (folders: string[]): boolean =>
      folders.some((folder) => file.startsWith(folder)) && !/\.test(ing)?\.ts$/.test(file);
    if (isIn(BUILT_IN)) return `${basename(file)}:${line}`;
    if (isAbsolute(file) && !isIn(HARNESS) && !file.includes(`${sep}node_modules${sep}`))
      return `${shortPath(file)}:${line}`;
  }
  return undefined;
}
