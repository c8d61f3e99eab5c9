// harness/model/basics/: what every layer needs: errors, limits, hashes, seeded randomness, the clock and the watchdog.
// May import: nothing.
import { types } from "node:util";
import { closest, distance } from "fastest-levenshtein";

/** Bad input or a broken plug-in. The message names the cause and the mend, and needs no stack trace. */
export class UsageError extends Error {
  override name = "UsageError";
}

/** Under Jest, what Node's own modules throw is of another realm, and no instance of `Error`. */
export const isError = (value: unknown): value is Error => value instanceof Error || types.isNativeError(value);

export function messageOf(error: unknown): string {
  return isError(error) ? error.message : String(error);
}

/** A name may come from a damaged file, and be all of it. */
const LONGEST_NAME = 200;

/** Finds `wanted` among `names` in any letter case, or throws with the nearest name. */
export function resolveName(what: string, wanted: string, names: readonly string[]): string {
  const found = names.find((name) => name === wanted) ?? names.find((n) => n.toLowerCase() === wanted.toLowerCase());
  if (found !== undefined) return found;
  const shown = wanted.length > LONGEST_NAME ? `${wanted.slice(0, LONGEST_NAME)}…` : wanted;
  throw new UsageError(`Unknown ${what} "${shown}". ${suggest(shown, names)}`);
}

/** Refuses a misspelt key, which would otherwise be ignored. */
export function checkKeys(what: string, given: object, known: readonly string[]): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new UsageError(`Unknown ${what} "${unknown}". ${suggest(unknown, known)}`);
}

export function suggest(wanted: string, names: readonly string[]): string {
  if (names.length === 0) return "There is none to choose from.";
  const lower = wanted.toLowerCase();
  const lowered = names.map((name) => name.toLowerCase());
  const nearest = names[lowered.indexOf(closest(lower, lowered))];
  const isNear = distance(lower, nearest.toLowerCase()) <= Math.max(2, lower.length / 3);
  return isNear ? `Did you mean "${nearest}"?` : `Choose from: ${names.join(", ")}.`;
}
