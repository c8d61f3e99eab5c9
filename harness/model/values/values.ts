// harness/model/values/: stored values: how they are frozen, compared and shown, and how shared objects are named.
// May import: model/basics.

import { types } from "node:util";
import { referenceOf } from "./named.ts";
import { isRecord, MAX_DEPTH, notData, tooDeep } from "./plain.ts";

export { freeze } from "./freeze.ts";

/**
 * A value's content as text. With `unordered`, the order of keys and of Set and Map members does not count. Stored
 * entries hold hashes of it, so it may not change. It is too coarse to tell states apart: `stateKey` does that.
 */
export function canonical(
  value: unknown,
  unordered = false,
  depth = 0,
  naming: "name" | "storedName" = "name",
): string {
  if (typeof value === "number") return `${value}`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") throw notData(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (depth > MAX_DEPTH) throw tooDeep();
  const reference = referenceOf(value);
  if (reference) return `&${reference[naming]}`;
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value)) {
    const items = value as ArrayLike<unknown>;
    let text = "[";
    for (let i = 0; i < items.length; i++)
      text += (i > 0 ? "," : "") + canonical(items[i], unordered, depth + 1, naming);
    return `${text}]`;
  }
  const inner = (item: unknown): string => canonical(item, unordered, depth + 1, naming);
  const join = (parts: string[]): string => (unordered ? parts.sort() : parts).join(",");
  if (types.isSet(value)) return `Set{${join([...value].map(inner))}}`;
  if (types.isMap(value)) return `Map{${join([...value].map(([key, item]) => `${inner(key)}:${inner(item)}`))}}`;
  if (!isRecord(value)) throw notData(value);
  const label = (key: string): string => (/^\w+$/.test(key) ? key : JSON.stringify(key));
  return `{${join(Object.keys(value).map((key) => `${label(key)}:${inner(value[key])}`))}}`;
}

/** Equality by content. Stored values have no identity: compare objects with this, never with `===`. */
export function equal(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return Object.is(a, b);
  if (referenceOf(a) || referenceOf(b)) return canonical(a) === canonical(b);
  if (Array.isArray(a) && Array.isArray(b)) {
    if (a.length !== b.length) return false;
    for (let i = 0; i < a.length; i++) if (!equal(a[i], b[i])) return false;
    return true;
  }
  if (isRecord(a) && isRecord(b)) {
    const keys = Object.keys(a);
    return keys.length === Object.keys(b).length && keys.every((key) => key in b && equal(a[key], b[key]));
  }
  return canonical(a, true) === canonical(b, true);
}

/** A value as traces and messages show it, cut to `width` characters. */
export function show(value: unknown, width = 120): string {
  const text = canonical(value);
  return text.length <= width ? text : `${text.slice(0, width - 1)}…`;
}
