// Writes all that a paused process holds as text. Equal texts mean that the process cannot tell the two states apart:
// they agree on every value, on the order of keys and members, and on which of its own objects are one and the same.

import { types } from "node:util";
import { descriptionOf, type Point } from "../../model/basics/description.ts";
import { Op } from "../../model/objects/operation.ts";
import { referenceOf } from "../../model/values/named.ts";
import type { Classes } from "./classes.ts";
import { Opaque } from "./classes.ts";
import { Frame, UNSEEN } from "./frame.ts";
import type { Reach } from "./reach.ts";
import { isNative, type Runtime } from "./runtime.ts";

export class KeyWriter {
  /** What is the same object in every run of the process goes by a number. */
  private readonly numbers = new WeakMap<object, string>();
  private readonly symbols = new Map<symbol, string>();
  /** Short names for the stored values, which never change. */
  private readonly stored = new Map<string, string>();
  private count = 0;
  /** The process's own objects met so far, in order. */
  private readonly met = new Map<object, number>();
  /** Its generators that were left out, as they only wait for a tail call. */
  private readonly skipped = new Set<object>();
  private mentions = 0;

  constructor(
    private readonly reach: Reach,
    private readonly runtime: Runtime,
    private readonly classes: Classes,
  ) {}

  keyOf(values: readonly unknown[]): string | Opaque {
    try {
      return this.list(values);
    } catch (error) {
      if (error instanceof RangeError) return new Opaque("a structure that is nested too deeply");
      if (error instanceof Opaque) return error;
      throw error;
    } finally {
      this.met.clear();
      if (this.skipped.size > 0) this.skipped.clear();
    }
  }

  private numberOf(value: object): string {
    if (!this.numbers.has(value)) this.numbers.set(value, `#${this.count++}`);
    return this.numbers.get(value) as string;
  }

  private list(values: ArrayLike<unknown>, point?: Point, endsInCallee = false): string {
    let text = "";
    let i = 0;
    try {
      for (const callee = endsInCallee ? values.length - 1 : -1; i < values.length; i++)
        text += `${i === callee ? this.writeCallee(values[i]) : this.write(values[i])},`;
    } catch (error) {
      if (point && error instanceof Opaque && error.point === undefined)
        Object.assign(error, { point, variable: point.names[i] ?? "" });
      throw error;
    }
    return text;
  }

  private write(value: unknown): string {
    if (typeof value === "number") return value === 0 && 1 / value < 0 ? "-0" : `${value}`;
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "bigint") return `${value}n`;
    if (value === UNSEEN) throw new Opaque("the middle of an expression or a `finally` that cannot be followed");
    if (typeof value === "symbol") {
      if (!this.symbols.has(value)) this.symbols.set(value, `#${this.count++}`);
      return this.symbols.get(value) as string;
    }
    if (value === null || (typeof value !== "object" && typeof value !== "function")) return `${value}`;
    return this.numbers.get(value) ?? this.writeObject(value);
  }

  private writeObject(value: object): string {
    if (referenceOf(value) || this.reach.objects.has(value)) return this.numberOf(value);
    if (value instanceof Op) return `${this.numberOf(value.method)}(${this.list([value.object, value.argument])})`;
    const description = descriptionOf(value);
    if (description === undefined && this.isStored(value)) return this.writeStored(value);
    this.mentions++;
    const earlier = this.met.get(value);
    if (this.skipped.has(value)) throw new Opaque("a generator that is running under `yield*`");
    if (earlier !== undefined) return `^${earlier}`;
    this.met.set(value, this.met.size);
    if (description === undefined) return this.contentOf(value);
    const { point } = description;
    const parts = description.parts();
    const own = typeof value === "function" ? this.list(Object.entries(value).flat()) : "";
    if (description instanceof Frame && isPlainIterable(description.delegate)) throw new Opaque("a `yield*` of a list");
    return `${point && parts.length + Number(typeof value === "function") > 0 ? this.numberOf(point) : ""}<${this.list(parts, point, description instanceof Frame)}${own}>`;
  }

  /** What a frame delegates to. It leaves out the generators that have no more to do than to end. */
  private writeCallee(first: unknown): string {
    let [callee, dropped] = [first, ""];
    while (typeof callee === "object" && callee !== null && !this.met.has(callee)) {
      const frame = descriptionOf(callee);
      if (!(frame instanceof Frame) || frame.tailCall === undefined) break;
      this.skipped.add(callee);
      if (frame.point.tail === "dropped") dropped = "~";
      callee = frame.tailCall;
    }
    return dropped + this.write(callee);
  }

  /** Whether it is plain data that was frozen by being stored. Such a value has no identity. */
  private isStored(value: object): boolean {
    if (
      typeof value === "function" ||
      types.isProxy(value) ||
      !Object.isFrozen(value) ||
      this.runtime.selfFrozen.has(value)
    )
      return false;
    const kind = this.classes.classOf(Object.getPrototypeOf(value));
    return (
      kind === "Object" || kind === "Array" || ((kind === "Set" || kind === "Map") && Object.hasOwn(value, "clear"))
    );
  }

  private writeStored(value: object): string {
    const { mentions } = this;
    const text = this.contentOf(value);
    if (this.mentions !== mentions) return text;
    if (!this.stored.has(text)) this.stored.set(text, `#${this.count++}`);
    this.numbers.set(value, this.stored.get(text) as string);
    return this.stored.get(text) as string;
  }

  private contentOf(value: object): string {
    if (types.isProxy(value)) throw new Opaque("a Proxy");
    if (typeof value === "function") {
      if (isNative(value) && /^\w+$/.test(value.name)) return this.numberOf(value);
      throw new Opaque("a function that a class, a package or a built-in made");
    }
    if (types.isGeneratorObject(value)) throw new Opaque("a generator whose code cannot be followed");
    const kind = this.classes.classOf(Object.getPrototypeOf(value));
    if (kind instanceof Opaque) throw new Opaque(kind.what);
    let text = `${kind}${Object.isExtensible(value) ? "" : "!"}{`;
    if (types.isTypedArray(value)) return `${text}${this.list([value.buffer, value.byteOffset, value.length])}}`;
    const keys = Reflect.ownKeys(value);
    if (Array.isArray(value) && keys.length === value.length + 1 && keys[value.length] === "length")
      return `${text}${Object.isFrozen(value) ? "!" : ""}${this.list(value)}}`;
    const isCollection = types.isMap(value) || types.isSet(value);
    if (isCollection) text += `${this.list(types.isMap(value) ? [...value].flat() : [...value])};`;
    else if (types.isArrayBuffer(value)) text += `${Buffer.from(value).toString("base64")};`;
    else if (types.isDate(value) || types.isRegExp(value))
      text += `${this.write(types.isDate(value) ? value.getTime() : `${value}`)};`;
    for (const key of keys) {
      if (key === "stack" && types.isNativeError(value)) continue;
      const property = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
      const { writable, enumerable, configurable } = property;
      if (isCollection && !enumerable && !configurable) continue;
      if (!("value" in property)) throw new Opaque("an object with a getter or setter of its own");
      const flags =
        writable && enumerable && configurable
          ? ""
          : `/${Number(writable)}${Number(enumerable)}${Number(configurable)}`;
      text += `${this.write(key)}${flags}:${this.write(property.value)},`;
    }
    return `${text}}`;
  }
}

/** Whether `yield*` would take an iterator from it that nothing else holds. */
function isPlainIterable(delegate: unknown): boolean {
  if (delegate === undefined || delegate instanceof Op || types.isGeneratorObject(delegate)) return false;
  return typeof delegate !== "object" || delegate === null || descriptionOf(delegate) === undefined;
}
