import { existsSync } from "node:fs";
import { jsonFilesAt } from "../../corpus/files.ts";
import { UsageError } from "../../model/basics/errors.ts";
import { plural } from "../../run/describe.ts";
import type { Flags } from "../flags/flags.ts";
import { openEntry } from "../inputs/entries.ts";
import { EXIT, gravest } from "../terminal/exit.ts";
import { paint, print, printJson, table, warn } from "../terminal/terminal.ts";

const CODES = { ok: EXIT.pass, stale: EXIT.violated, unreadable: EXIT.usage } as const;

interface Row {
  readonly path: string;
  readonly status: keyof typeof CODES;
  readonly problem?: string;
  readonly kind?: string;
  readonly steps?: number;
}

async function rowOf(path: string, watchdog: number | undefined): Promise<Row> {
  const opened = await openEntry(path, watchdog);
  if (opened instanceof UsageError) return { path, status: "unreadable", problem: opened.message };
  const { algorithm, variant, finding } = opened.entry;
  const { params, claim, kind, steps, cycle } = finding;
  const facts = { algorithm, variant, params, claim, kind, steps, cycle };
  return { path, ...facts, status: opened.stale ? "stale" : "ok", problem: opened.stale && `${path}: ${opened.stale}` };
}

export async function run(flags: Flags): Promise<number> {
  const given = [flags.text("corpus") ?? [], flags.operands].flat();
  const absent = given.find((path) => !existsSync(path));
  if (absent !== undefined) throw new UsageError(`Cannot read ${absent}: no such file or folder.`);
  const places = given.length > 0 ? given : ["corpus"];
  const watchdog = flags.seconds("watchdog");
  const rows: Row[] = [];
  for (const path of places.filter(existsSync).flatMap(jsonFilesAt)) rows.push(await rowOf(path, watchdog));
  if (flags.toggle("json")) printJson({ entries: rows });
  else if (rows.length === 0) print(`There is no entry in ${places.join(", ")}.`);
  else {
    const cells = rows.map(({ path, status, kind = "", steps = "" }) => [
      paint(status === "ok" ? "green" : "red", status),
      kind,
      `${steps}`,
      path,
    ]);
    const good = rows.filter(({ status }) => status === "ok").length;
    print(
      `${table([["status", "kind", "steps", "entry"], ...cells], "")}\n\n${good} of ${plural(rows.length, "entry", "entries")} give their recorded outcome.`,
    );
  }
  for (const { problem } of rows) if (problem) warn(problem);
  return gravest(rows.map(({ status }) => CODES[status]));
}
