// Which objects show all that they hold, going by their prototypes.

import type { Point } from "../../model/basics/description.ts";
import type { Reach } from "./reach.ts";
import { hasPrivateFields, isBuiltIn } from "./reach.ts";
/** Something that cannot be written down, and the innermost variable that leads to it. */
export class Opaque {
  point: Point | undefined;
  variable = "";

  constructor(readonly what: string) {}
}

const PLAIN = new Set(["Object", "Array", "Set", "Map", "Date", "RegExp", "ArrayBuffer"]);

export class Classes {
  private readonly classes = new WeakMap<object, string | Opaque>();
  private count = 0;

  constructor(private readonly reach: Reach) {}

  /** A name for a prototype whose objects show all that they hold. */
  classOf(prototype: object | null): string | Opaque {
    if (prototype === null) return "null";
    if (!this.classes.has(prototype)) this.classes.set(prototype, this.judgeClass(prototype));
    return this.classes.get(prototype) as string | Opaque;
  }

  private judgeClass(prototype: object): string | Opaque {
    const maker = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
    const name = typeof maker === "function" ? maker.name : "";
    if (isBuiltIn(prototype) && (PLAIN.has(name) || /^\w*Error$|^\w+\d+\w*Array$/.test(name))) return name;
    if (Object.prototype.toString.call(prototype).endsWith(" Iterator]")) return new Opaque("a native iterator");
    if (hasPrivateFields(prototype)) return new Opaque(`an instance of ${name}, which has private fields`);
    if (!this.reach.opened.includes(prototype) || (name && !this.reach.sources.has(maker)))
      return new Opaque(
        `an instance of ${name || "a class"}, which is built in, a package's or declared in the process`,
      );
    const above = this.classOf(Object.getPrototypeOf(prototype));
    return above instanceof Opaque ? above : `@${this.count++}`;
  }
}
