// A plug-in is run with no type check, and a bound that is misspelt or is no function would be no bound at all.

import { checkKeys, UsageError } from "../model/basics/errors.ts";
import type { ClaimOptions } from "../model/claim.ts";
import { impossibleBound } from "../run/marks.ts";

const COMMON = Object.keys({
  source: true,
  says: true,
  when: true,
  sampledOnly: true,
  curve: true,
} satisfies Record<keyof ClaimOptions<unknown>, true>);

/** What an option must be: a function, a function if it is given, or anything. */
type Expected = "function" | "function?" | "value";

export function checkFunction(id: string, name: string, value: unknown): void {
  if (typeof id !== "string" || id === "") throw new UsageError('A claim takes its id first, as in atEnd("safe", …).');
  if (typeof value === "function") return;
  const example = typeof value === "number" ? `() => ${value}` : "() => …";
  throw new UsageError(`In the claim ${id}, ${name} must be a function, such as ${example}.`);
}

/** Refuses an option that the claim `id` lacks, or one of the wrong type. */
export function checkOptions(id: string, options: unknown, own: Readonly<Record<string, Expected>> = {}): void {
  if (typeof options !== "object" || options === null)
    throw new UsageError(`The options of the claim ${id} must be an object.`);
  checkKeys(`option of the claim ${id}:`, options, [...Object.keys(own), ...COMMON]);
  for (const [name, expected] of Object.entries({ ...own, when: "function?" })) {
    const value = (options as Record<string, unknown>)[name];
    if (expected === "function" || (expected === "function?" && value !== undefined))
      checkFunction(id, `\`${name}\``, value);
  }
}

/** A lower bound that is written as `Infinity` only measures. One that is computed to be that is a slip. */
export function lowerBound<View>(id: string, limit: (view: View) => number): (view: View) => number {
  const isSpelt = /(=>|[?:]|return)\s*\(?(Infinity|Number\.POSITIVE_INFINITY)\b/.test(`${limit}`);
  return (view) => {
    const bound = limit(view);
    if (bound === Infinity && !isSpelt) throw impossibleBound(id, bound);
    return bound;
  };
}

/** The value of a bound that is compared later, where `undefined` or NaN would decide the verdict unseen. */
export function checkedBound(id: string, bound: unknown): number {
  if (bound === -Infinity) throw impossibleBound(id, bound);
  if (typeof bound === "number" && !Number.isNaN(bound)) return bound;
  throw new UsageError(`In the claim ${id}, \`atMost\` gives ${String(bound)}. It must give a number.`);
}
