import { UsageError } from "../basics/errors.ts";
import { hashText, mix } from "../basics/hash.ts";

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

  /** As traces show it: `done[1][7]`. */
  get name(): string {
    const own = typeof this.path === "number" ? `[${this.path}]` : this.path;
    return this.parent === undefined ? own : this.parent.name + own;
  }

  /** @internal A hash of the name, the same in every run. */
  get key(): number {
    const above = this.parent === undefined ? 0 : this.parent.key;
    return typeof this.path === "number" ? mix(above, this.path) : hashText(this.path, above);
  }
}

/** Names every shared object inside `part`, which may be one of them or an array or record of them. */
export function label(
  part: unknown,
  parent: Named | undefined,
  path: string | number,
  group: string,
  index: number,
): void {
  if (part instanceof Named) {
    if (part.path !== "") return;
    part.parent = parent;
    part.path = path;
    part.group = group;
    part.index = index;
    return;
  }
  if (typeof part !== "object" || part === null) return;
  const prefix = typeof path === "number" ? `[${path}]` : path;
  if (Array.isArray(part)) {
    for (let i = 0; i < part.length; i++) label(part[i], parent, `${prefix}[${i}]`, group, i);
  } else {
    for (const key in part)
      label(part[key as keyof object], parent, prefix === "" ? key : `${prefix}.${key}`, key, index);
  }
}

const nodes = Symbol("node");

/** Makes a record of a heap stand for itself, as a shared object does, and not for its content. */
export function nameRecord(record: unknown, parent: Named, path: string): void {
  if (typeof record !== "object" || record === null || Object.isFrozen(record))
    throw new UsageError("the factory of a heap must make a new record, such as { next: shared.register(null) }");
  Object.defineProperty(record, nodes, { value: Object.assign(new Named(), { parent, path }) });
}

/** What names a value, if it is a reference: a shared object, a collection of them, or a node. */
export function referenceOf(value: object): Named | undefined {
  return value instanceof Named ? value : (value as { [nodes]?: Named })[nodes];
}
