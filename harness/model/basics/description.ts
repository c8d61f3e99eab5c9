// What a generator, a closure or an iterator holds, which the language does not show. Whoever makes one attaches it,
// so that the local state of a process can be written down.

/** What a generator does with the result of a subroutine that is the last thing it runs. */
export type Tail = "returned" | "dropped";

/** A place in the user's code at which values are kept. */
export interface Point {
  readonly tail?: Tail;
  /** The name of its function. */
  readonly within: string;
  /** For each value: its variable, or "" for one that has no name in the source. */
  readonly names: readonly string[];
  /** `file:line` */
  site(): string | undefined;
}

export interface Description {
  readonly point?: Point;
  /** All that its future depends on: first the values that `point` names, and last what it delegates to. */
  parts(): readonly unknown[];
}

class Adopter {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: a subclass then adds its private field to the target
    return target;
  }
}

/** A private field is as invisible to the program as a WeakMap, and many times cheaper. */
class Described extends Adopter {
  readonly #description: Description;

  constructor(target: object, description: Description) {
    super(target);
    this.#description = description;
  }

  static of(value: object): Description | undefined {
    return #description in value ? value.#description : undefined;
  }
}

export const descriptionOf = Described.of;

export function describe<T extends object>(target: T, description: Description): T {
  if (descriptionOf(target) === undefined) new Described(target, description);
  return target;
}
