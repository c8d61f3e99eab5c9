// Makes stored values immutable.
import { types } from "node:util";
import { Named, referenceOf } from "./named.ts";
import { type Collection, copyOf, isCollection, isPlain, isRecord, MUTATORS, notData, propertiesOf } from "./plain.ts";

function refuseChange(): never {
  throw new TypeError("Cannot assign to read only collection");
}
const SEALED = Object.fromEntries(MUTATORS.map((name) => [name, { value: refuseChange }]));

class Bearer {
  constructor(value: object) {
    // biome-ignore lint/correctness/noConstructorReturn: a subclass then puts its private field on `value`.
    return value;
  }
}

/** Marks what was frozen here, to the bottom. No program can see a private field, and it is faster than a WeakSet. */
export class Stamp extends Bearer {
  /** 0 until it is worked out. */
  #digest = 0;

  static isOn(value: object): boolean {
    return #digest in value;
  }

  static digestOn(value: object): number | undefined {
    return #digest in value ? value.#digest : undefined;
  }

  static keepDigest(value: object, digest: number): void {
    if (#digest in value) value.#digest = digest;
  }
}

/** What its author had frozen, and has been looked into. It can take no stamp. */
const lookedInto = new WeakSet<object>();

/** While `keep` is set, it gets the values in place of `freeze`, so that a run can show who would change them. */
export const thaw = { keep: undefined as ((value: object) => object) | undefined };

/** For a new array or record whose parts are all stored values already. */
export function freezeSurface<T extends object>(value: T): T {
  if (thaw.keep !== undefined) return thaw.keep(value) as T;
  new Stamp(value);
  return Object.freeze(value);
}

/**
 * Makes plain data deeply immutable. Shared objects inside it are references and stay as they are. That happens in
 * place, unless its author froze a Set or Map in it: such a one can still change and cannot be sealed, so it is copied.
 */
export function freeze<T>(value: T): T {
  if (typeof value === "object")
    return value === null || (thaw.keep === undefined && Stamp.isOn(value)) ? value : (freezeObject(value) as T);
  if (typeof value === "function") throw notData(value);
  return value;
}

function freezeObject(value: object): object {
  if (thaw.keep !== undefined) return thaw.keep(value);
  if (value instanceof Named) return value;
  if (!Object.isExtensible(value)) return freezeClosed(value);
  const parts = value as Record<PropertyKey, unknown>;
  if (Array.isArray(value)) {
    new Stamp(value);
    for (let i = 0; i < value.length; i++) freezePart(parts, i);
  } else if (isRecord(value)) {
    new Stamp(value);
    for (const key in value) freezePart(parts, key);
  } else if (isCollection(value)) {
    new Stamp(value);
    seal(value);
  } else throw notData(value);
  return Object.freeze(value);
}

function freezePart(parts: Record<PropertyKey, unknown>, key: PropertyKey): void {
  const part = parts[key];
  if (typeof part !== "object" && typeof part !== "function") return;
  const frozen = freeze(part);
  if (frozen !== part) parts[key] = frozen;
}

function seal(collection: Collection): void {
  let isCopied = false;
  for (const item of collection.values()) isCopied = !Object.is(freeze(item), item) || isCopied;
  if (types.isMap(collection)) for (const key of collection.keys()) isCopied = !Object.is(freeze(key), key) || isCopied;
  if (isCopied) {
    const entries = [...collection.entries()];
    collection.clear();
    for (const [key, item] of entries)
      types.isMap(collection) ? collection.set(freeze(key), freeze(item)) : collection.add(freeze(key));
  }
  Object.defineProperties(collection, SEALED);
}

/** Its author may have frozen the surface only. What is no data is let be, so that `memory` can hold frozen helpers. */
function freezeClosed(value: object): object {
  if (lookedInto.has(value) || referenceOf(value)) return value;
  if (!isPlain(value)) {
    if (Object.isFrozen(value)) return value;
    throw notData(value);
  }
  if (isCollection(value)) return freeze(copyOf(value, (item) => item));
  lookedInto.add(Object.freeze(value));
  const inner = (item: unknown): unknown => (isPlain(item) ? freeze(item) : item);
  const items = propertiesOf(value).map((key) => Object.getOwnPropertyDescriptor(value, key)?.value);
  if (items.every((item) => Object.is(inner(item), item))) return value;
  lookedInto.delete(value);
  return freezeSurface(copyOf(value, inner));
}
