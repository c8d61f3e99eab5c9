import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { runInThisContext } from "node:vm";
import { isError } from "../model/basics/errors.ts";

/** The folder above harness/: the package's root, or its dist/. */
const top = dirname(dirname(dirname(fileURLToPath(import.meta.url))));
/** With source maps on, the frames of built code name its sources. */
const ROOTS = basename(top) === "dist" ? [top, dirname(top)] : [top];
const foldersCalled = (...names: string[]): string[] =>
  ROOTS.flatMap((root) => names.map((name) => join(root, name) + sep));
const HARNESS = foldersCalled("harness");
const BUILT_IN = foldersCalled("algorithms", "adversaries");

const FRAME = /^\s+at (?:async )?(?:(?![/\\]|file:)(.*?) \()?(.+?):(\d+):\d+\)?$/gm;

/** A file as messages name it: relative to the current folder, unless its absolute path is shorter. */
export function shortPath(file: string): string {
  const near = relative(process.cwd(), file);
  return near.length <= file.length ? near : file;
}

/** Whose code a file holds. */
export function ownerOf(file: string): "node" | "harness" | "built-in" | "package" | "user" {
  const isIn = (folders: string[]): boolean =>
    folders.some((folder) => file.startsWith(folder)) && !/\.test(ing)?\.ts$|[/\\]fixtures[/\\]/.test(file);
  if (file.startsWith("node:")) return "node";
  if (isIn(BUILT_IN)) return "built-in";
  if (isIn(HARNESS)) return "harness";
  return file.includes(`${sep}node_modules${sep}`) ? "package" : "user";
}

/** The folder of the installed package that holds a file, or "". */
export const packageOf = (file: string): string => /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(file)?.[0] ?? "";

/** A call on a stack. */
interface Call {
  /** The function, as V8 names it. */
  readonly name: string;
  readonly file: string;
  readonly line: number;
}

/** A call in the user's code or in a built-in algorithm. */
export interface Place extends Call {
  /** Its file as a site names it. That of a built-in algorithm goes by its name alone. */
  readonly label: string;
}

function* callsOn(error: unknown): Generator<Call> {
  const stack = isError(error) ? (error.stack ?? "") : "";
  for (const [, name = "", script, line] of stack.matchAll(FRAME)) {
    // Below the watchdog's frame is the code that started the search, which is not to blame.
    if (script.startsWith("evalmachine")) return;
    yield { name, file: script.startsWith("file:") ? fileURLToPath(script) : script, line: Number(line) };
  }
}

function placeOf(call: Call): Place | undefined {
  const owner = ownerOf(call.file);
  if (owner === "built-in") return { ...call, label: basename(call.file) };
  return owner === "user" && isAbsolute(call.file) ? { ...call, label: shortPath(call.file) } : undefined;
}

/** The innermost line of the user's code on an error's stack, as `file:line`. */
export function siteOf(error: unknown): string | undefined {
  for (const call of callsOn(error)) {
    const place = placeOf(call);
    if (place) return `${place.label}:${place.line}`;
  }
  return undefined;
}

/**
 * The calls of a process that led to an error's making, the outermost first. They are not whole if the stack was
 * cut off above the harness's call of the process.
 */
export function placesOf(error: unknown): { places: Place[]; isWhole: boolean } {
  const places: Place[] = [];
  for (const call of callsOn(error)) {
    if (ownerOf(call.file) === "harness" && /^actor\./.test(basename(call.file))) return { places, isWhole: true };
    const place = placeOf(call);
    if (place) places.unshift(place);
  }
  return { places, isWhole: false };
}

/** For the source of a built-in algorithm that runs compiled: the source map, which holds its text. */
export function sourceMapOf(file: string): string | undefined {
  const isCompiled = ROOTS.length > 1 && ownerOf(file) === "built-in" && file.endsWith(".ts");
  return isCompiled ? join(top, relative(dirname(top), file)).replace(/\.ts$/, ".js.map") : undefined;
}

/**
 * The site of a place in a script as it runs, counted from 0. An error is made there, so that whoever compiled the
 * script maps it back to its source.
 */
export function siteAt(filename: string, lineOffset: number, columnOffset: number): string | undefined {
  if (!isAbsolute(filename)) return undefined;
  const { stack = "" } = runInThisContext("new Error()", { filename, lineOffset, columnOffset });
  return siteOf(Object.assign(new Error(), { stack: stack.split("\n", 2).join("\n") }));
}
