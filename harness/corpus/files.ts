import { createHash, randomBytes } from "node:crypto";
import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  renameSync,
  rmdirSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { UsageError } from "../model/basics/errors.ts";
import { describeFileError } from "./json-file.ts";

const LONGEST_NAME = 120;

/**
 * One file or folder name from parts of any text. It cannot leave its folder. Where parts had to be changed, or
 * `salt` is given, a hash keeps different inputs apart.
 */
export function safeName(parts: readonly string[], salt?: string): string {
  const clean = parts.map(
    (part) =>
      part
        .toLowerCase()
        .replace(/[^a-z0-9_-]+/g, "-")
        .replace(/^-+/, "") || "x",
  );
  const name = clean.join(".");
  if (salt === undefined && name.length <= LONGEST_NAME && clean.every((part, i) => part === parts[i])) return name;
  return `${name.slice(0, LONGEST_NAME)}-${createHash("sha256")
    .update(JSON.stringify([parts, salt]))
    .digest("hex")
    .slice(0, 8)}`;
}

/** Refuses a folder that could not be made or written to, before any work is done. It leaves nothing behind. */
export function checkWritable(flag: string, folder: string): void {
  try {
    let existing = resolve(folder);
    while (!existsSync(existing)) existing = dirname(existing);
    rmdirSync(mkdtempSync(join(existing, ".schedfuzz-")));
  } catch (error) {
    throw new UsageError(
      `Cannot write to ${folder}: ${describeFileError(error)}. Choose another folder with --${flag}.`,
    );
  }
}

/** A hidden name beside a file. Listings skip it, so it may come and go while another process reads the folder. */
export function hiddenBeside(path: string, ending: string): string {
  return join(dirname(path), `.${basename(path)}.${ending}`);
}

/**
 * After a crash at any moment, the file is either as it was or whole. Missing folders are made. The package
 * `atomically` would not do: it takes a short write, as on a full disk, for a whole one.
 */
export function writeWhole(path: string, text: string): void {
  const draft = hiddenBeside(path, `${randomBytes(6).toString("hex")}.tmp`);
  try {
    mkdirSync(dirname(path), { recursive: true });
    const file = openSync(draft, "wx");
    try {
      writeFileSync(file, text);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(draft, path);
  } catch (error) {
    if (existsSync(draft)) unlinkSync(draft);
    throw new UsageError(`Cannot write ${path}: ${describeFileError(error)}.`);
  }
}

/** The .json files under a folder, in a fixed order; or the path itself if it is no folder. */
export function jsonFilesAt(path: string): string[] {
  try {
    if (!statSync(path).isDirectory()) return [path];
  } catch {
    return [path];
  }
  try {
    return readdirSync(path, { withFileTypes: true })
      .filter((item) => !item.name.startsWith(".") && (item.isDirectory() || item.name.toLowerCase().endsWith(".json")))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((item) => (item.isDirectory() ? jsonFilesAt(join(path, item.name)) : join(path, item.name)));
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${describeFileError(error)}.`);
  }
}
