// harness/model/values/: stored values: how they are frozen, compared and shown, and how shared objects are named.
// May import: model/basics.

import { UsageError } from "../basics/errors.ts";
import { Named, referenceOf } from "./named.ts";

const MAX_DEPTH = 1000;

function refuseChange(): never {
  throw new TypeError("Cannot assign to read only collection");
}
const SEALED = Object.fromEntries(["add", "set", "delete", "clear"].map((name) => [name, { value: refuseChange }]));

function isRecord(value: object): value is Record<string, unknown> {
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function notData(value: unknown): UsageError {
  if (Object.prototype.toString.call(value) === "[object Generator]")
    return new UsageError("a subroutine is used as a value. Put `yield*` before its call");
  const what = typeof value === "object" ? `an instance of ${value?.constructor?.name}` : `a ${typeof value}`;
  return new UsageError(`${what} is not plain data. Use numbers, strings, arrays, plain objects, Sets and Maps`);
}

/**
 * A value that its author froze may be frozen on the surface only. Looking into every frozen value would slow each
 * write, so only the first ones of a search are looked into.
 */
let looksLeft = 0;
let lookedInto = new WeakSet<object>();

export function distrustFrozenValues(): void {
  looksLeft = 2000;
  lookedInto = new WeakSet();
}

function lookInto(value: object): void {
  looksLeft--;
  if (lookedInto.has(value) || !(Array.isArray(value) || isRecord(value))) return;
  lookedInto.add(value);
  for (const item of Object.values(value)) {
    if (typeof item === "object" && item !== null && (Array.isArray(item) || isRecord(item))) freeze(item);
  }
}

/** Makes plain data deeply immutable, in place. Shared objects inside it are references and stay as they are. */
export function freeze<T>(value: T): T {
  if (typeof value === "object") {
    if (value === null) return value;
    if (!Object.isFrozen(value)) freezeObject(value);
    else if (looksLeft > 0) lookInto(value);
  } else if (typeof value === "function") throw notData(value);
  return value;
}

function freezeObject(value: object): void {
  if (Array.isArray(value)) {
    Object.freeze(value);
    for (let i = 0; i < value.length; i++) freeze(value[i]);
  } else if (isRecord(value)) {
    Object.freeze(value);
    for (const key in value) freeze(value[key]);
  } else if (value instanceof Set || value instanceof Map) {
    Object.freeze(Object.defineProperties(value, SEALED));
    for (const item of value) freeze(item);
  } else if (!(value instanceof Named)) throw notData(value);
}

/**
 * Text that is the same for two values exactly when they have the same content. With `unordered`, the order
 * of keys and of Set and Map members does not count.
 */
export function canonical(value: unknown, unordered = false, depth = 0): string {
  if (typeof value === "number") return `${value}`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function" || typeof value === "symbol") throw notData(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (depth > MAX_DEPTH) throw new UsageError(`a value contains itself, or is nested over ${MAX_DEPTH} deep`);
  const reference = referenceOf(value);
  if (reference) return `&${reference.name}`;
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value)) {
    const items = value as ArrayLike<unknown>;
    let text = "[";
    for (let i = 0; i < items.length; i++) text += (i > 0 ? "," : "") + canonical(items[i], unordered, depth + 1);
    return `${text}]`;
  }
  const inner = (item: unknown): string => canonical(item, unordered, depth + 1);
  const join = (parts: string[]): string => (unordered ? parts.sort() : parts).join(",");
  if (value instanceof Set) return `Set{${join([...value].map(inner))}}`;
  if (value instanceof Map) return `Map{${join([...value].map(([key, item]) => `${inner(key)}:${inner(item)}`))}}`;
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
