// harness/cli/terminal/: all that reaches the terminal: text, tables, progress, signals and exit codes.
// May import: model, run, search.
import { fstatSync, writeFileSync } from "node:fs";

const COLOURS = { red: 31, green: 32, yellow: 33, dim: 2, bold: 1 } as const;
export type Colour = keyof typeof COLOURS;

/** Names and values come from plug-ins and files, and must not steer the terminal. */
function plain(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "�");
}

/** Stands for the escape character in our own colour codes until the text has been cleaned. No text can foresee it. */
const PAINT = `\u{f8ff}${Math.random().toString(36).slice(2)}`;

export function paint(colour: Colour, text: string): string {
  const isWanted = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  return isWanted ? `${PAINT}[${COLOURS[colour]}m${text}${PAINT}[0m` : text;
}

const CODES = new RegExp(`${PAINT}(\\[\\d+m)`, "g");

/** All that is printed goes through here. */
export const streams = {
  /** Why stdout could not take the result, if it could not. The result then goes to stderr. */
  failure: undefined as unknown,
  out(text: string): void {
    try {
      // Node's stream for a file takes a short write, as on a full disk, for a whole one.
      const stats = fstatSync(1);
      if (process.stdout.isTTY || !(stats.isFile() || stats.isCharacterDevice())) process.stdout.write(text);
      else writeFileSync(1, text);
    } catch (error) {
      streams.failure ??= error;
      streams.err(text);
    }
  },
  err(text: string): void {
    process.stderr.write(text);
  },
};

export function print(text = ""): void {
  streams.out(`${plain(text).replace(CODES, "\x1b$1")}\n`);
}

export function printJson(value: unknown): void {
  const json = JSON.stringify(value, (_, item) => (typeof item === "bigint" ? `${item}` : item), 2);
  // JSON escapes the control characters below the space, but a terminal obeys these too.
  streams.out(`${json.replace(/[\x7f-\x9f]/g, (char) => `\\u00${char.charCodeAt(0).toString(16)}`)}\n`);
}

export function warn(message: string): void {
  streams.err(`fuzz: ${plain(message)}\n`);
}

/** Rows in aligned columns. Columns with nothing below their heading are left out. */
export function table(rows: readonly (readonly string[])[], indent = "  "): string {
  const widthOf = (cell: string): number => cell.replace(CODES, "").length;
  const columns = rows[0]
    .map((_, i) => i)
    .filter((i) => rows.length === 1 || rows.slice(1).some((row) => row[i] !== ""));
  const widths = columns.map((i) => rows.reduce((width, row) => Math.max(width, widthOf(row[i])), 0));
  const line = (row: readonly string[]): string =>
    columns.map((i, c) => row[i] + " ".repeat(widths[c] - widthOf(row[i]))).join("  ");
  return rows.map((row) => indent + line(row).trimEnd()).join("\n");
}
