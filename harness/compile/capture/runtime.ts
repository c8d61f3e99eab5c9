// What twins call as they run. It also stands in for the few built-in functions whose results hide state.

import { inspect, types } from "node:util";
import { describe, descriptionOf, type Point } from "../../model/basics/description.ts";
import { Named } from "../../model/values/named.ts";
import { Frame, type Getter, UNSEEN, valuesAt } from "./frame.ts";
import type { AnyFunction } from "./inspect.ts";

const ITERATOR = Object.getPrototypeOf(Object.getPrototypeOf([].values()));

/** Iterates as an array's own iterator does: it sees items that are added meanwhile. */
function cursorOver(items: ArrayLike<unknown>, kind: string, owner?: object): IterableIterator<unknown> {
  let index = 0;
  const next = (): IteratorResult<unknown> => {
    // A key that is deleted during a `for…in` is skipped.
    while (owner && index < items.length && !((items[index] as string) in owner)) index++;
    if (index >= items.length) {
      index = Infinity;
      return { done: true, value: undefined };
    }
    const at = index++;
    return { done: false, value: kind === "keys" ? at : kind === "entries" ? [at, items[at]] : items[at] };
  };
  const parts = (): unknown[] => (index === Infinity ? [] : [kind, index, items, owner]);
  return describe(Object.assign(Object.create(ITERATOR), { next }), { parts });
}

/**
 * What an iterator of a Set or Map has left is the end of its collection, and only Node's printer tells how much.
 * Printing one that has nothing left ends it for good, so one more item is lent to the collection meanwhile.
 */
function itemsLeft(iterator: object, collection: Set<unknown> | Map<unknown, unknown>): number | typeof UNSEEN {
  const [add, remove] = types.isSet(collection)
    ? [Set.prototype.add, Set.prototype.delete]
    : [Map.prototype.set, Map.prototype.delete];
  Reflect.apply(add, collection, [UNSEEN, UNSEEN]);
  const match = /\.\.\. (\d+) more item/.exec(inspect(iterator, { maxArrayLength: 0 }));
  Reflect.apply(remove, collection, [UNSEEN]);
  return match ? Number(match[1]) - 1 : UNSEEN;
}

function iteratingLike(native: AnyFunction): AnyFunction {
  return function () {
    if (Array.isArray(this) || types.isTypedArray(this)) return cursorOver(this, native.name);
    if (typeof this === "string") return cursorOver(Object.freeze([...this]), "values");
    const iterator = native.call(this) as Iterator<unknown>;
    if (!types.isSet(this) && !types.isMap(this)) return iterator;
    let isDone = false;
    const next = (): IteratorResult<unknown> => {
      const result = iterator.next();
      isDone = result.done === true;
      return result;
    };
    const parts = (): unknown[] => (isDone ? [] : [native.name, itemsLeft(iterator, this), this]);
    return describe(Object.assign(Object.create(ITERATOR), { next }), { parts });
  };
}

export const isNative = (fn: object): boolean =>
  /\{\s*\[native code\]\s*\}$/.test(Function.prototype.toString.call(fn));

export class Runtime {
  readonly UNSEEN = UNSEEN;
  /** What the process froze itself. Unlike a stored value, it keeps its identity. */
  readonly selfFrozen = new WeakSet<object>();
  private readonly twins = new WeakMap<object, AnyFunction>();

  constructor(
    /** The twin of a function from outside the process, if one can be made. */
    private readonly compile: (fn: AnyFunction) => AnyFunction | undefined,
  ) {}

  twin(fn: unknown): unknown {
    if (typeof fn !== "function" || descriptionOf(fn) !== undefined) return fn;
    let twin = this.twins.get(fn);
    if (twin === undefined) {
      twin = this.compile(fn as AnyFunction) ?? this.standIn(fn as AnyFunction) ?? (fn as AnyFunction);
      this.twins.set(fn, twin);
    }
    return twin;
  }

  /** `object[key]`, ready to be called. */
  method(object: Record<PropertyKey, unknown>, key: PropertyKey): unknown {
    const fn = object[key];
    return typeof fn === "function" ? Function.prototype.bind.call(this.twin(fn) as AnyFunction, object) : fn;
  }

  /** The same, for a call whose arguments yield. The methods of a shared object never change. */
  heldMethod(object: Record<PropertyKey, unknown>, key: PropertyKey): unknown {
    const fn = object[key];
    if (typeof fn !== "function") return fn;
    const parts = [object, key, Object.hasOwn(Object(object), key) && !(object instanceof Named) ? fn : undefined];
    return describe(Function.prototype.bind.call(this.twin(fn) as AnyFunction, object), { parts: () => parts });
  }

  pass<T>(value: T): T {
    return value;
  }

  key(value: unknown): unknown {
    return typeof value === "object" && value !== null ? `${value}` : value;
  }

  frame(point: Point, get: Getter): Frame {
    return new Frame(point, get);
  }

  closure(point: Point, get: Getter, fn: AnyFunction): AnyFunction {
    if (point.within !== "" && fn.name !== point.within) Object.defineProperty(fn, "name", { value: point.within });
    return describe(fn, { point, parts: () => valuesAt(point, get) });
  }

  iterate(iterable: Record<PropertyKey, unknown>): unknown {
    return (this.method(iterable, Symbol.iterator) as AnyFunction)();
  }

  keysOf(object: object): unknown {
    const keys: string[] = [];
    for (const key in object) keys.push(key);
    return cursorOver(Object.freeze(keys), "values", Object(object));
  }

  over(iterator: unknown): object {
    return { [Symbol.iterator]: () => iterator };
  }

  /** Built-ins go by their names, since those of another realm are other functions. */
  private standIn(fn: AnyFunction): AnyFunction | undefined {
    if (!isNative(fn)) return undefined;
    const runtime = this;
    const { name, length } = fn;
    if (length === 0 && ["keys", "values", "entries", "[Symbol.iterator]"].includes(name)) return iteratingLike(fn);
    if (name === "call" || (name === "apply" && length === 2))
      return function (...values) {
        return fn.apply(runtime.twin(this), values);
      };
    if (name === "bind")
      return function (...values) {
        return describe(fn.apply(runtime.twin(this), values) as object, { parts: () => ["bind", this, ...values] });
      };
    if (name !== "freeze") return undefined;
    return (value) => {
      if (Object(value) === value && !Object.isFrozen(value)) this.selfFrozen.add(value as object);
      return fn(value);
    };
  }
}
