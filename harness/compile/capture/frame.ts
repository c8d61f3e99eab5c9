import { types } from "node:util";
import type { Description, Point } from "../../model/basics/description.ts";
import { describe } from "../../model/basics/description.ts";
export type Getter = (position: number) => unknown;

/** The value of a variable before its declaration. */
export const UNSET = Symbol("unset");
/** A value that is held where it cannot be reached. */
export const UNSEEN = Symbol("unseen");

export function valuesAt({ names }: Point, get: Getter): unknown[] {
  return names.map((_, i) => {
    try {
      return get(i);
    } catch {
      return UNSET;
    }
  });
}

/** One call of a generator function: where it is paused, and with what. */
export class Frame implements Description {
  /** What it is in a `yield*` of. */
  delegate: unknown = undefined;
  private state: "new" | "paused" | "ended" | "interrupted" = "new";

  constructor(
    public point: Point,
    private get: Getter,
  ) {}

  own(generator: Generator): Generator {
    for (const name of ["return", "throw"] as const) {
      const native = generator[name];
      // Either may end it without running its body, or leave it in a `finally` with a completion that is not recorded.
      const value = (given: unknown): unknown => {
        this.state = this.state === "paused" || this.state === "interrupted" ? "interrupted" : "ended";
        return native.call(generator, given);
      };
      (generator as unknown as Record<string, unknown>)[name] = value;
    }
    return describe(generator, this);
  }

  pauseWith<T>(point: Point, get: Getter, value: T): T {
    this.point = point;
    this.get = get;
    this.delegate = undefined;
    if (this.state === "new") this.state = "paused";
    return value;
  }

  delegateTo<T>(point: Point, get: Getter, delegate: T): T {
    this.pauseWith(point, get, undefined);
    this.delegate = delegate;
    return delegate;
  }

  /** The generator that it waits for, if it will then do no more than end. */
  get tailCall(): object | undefined {
    const { state, point, delegate } = this;
    const isCall = state === "paused" && point.tail !== undefined && types.isGeneratorObject(delegate);
    return isCall ? delegate : undefined;
  }

  end(): void {
    this.state = "ended";
  }

  parts(): readonly unknown[] {
    if (this.state === "ended") return [];
    return this.state === "interrupted" ? [UNSEEN] : [...valuesAt(this.point, this.get), this.delegate];
  }
}
