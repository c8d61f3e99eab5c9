// The variables of a process as text. The values are its own live objects, of any class and size, so this calls no
// getter, trap or `toString` of theirs, and stops as soon as the text is long enough.
import { types } from "node:util";
import { descriptionOf } from "../../model/basics/description.ts";
import { Named, referenceOf } from "../../model/values/named.ts";
import { Self } from "../self.ts";

const WIDTH = 160;
const DEEPEST = 4;

const own = (object: object, key: PropertyKey): PropertyDescriptor | undefined =>
  Object.getOwnPropertyDescriptor(object, key);

/** Whether a value is only what the process works with: `me`, memory, a function, or a record of such things. */
export function isEquipment(value: unknown, given: readonly unknown[], depth = 0): boolean {
  if (typeof value === "function" || given.includes(value)) return true;
  if (typeof value !== "object" || value === null || types.isProxy(value)) return false;
  if (value instanceof Self || value instanceof Named) return true;
  if (referenceOf(value) || depth >= DEEPEST || ArrayBuffer.isView(value)) return false;
  const keys = Array.isArray(value) ? [...Array(Math.min(value.length, 8)).keys()] : Object.keys(value).slice(0, 32);
  return keys.length > 0 && keys.every((key) => isEquipment(own(value, key)?.value, given, depth + 1));
}

function classOf(value: object): string {
  const maker = own(Object.getPrototypeOf(value) ?? {}, "constructor")?.value;
  const name = typeof maker === "function" ? own(maker, "name")?.value : undefined;
  return typeof name === "string" && name !== "Object" ? name : "";
}

function* fieldText(object: object, key: PropertyKey, inner: Inner): Generator<string> {
  const field = own(object, key);
  if (field === undefined || "value" in field) yield* inner(field?.value);
  else yield "(getter)";
}

type Inner = (value: unknown) => Iterable<string>;

function* membersOf(value: object, given: readonly unknown[], inner: Inner): Generator<Iterable<string>> {
  function* pair(key: Iterable<string>, item: Iterable<string>): Generator<string> {
    yield* key;
    yield ":";
    yield* item;
  }
  if (Array.isArray(value) || types.isTypedArray(value))
    for (let i = 0; i < value.length; i++) yield fieldText(value, i, inner);
  else if (types.isSet(value)) for (const item of Set.prototype.values.call(value)) yield inner(item);
  else if (types.isMap(value))
    for (const [key, item] of Map.prototype.entries.call(value)) yield pair(inner(key), inner(item));
  else {
    for (const key of Object.keys(value)) {
      const item = own(value, key)?.value;
      if (!(item instanceof Named) && isEquipment(item, given)) continue;
      yield pair([/^[\w$]+$/.test(key) ? key : JSON.stringify(key)], fieldText(value, key, inner));
    }
  }
}

/** Text for an object that is not shown by its members. */
function atomOf(value: object): string | undefined {
  if (types.isProxy(value)) return "(proxy)";
  if (types.isGeneratorObject(value)) return "(generator)";
  if (descriptionOf(value) || types.isMapIterator(value) || types.isSetIterator(value)) return "(iterator)";
  if (types.isDate(value)) return `Date(${Date.prototype.getTime.call(value)})`;
  const message = types.isNativeError(value) ? own(value, "message")?.value : undefined;
  if (typeof message === "string") return `${classOf(value)}(${JSON.stringify(message.slice(0, WIDTH))})`;
  const reference = referenceOf(value);
  return reference && `&${reference.name}`;
}

function* piecesOf(value: unknown, given: readonly unknown[], above: readonly object[]): Generator<string> {
  if (typeof value === "string") return yield JSON.stringify(value.slice(0, WIDTH));
  if (typeof value === "function") return yield "(function)";
  if (typeof value !== "object" || value === null) return yield typeof value === "bigint" ? `${value}n` : String(value);
  const atom = above.includes(value) ? "(cycle)" : atomOf(value);
  if (atom !== undefined) return yield atom;
  const isList = Array.isArray(value) || types.isTypedArray(value);
  yield isList ? "[" : `${classOf(value)}{`;
  let count = 0;
  for (const member of membersOf(value, given, (item) => piecesOf(item, given, [...above, value]))) {
    if (above.length >= DEEPEST) {
      yield "…";
      break;
    }
    if (count++ > 0) yield ",";
    yield* member;
  }
  yield isList ? "]" : "}";
}

function sizeOf(value: unknown): number | undefined {
  if (Array.isArray(value) || types.isTypedArray(value)) return value.length;
  if (types.isSet(value)) return Reflect.get(Set.prototype, "size", value);
  return types.isMap(value) ? Reflect.get(Map.prototype, "size", value) : undefined;
}

/** As traces show stored values, with the names of classes. Fields that hold one of `given` are left out. */
export function localText(value: unknown, given: readonly unknown[] = []): string {
  let text = "";
  for (const piece of piecesOf(value, given, [])) {
    text += piece;
    if (text.length <= WIDTH) continue;
    const size = sizeOf(value);
    return `${text.slice(0, WIDTH - 1)}…${size === undefined ? "" : ` (${size.toLocaleString("en")} in all)`}`;
  }
  return text;
}
