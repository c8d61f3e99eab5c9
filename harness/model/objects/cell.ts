import { UsageError } from "../basics/errors.ts";
import { Named } from "../values/named.ts";
import { freeze } from "../values/values.ts";
import { activity } from "./activity.ts";
import { notePeek } from "./peeks.ts";

/** Anything that a step acts on. */
export interface SharedObject<State = unknown> {
  /** As traces show it: `done[1][7]`. */
  readonly name: string;
  /** The nearest property name above it in `memory`: "done" for `done[1][7]`. */
  readonly group: string;
  /** Its index in the nearest array above it, or -1. */
  readonly index: number;
  /** The process that owns it if it is a single-writer register, or -1. */
  readonly writer: number;
  /** Its state, for oracles, adversaries and `until`. A process has to take a step to learn it. */
  readonly value: State;
}

export class Cell<State = unknown> extends Named implements SharedObject<State> {
  state: State;

  constructor(
    initial: State,
    readonly writer = -1,
  ) {
    super();
    if (activity.process >= 0) {
      throw new UsageError("it makes a shared object. Make them all in `memory`; `shared.array` allocates on use");
    }
    this.state = freeze(initial);
  }

  get value(): State {
    if (activity.process >= 0) {
      throw new UsageError(`it looks at ${this.name}.value, which is no step. Write \`yield* ${this.name}.read()\``);
    }
    if (activity.subject !== undefined && activity.subject !== this) notePeek(this);
    activity.looked?.add(this);
    return this.visible as State;
  }

  /** The part of its state that `value` shows. */
  get visible(): unknown {
    return this.state;
  }

  /** `count > 1` for `count.value > 1` would always be false. */
  override valueOf(): never {
    throw new UsageError(
      `${this.name} is a shared object, not its value. A process writes \`yield* ${this.name}.read()\`, others \`${this.name}.value\``,
    );
  }

  set value(_: State) {
    throw new UsageError(`${this.name}.value is assigned to. Only a step changes memory: \`yield* ….write(value)\``);
  }
}

/** The object of the operations that touch no memory. */
export const NOWHERE = new Cell(undefined);
