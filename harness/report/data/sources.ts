// The text of the files that a page's schedules run through.
import { readFileSync, statSync } from "node:fs";
import { sourceMapOf } from "../../compile/site.ts";
import { readSource } from "../../compile/source.ts";
import { clip } from "./words.ts";

export interface SourceFile {
  readonly label: string;
  /** With their numbers. Of a long file, only those around the lines that processes stand at. */
  readonly lines: readonly (readonly [number, string])[];
  /** Why the lines are missing, or may be the wrong ones. */
  readonly note?: string;
}

/** What a value adds to a page, where it is embedded as JSON. */
export const bytesOf = (value: unknown): number => Buffer.byteLength(JSON.stringify(value).replaceAll("<", "\\u003c"));

const LONGEST_LINE = 400;
/** Lines kept on each side of one that is used, in the order in which they are tried. */
const CONTEXTS = [Infinity, 200, 40, 8, 0];

function linesOf(file: string): string[] {
  const map = sourceMapOf(file);
  const text: string = map ? JSON.parse(readFileSync(map, "utf8")).sourcesContent[0] : readSource(file);
  return text.trimEnd().split(/\r\n|[\n\r\u2028\u2029]/);
}

function excerptOf(all: readonly string[], used: ReadonlySet<number>, room: number): SourceFile["lines"] {
  const numbered = all.map((text, i) => [i + 1, clip(text, LONGEST_LINE)] as const);
  const centres = [...used].sort((a, b) => a - b);
  for (const context of CONTEXTS) {
    let next = 0;
    const lines = numbered.filter(([line]) => {
      while (centres[next] < line - context) next++;
      return centres[next] <= line + context;
    });
    if (bytesOf(lines) <= room) return lines;
  }
  return [];
}

/** Numbers the files as they are met. All schedules of a page share it. */
export class SourceBook {
  private readonly files = new Map<string, { id: number; label: string; used: Set<number> }>();

  idOf({ file, label, line }: { file: string; label: string; line: number }): number {
    const known = this.files.get(file) ?? { id: this.files.size, label, used: new Set() };
    this.files.set(file, known);
    known.used.add(line);
    return known.id;
  }

  /** In at most `room` bytes. The code that ran was loaded before `began`, a time of day in milliseconds. */
  read(room: number, began: number): SourceFile[] {
    return [...this.files].map(([file, { label, used }]) => {
      try {
        const lines = excerptOf(linesOf(file), used, room / this.files.size);
        if (lines.length === 0) return { label, lines, note: "Its lines are left out, to keep this page small." };
        const isEdited = sourceMapOf(file) === undefined && statSync(file).mtimeMs > began;
        return isEdited
          ? { label, lines, note: "This file was changed during the search, so the marked lines may be off." }
          : { label, lines };
      } catch {
        return { label, lines: [], note: "This file could not be read when the page was written." };
      }
    });
  }
}
