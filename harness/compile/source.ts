// The text of a user's files, however an editor or a shell has saved them.
import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { messageOf, UsageError } from "../model/basics/errors.ts";
import { decodeText, encodingOf } from "../model/basics/text.ts";
import { shortPath } from "./site.ts";

/** An error that already names its place. */
export class SourceError extends UsageError {}

/**
 * Bytes of a legacy code page, mostly in comments, are read as Latin-1. That may show the wrong letter, but unlike
 * U+FFFD for each it keeps two different strings different.
 */
function decodeLegacy(bytes: Buffer): string {
  return bytes.toString("latin1").replace(/[\x80-\xff]+/g, (stretch) => {
    const own = Buffer.from(stretch, "latin1");
    return isUtf8(own) ? own.toString() : stretch;
  });
}

export function readSource(file: string): string {
  const bytes = readFileSync(file);
  try {
    return encodingOf(bytes) === "utf-8" && !isUtf8(bytes) ? decodeLegacy(bytes) : decodeText(bytes);
  } catch (error) {
    throw new SourceError(`in ${shortPath(file)}: ${messageOf(error)}`);
  }
}

const parsed = new Map<string, unknown>();

/** The value of a JSON file that Node cannot read, since it is not UTF-8. Undefined for any other file. */
export function wideJson(file: string): unknown {
  if (!/\.json$/i.test(file) || encodingOf(readFileSync(file)) === "utf-8") return undefined;
  if (!parsed.has(file)) parsed.set(file, JSON.parse(readSource(file)));
  return parsed.get(file);
}
