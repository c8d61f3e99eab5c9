import { types } from "node:util";
import { UsageError } from "../basics/errors.ts";
import { hashText, mix } from "../basics/hash.ts";

/** Those made by the calls of `memory` and of factories that are under way, in order. */
export const newlyMade: Named[] = [];

/** A part of shared memory. It takes its name from where it stands in the algorithm's `memory`. */
export class Named {
  /** The nearest property name above it: "done" for `levels[0].done[1][7]`. */
  group = "";
  /** Its index in the nearest array above it, or -1. */
  index = -1;
  /** @internal */
  parent: Named | undefined = undefined;
  /** @internal The path from `parent`; a number stands for `[index]`. */
  path: string | number = "";
  /** @internal Whether it has its name. */
  isPlaced = false;

  /** @internal Whether it is kept anywhere but in records and arrays. */
  isUnlisted = false;

  constructor() {
    newlyMade.push(this);
  }

  /** As traces show it: `done[1][7]`. */
  get name(): string {
    const own = typeof this.path === "number" ? `[${this.path}]` : this.path;
    return this.parent === undefined ? own : this.parent.name + own;
  }

  /** @internal Its name in the hashes of stored entries, where an unlisted one has none. */
  get storedName(): string {
    return this.isUnlisted ? "" : (this.parent?.storedName ?? "") + textOf(this.path);
  }

  /** @internal A hash of the name, the same in every run. */
  get key(): number {
    const above = this.parent === undefined ? 0 : this.parent.key;
    return typeof this.path === "number" ? mix(above, this.path) : hashText(this.path, above);
  }
}

/** Whether the path through a key could also be read as one through another key, or as a number given below. */
function isAmbiguous(key: string, record: object): boolean {
  if (!/^$|[.[#]/.test(key)) return false;
  const extend = (other: string): boolean => key.startsWith(`${other}.`) || key.startsWith(`${other}[`);
  return /^$|^[#[]/.test(key) || Object.keys(record).some(extend);
}

const textOf = (path: string | number): string => (typeof path === "number" ? `[${path}]` : path);
const below = (prefix: string, key: string): string => (prefix === "" ? key : `${prefix}.${key}`);

function label(
  part: unknown,
  parent: Named | undefined,
  path: string | number,
  group: string,
  index: number,
  isUnlisted = false,
): void {
  if (part instanceof Named) {
    if (!part.isPlaced) {
      part.isUnlisted = isUnlisted;
      part.isPlaced = true;
      part.parent = parent;
      part.path = path;
    } else if (part.group !== "") return;
    part.group = group;
    part.index = index;
    return;
  }
  if (typeof part !== "object" || part === null || referenceOf(part)) return;
  const prefix = textOf(path);
  if (Array.isArray(part)) {
    for (let i = 0; i < part.length; i++) label(part[i], parent, `${prefix}[${i}]`, group, i, isUnlisted);
  } else if (Symbol.iterator in part && (types.isMap(part) || types.isSet(part))) {
    for (const [i, [key, item]] of [...part.entries()].entries()) {
      const isShown = types.isMap(part) && (typeof key === "string" || typeof key === "number");
      label(item, parent, `${prefix}[${isShown ? JSON.stringify(key) : `#${i}`}]`, group, index, true);
    }
  } else {
    for (const key in part) {
      const own = isAmbiguous(key, part) ? `${prefix}[${JSON.stringify(key)}]` : below(prefix, key);
      label(part[key as keyof object], parent, own, key, index, isUnlisted);
    }
  }
}

/**
 * Names the shared objects in `part` by their paths. Any other that was made since `newlyMade` had the length `from`,
 * such as one kept in a closure, goes by its place among those. So no two have one name, and no schedule changes it.
 */
export function nameAll(
  from: number,
  part: unknown,
  parent: Named | undefined,
  path: string | number,
  group: string,
  index: number,
): void {
  label(part, parent, path, group, index);
  while (newlyMade.length > from) {
    const made = newlyMade.pop() as Named;
    if (!made.isPlaced) label(made, parent, below(textOf(path), `#${newlyMade.length - from}`), "", -1, true);
  }
}

const nodes = Symbol("node");

/** Makes a record of a heap stand for itself, as a shared object does, and not for its content. */
export function nameRecord(record: unknown, parent: Named, path: string): void {
  if (typeof record !== "object" || record === null || Object.isFrozen(record))
    throw new UsageError("the factory of a heap must make a new record, such as { next: shared.register(null) }");
  Object.defineProperty(record, nodes, { value: Object.assign(new Named(), { parent, path, isPlaced: true }) });
  newlyMade.pop();
}

/** What names a value, if it is a reference: a shared object, a collection of them, or a node. */
export function referenceOf(value: object): Named | undefined {
  return value instanceof Named ? value : (value as { [nodes]?: Named })[nodes];
}
