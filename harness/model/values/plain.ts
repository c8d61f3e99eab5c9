// What counts as plain data. Nothing here uses `instanceof`, since under Jest a value may be of another realm.
import { types } from "node:util";
import { UsageError } from "../basics/errors.ts";
import { referenceOf } from "./named.ts";

export const MAX_DEPTH = 1000;

export type Collection = Set<unknown> | Map<unknown, unknown>;

export const isCollection = (value: object): value is Collection => types.isSet(value) || types.isMap(value);

export function isRecord(value: object): value is Record<string, unknown> {
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Whether it is an object that stands for its content. */
export function isPlain(value: unknown): value is object {
  if (typeof value !== "object" || value === null || referenceOf(value)) return false;
  return Array.isArray(value) || isRecord(value) || isCollection(value);
}

/** The methods that a stored Set or Map is given in place of its own. */
export const MUTATORS: readonly PropertyKey[] = ["add", "set", "delete", "clear"];

/** The keys of all its own properties, but for an array's length and what seals a collection. */
export function propertiesOf(value: object): PropertyKey[] {
  const keys = Reflect.ownKeys(value);
  if (Array.isArray(value)) return keys.filter((key) => key !== "length");
  return isCollection(value) ? keys.filter((key) => !MUTATORS.includes(key)) : keys;
}

/** A new object with the same properties and members, each passed through `change`. It is not frozen. */
export function copyOf<T extends object>(value: T, change: (item: unknown) => unknown): T {
  let copy: object = Array.isArray(value) ? new Array(value.length) : {};
  if (types.isSet(value)) copy = new Set([...value].map(change));
  if (types.isMap(value)) copy = new Map([...value].map(([key, item]) => [change(key), change(item)]));
  for (const key of propertiesOf(value)) {
    const property = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
    const data = "value" in property && { value: change(property.value), writable: true };
    Object.defineProperty(copy, key, { ...property, ...data, configurable: true });
  }
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(value));
}

export function notData(value: unknown): UsageError {
  if (Object.prototype.toString.call(value) === "[object Generator]")
    return new UsageError("a subroutine is used as a value. Put `yield*` before its call");
  const what = typeof value === "object" ? `an instance of ${value?.constructor?.name}` : `a ${typeof value}`;
  return new UsageError(`${what} is not plain data. Use numbers, strings, arrays, plain objects, Sets and Maps`);
}

export const tooDeep = (): UsageError => new UsageError(`a value contains itself, or is nested over ${MAX_DEPTH} deep`);
