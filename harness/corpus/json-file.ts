import { readFileSync, statSync } from "node:fs";
import * as v from "valibot";
import { messageOf, UsageError } from "../model/basics/errors.ts";
import { LIMITS } from "../model/basics/limits.ts";
import { decodeText } from "../model/basics/text.ts";

/** A kind of file that schedfuzz stores, and the newest version of it that this release knows. */
export interface Format {
  readonly format: string;
  readonly version: number;
  /** For messages: "corpus entry". */
  readonly noun: string;
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "a part of the path is a file, not a folder",
  EEXIST: "a file is in the way",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would pass the size limit of this system",
  EISDIR: "it is a folder",
};

export function describeFileError(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
}

/** Refuses what would cost `JSON.parse` far more than its length. */
function checkShape(text: string, mostParts: number): void {
  let inString = false;
  for (let i = 0, depth = 0, parts = 0; i < text.length; i++) {
    const char = text[i];
    if (char === '"') inString = !inString;
    else if (inString) i += char === "\\" ? 1 : 0;
    else if (char === "]" || char === "}") depth--;
    else if (char === "[" || char === "{" || char === ":") {
      if (char !== ":" && ++depth > LIMITS.nesting)
        throw new UsageError(`it is nested deeper than the limit of ${LIMITS.nesting}`);
      if (++parts > mostParts)
        throw new UsageError(`it has more lists, records and fields than the limit of ${mostParts}`);
    }
  }
}

export interface Reading {
  /** Only this part of the text has to be JSON. */
  readonly excerpt?: (text: string) => string;
  /** The most lists, records and fields that it may have. */
  readonly mostParts?: number;
}

export function parseJson(
  bytes: Uint8Array,
  { excerpt = (text) => text, mostParts = Infinity }: Reading = {},
): unknown {
  const text = excerpt(decodeText(bytes));
  if (text.trim() === "") throw new UsageError("it is empty");
  checkShape(text, mostParts);
  try {
    return JSON.parse(text);
  } catch (error) {
    const isCutShort = /^\s*\{/.test(text) && /end of JSON|Unterminated/.test(messageOf(error));
    const isOpen = /^\s*\{/.test(text) && !/\}\s*$/.test(text);
    throw new UsageError(
      isCutShort || isOpen ? "it is truncated" : `it is not valid JSON (${messageOf(error).split("\n")[0]})`,
    );
  }
}

/** Checks the format, the version and the shape of parsed JSON. */
export function validate<Schema extends v.GenericSchema>(
  data: unknown,
  { format, version, noun }: Format,
  schema: Schema,
): v.InferOutput<Schema> {
  const header = (typeof data === "object" && data !== null ? data : {}) as { format?: unknown; version?: unknown };
  if (header.format !== format) {
    const isOurs = typeof header.format === "string" && /^schedfuzz-\w{1,20}$/.test(header.format);
    throw new UsageError(`it is not a schedfuzz ${noun}${isOurs ? `: its format is ${header.format}` : ""}`);
  }
  if (typeof header.version === "number" && header.version > version) {
    throw new UsageError(
      `it has format version ${header.version}, newer than this schedfuzz reads (${version}). Upgrade schedfuzz`,
    );
  }
  const parsed = v.safeParse(schema, data, { abortEarly: true });
  if (parsed.success) return parsed.output;
  const [issue] = parsed.issues;
  const fault = issue.received === "undefined" ? "is missing" : `is wrong (${issue.message.slice(0, 120)})`;
  throw new UsageError(`its field "${v.getDotPath(issue)}" ${fault}`);
}

/** Reads a stored file. Any fault becomes one line that names the file and the cause. */
export function readJsonFile<T>(path: string, interpret: (data: unknown) => T, reading?: Reading): T {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new UsageError("it is not a regular file");
    if (stats.size > LIMITS.fileBytes)
      throw new UsageError(`it is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MB`);
    return interpret(parseJson(readFileSync(path), reading));
  } catch (error) {
    if (!(error instanceof UsageError) && (error as NodeJS.ErrnoException).code === undefined) throw error;
    throw new UsageError(`Cannot read ${path}: ${describeFileError(error).replace(/\.$/, "")}.`);
  }
}
