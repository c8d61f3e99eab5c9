// Violations are saved twice: as they are found, so that no end of the process loses them, and again once minimized.
// The first is an ordinary entry under a name that no other command writes, so it needs no lock and replaces nothing.
import { randomBytes } from "node:crypto";
import { existsSync, unlinkSync } from "node:fs";
import { LIMITS } from "../model/basics/limits.ts";
import { type Entry, formatEntry } from "./entry.ts";
import { jsonFilesAt, writeWhole } from "./files.ts";

const ENDING = /\.unminimized-([0-9a-f]{8})\.json$/;

/** What tells the provisional entries of one command, and of its threads, from those of others. */
export const newOwner = (): string => randomBytes(4).toString("hex");

export const fitsInEntry = ({ finding }: Entry): boolean => finding.schedule.length <= 0.9 * LIMITS.fileBytes;

/** `stem` is the path of the entry's own place, without `.json`. */
export function writeProvisional(stem: string, owner: string, entry: Entry, replaces = false): string {
  const path = `${stem}.unminimized-${owner}.json`;
  if (replaces || !existsSync(path)) writeWhole(path, formatEntry(entry));
  return path;
}

/** One that is gone already, or cannot be removed, does no harm. */
export function removeProvisional(path: string): void {
  try {
    unlinkSync(path);
  } catch {}
}

export function provisionalIn(folder: string): { readonly path: string; readonly owner: string }[] {
  return (existsSync(folder) ? jsonFilesAt(folder) : []).flatMap((path) => {
    const owner = ENDING.exec(path)?.[1];
    return owner === undefined ? [] : { path, owner };
  });
}
