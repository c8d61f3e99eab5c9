// All that some functions can get at besides their arguments: the variables around them, and the objects and other
// functions that those lead to. It stops at built-ins, at packages and at the harness.
import { types } from "node:util";
import { ownerOf, packageOf, siteAt } from "../site.ts";
import { type AnyFunction, type Inspected, inspect } from "./inspect.ts";
import { isNative } from "./runtime.ts";
import { type FreeUse, type Syntax, syntaxOf } from "./syntax.ts";

/** A function of the user's, with the values of the variables around it. */
export class Source {
  readonly bindings = new Map<string, unknown>();

  constructor(
    readonly fn: AnyFunction,
    readonly syntax: Syntax,
    readonly inspected: Inspected,
  ) {
    for (const name of syntax.free.keys()) {
      const scope = inspected.scopes.find((variables) => Object.hasOwn(variables, name));
      if (scope || name === syntax.ownName) this.bindings.set(name, scope ? scope[name] : fn);
    }
  }

  /** `file:line` of an offset in the text. */
  siteAt(offset: number): string | undefined {
    const { text, anchor } = this.syntax;
    const { file, line, column } = this.inspected;
    const lines = text.slice(anchor, Math.max(anchor, offset)).split("\n");
    return siteAt(file, line + lines.length - 1, (lines.length === 1 ? column : 0) + lines[lines.length - 1].length);
  }
}

/** One function's use of one variable from around it. */
export interface Use extends FreeUse {
  readonly name: string;
  readonly value: unknown;
  readonly source: Source;
}

/** The inspector gives the values of variables and not their identity. This errs towards taking two for one. */
export const mayBeOneVariable = (a: Use, b: Use): boolean => a.name === b.name && Object.is(a.value, b.value);

export const isObject = (value: unknown): value is object => Object(value) === value;

export const isModule = (value: object): boolean =>
  (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === "Module" || Object.hasOwn(value, "__esModule");

/** Asking the inspector is slow, and the file of a function never changes. */
const files = new WeakMap<object, string>();

export class Reach {
  readonly sources = new Map<object, Source>();
  readonly bound = new Map<object, NonNullable<Inspected["bound"]>>();
  readonly uses: Use[] = [];
  /** Every object and function met, with the variable by which it was. */
  readonly objects = new Map<object, Use | undefined>();
  /** Those of the objects whose content is the user's. */
  readonly opened: object[] = [];
  /** The first thing met that could change with no way to tell, as in "… is a WeakMap". */
  hidden: { readonly what: string; readonly use: Use | undefined } | undefined;
  private readonly queue: object[] = [];
  private readonly foreign = new Map<object, boolean>();
  private home: string | undefined;

  /** With `throughHarness`, it also looks inside the harness's closures, for the functions that they were given. */
  constructor(
    roots: readonly unknown[],
    private readonly throughHarness = false,
  ) {
    for (const root of roots) this.add(root, undefined);
    for (const value of this.queue) {
      const use = this.objects.get(value);
      if (
        types.isProxy(value) ||
        (typeof value === "function" ? !this.openFunction(value as AnyFunction, use) : this.isForeign(value))
      )
        continue;
      this.openObject(value, use);
    }
  }

  private add(value: unknown, use: Use | undefined): void {
    if (!isObject(value) || this.objects.has(value)) return;
    this.objects.set(value, use);
    this.queue.push(value);
  }

  /** Whether a function, or the class of an object, is a package's, Node's or the harness's. */
  isForeign(value: object): boolean {
    if (typeof value !== "function") {
      const prototype = Object.getPrototypeOf(value);
      const maker = Object.getOwnPropertyDescriptor(prototype ?? value, "constructor")?.value;
      return typeof maker === "function" && !isNative(maker) && this.isForeign(maker);
    }
    if (!this.foreign.has(value)) {
      const file = files.get(value) ?? inspect(value as AnyFunction)?.file ?? "";
      files.set(value, file);
      const owner = ownerOf(file);
      this.home ??= packageOf(file);
      this.foreign.set(
        value,
        owner === "harness" || owner === "node" || (owner === "package" && packageOf(file) !== this.home),
      );
    }
    return this.foreign.get(value) as boolean;
  }

  /** False if it is not the user's. */
  private openFunction(fn: AnyFunction, by: Use | undefined): boolean {
    const inspected = inspect(fn);
    files.set(fn, inspected?.file ?? "");
    if (inspected?.bound) {
      const [target, receiver, values] = inspected.bound;
      this.bound.set(fn, inspected.bound);
      for (const part of [target, receiver, ...values]) this.add(part, by);
    }
    const isOwn = !isNative(fn) && !this.isForeign(fn);
    if (!isOwn && !(this.throughHarness && ownerOf(inspected?.file ?? "") === "harness")) return false;
    const syntax = inspected && syntaxOf(Function.prototype.toString.call(fn));
    if (!syntax) {
      this.hidden ??= { what: "a function that this runtime does not let us look into", use: by };
      return false;
    }
    const source = new Source(fn, syntax, inspected);
    if (!isOwn) {
      // The last scope is that of the harness's module.
      for (const name of syntax.free.keys())
        this.add(inspected.scopes.slice(0, -1).find((scope) => name in scope)?.[name], by);
      return false;
    }
    this.sources.set(fn, source);
    for (const [name, free] of syntax.free) {
      const isGlobal = !source.bindings.has(name);
      const value = isGlobal
        ? Object.getOwnPropertyDescriptor(inspected.global, name)?.value
        : source.bindings.get(name);
      const use = { ...free, name, value, source };
      this.uses.push(use);
      if (!isObject(value)) continue;
      if (value === inspected.global) this.hidden ??= { what: "the global object", use };
      else if (free.members && !types.isProxy(value) && isModule(value)) {
        for (const member of free.members) this.add(readExport(value, member), { ...use, name: member });
      } else this.add(value, use);
    }
    return true;
  }

  private openObject(value: object, use: Use | undefined): void {
    const hidden = this.hiddenIn(value);
    if (hidden) this.hidden ??= { what: hidden, use };
    this.opened.push(value);
    if (types.isMap(value) || types.isSet(value))
      for (const [key, item] of value.entries()) for (const part of [key, item]) this.add(part, use);
    if (types.isTypedArray(value)) return;
    const isNamespace = isModule(value);
    for (const key of Reflect.ownKeys(value)) {
      if (isNamespace) {
        this.add(readExport(value, key), use);
        continue;
      }
      const { value: item, get, set } = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
      for (const part of [item, get, set]) this.add(part, use);
    }
    const prototype = Object.getPrototypeOf(value);
    if (prototype && !isBuiltIn(prototype)) this.add(prototype, use);
  }

  private hiddenIn(value: object): string | undefined {
    if (types.isWeakMap(value) || types.isWeakSet(value)) return "a WeakMap or WeakSet";
    if (types.isGeneratorObject(value) || types.isMapIterator(value) || types.isSetIterator(value))
      return "an iterator";
    const isInstance = typeof value === "object" && !Object.hasOwn(value, "constructor");
    return isInstance && hasPrivateFields(Object.getPrototypeOf(value)) ? "an object with private fields" : undefined;
  }
}

/** An export that is not yet initialized throws, and so does a missing one of a plug-in. */
export function readExport(module: object, name: PropertyKey): unknown {
  try {
    return Reflect.get(module, name);
  } catch {
    return undefined;
  }
}

/** Whether a prototype is one of the language's. Those of generators have no function for a constructor. */
export function isBuiltIn(prototype: object): boolean {
  if (typeof prototype === "function") return isNative(prototype);
  const maker = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
  return typeof maker === "function" ? isNative(maker) : isObject(maker);
}

export function hasPrivateFields(prototype: object | null): boolean {
  if (prototype === null || isBuiltIn(prototype)) return false;
  const maker = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
  const nodes = typeof maker === "function" ? syntaxOf(Function.prototype.toString.call(maker))?.nodes : [];
  const declares =
    nodes?.some((node) => node.type === "PropertyDefinition" && node.key.type === "PrivateIdentifier") ?? true;
  return declares || hasPrivateFields(Object.getPrototypeOf(prototype));
}
