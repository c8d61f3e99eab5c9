// When two values are the same state. Every search and every run goes by this one definition: they are the same if a
// program can tell them apart by identity alone.
import { types } from "node:util";
import { UsageError } from "../basics/errors.ts";
import { referenceOf } from "./named.ts";
import { isCollection, isRecord, MAX_DEPTH, notData, propertiesOf, tooDeep } from "./plain.ts";
import { equal } from "./values.ts";

const symbols = new Map<symbol, string>();

/** A symbol is a marker: it equals itself alone, whatever its description. */
function symbolKey(symbol: symbol): string {
  if (!symbols.has(symbol)) symbols.set(symbol, `Symbol#${symbols.size}(${JSON.stringify(symbol.description ?? "")})`);
  return symbols.get(symbol) as string;
}

function labelOf(key: PropertyKey): string {
  return typeof key === "symbol" ? symbolKey(key) : /^\w+$/.test(`${key}`) ? `${key}` : JSON.stringify(key);
}

/** A getter that names nothing but `this` is a function of its object. Any other may give a new answer each time. */
function accessorKey(key: PropertyKey, { get, set }: PropertyDescriptor): string {
  const body = `${get}`.replace(/^[^{]*/, "");
  const names = body.replace(/(?<!\.)\.\s*[\w$]+|\b(this|return|null|undefined|true|false|typeof|\d+)\b/g, "");
  if (set === undefined && body.includes("this") && !/[A-Za-z_$]/.test(names)) return `get ${JSON.stringify(body)}`;
  throw new UsageError(
    `a value has a getter or setter, \`${String(key)}\`, so it is not plain data. Store what it gives`,
  );
}

/** Empty for the prototypes of literals, in any realm. */
function lineageOf(value: object, depth: number): string {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === Array.prototype) return "";
  if (prototype === null) return "<null>";
  if (!Object.hasOwn(prototype, "constructor")) return `<${keyOf(prototype, false, depth + 1)}>`;
  const { name } = prototype.constructor;
  return ["Object", "Array", "Set", "Map"].includes(name) ? "" : `<${name}>`;
}

/** With `isLoose`, only the content counts: not the order of keys, prototypes, holes or the sign of zero. */
function keyOf(value: unknown, isLoose: boolean, depth: number): string {
  if (typeof value === "number") return value === 0 && !isLoose && 1 / value < 0 ? "-0" : `${value}`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "symbol") return symbolKey(value);
  if (typeof value === "function") throw notData(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (depth > MAX_DEPTH) throw tooDeep();
  const reference = referenceOf(value);
  if (reference?.isPlaced === false)
    throw new UsageError(
      "a shared object was made during a run. Make them all in `memory`; `shared.heap` allocates on use",
    );
  if (reference) return `&${/^[\w.[\]]*$/.test(reference.name) ? reference.name : JSON.stringify(reference.name)}`;
  if (types.isProxy(value)) throw new UsageError("a Proxy is not plain data. Store a copy of what it stands for");
  return (isLoose ? "" : lineageOf(value, depth)) + contentKey(value, isLoose, depth + 1);
}

function contentKey(value: object, isLoose: boolean, depth: number): string {
  const inner = (item: unknown): string => keyOf(item, isLoose, depth);
  const join = (parts: string[]): string => (isLoose ? parts.sort() : parts).join(",");
  const properties = (keys: readonly PropertyKey[]): string => {
    const parts = keys.map((key) => {
      const property = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
      const content = "value" in property ? inner(property.value) : accessorKey(key, property);
      return `${property.enumerable ? "" : "~"}${labelOf(key)}:${content}`;
    });
    return `{${join(parts)}}`;
  };
  if (Array.isArray(value)) {
    let text = "[";
    for (let i = 0; i < value.length; i++)
      text += (i > 0 ? "," : "") + (value[i] !== undefined || isLoose || i in value ? inner(value[i]) : "<hole>");
    // The indexes come first, and then `length`.
    const keys = Reflect.ownKeys(value);
    const named = keys.lastIndexOf("length") + 1;
    return `${text}]${named < keys.length ? properties(keys.slice(named)) : ""}`;
  }
  if (isRecord(value)) return properties(Reflect.ownKeys(value));
  if (types.isTypedArray(value)) return `[${Array.from(value as Uint8Array, inner)}]`;
  if (!isCollection(value)) throw notData(value);
  const members = types.isMap(value)
    ? `Map{${join([...value].map(([key, item]) => `${inner(key)}:${inner(item)}`))}}`
    : `Set{${join([...value].map(inner))}}`;
  const named = propertiesOf(value);
  return named.length > 0 ? members + properties(named) : members;
}

/** Text that is the same for two values exactly when they are the same state. */
export const stateKey = (value: unknown): string => keyOf(value, false, 0);

/** True only if they differ. Most writes do so near the surface, and this sees it without building text. */
function plainlyDiffer(a: unknown, b: unknown, depth: number): boolean {
  if (Object.is(a, b)) return false;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return true;
  if (depth > 8 || referenceOf(a) || referenceOf(b)) return false;
  if (Array.isArray(a) && Array.isArray(b)) {
    if (a.length !== b.length) return true;
    for (let i = 0; i < a.length; i++) if (plainlyDiffer(a[i], b[i], depth + 1)) return true;
    return false;
  }
  if (!isRecord(a)) return isCollection(a) && a.size !== (b as Set<unknown>).size;
  for (const key in a) if (plainlyDiffer(a[key], (b as typeof a)[key], depth + 1)) return true;
  return false;
}

export function isSameState(a: unknown, b: unknown): boolean {
  return Object.is(a, b) || (typeof a !== "number" && !plainlyDiffer(a, b, 0) && stateKey(a) === stateKey(b));
}

/** While it is set, it is told of each two objects that a step takes for equal. */
export const comparisons = { hear: undefined as ((found: object, expected: object) => void) | undefined };

/** How `compareAndSwap` and its kin compare: as `equal`, and on the properties that it overlooks too. */
export function isExpected(found: unknown, expected: unknown): boolean {
  if (found === expected) return true;
  if (!equal(found, expected)) return false;
  if (typeof found !== "object") return true;
  if (keyOf(found, true, 0) !== keyOf(expected, true, 0)) return false;
  comparisons.hear?.(found as object, expected as object);
  return true;
}
