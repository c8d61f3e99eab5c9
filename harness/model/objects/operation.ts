import { UsageError } from "../basics/errors.ts";
import { activity } from "./activity.ts";
import type { Cell, SharedObject } from "./cell.ts";

export const OPERATION_KINDS = ["read", "write", "update", "job", "wait", "coin", "choice", "local"] as const;

/** `update` reads and writes in one step; `coin`, `choice` and `local` touch no shared object. */
export type OperationKind = (typeof OPERATION_KINDS)[number];

/** One step, not yet taken. `yield*` takes it and gives the response. */
export interface Operation<Response = unknown> {
  readonly kind: OperationKind;
  /** The method: "read", "compareAndSwap". */
  readonly name: string;
  readonly object: SharedObject;
  readonly argument: unknown;
  [Symbol.iterator](): Iterator<Operation, Response, unknown>;
}

/** The type of a process or of a subroutine: it takes steps, then returns `Result`. */
export type Steps<Result = void> = Generator<Operation, Result, unknown>;

/** A step that was taken. The record is reused for the next step: copy what you keep. */
export interface Step {
  readonly process: number;
  readonly operation: Operation;
  readonly response: unknown;
}

/** What one kind of call does. Its effect depends on the cell's state, the argument and the caller alone. */
export class Method {
  /** The position of `kind` in OPERATION_KINDS. */
  readonly code: number;
  /** Whether taking it is a gain for its process: a job, or progress. */
  readonly gains: boolean;

  constructor(
    readonly name: string,
    readonly kind: OperationKind,
    /** Changes the cell and returns the response. `choice` indexes `options`. */
    readonly apply: (op: Op, process: number, choice: number) => unknown,
    /** The allowed responses, where there can be several. */
    readonly options: ((op: Op, process: number) => readonly unknown[]) | undefined = undefined,
    /** Whether taking it counts as progress for the progress claims. */
    readonly progress = false,
    /** For a step that may block: whether it can be taken now. */
    readonly guard: ((op: Op, process: number) => boolean) | undefined = undefined,
  ) {
    this.code = OPERATION_KINDS.indexOf(kind);
    this.gains = kind === "job" || progress;
  }
}

/** While `made` is set, each new operation records its call stack and is added to it. Slow: replay only. */
export const inspection = { made: undefined as Op[] | undefined };

/** Runs `action` with each new operation recording its call stack. */
export function inspecting<T>(action: () => T): T {
  inspection.made = [];
  try {
    return action();
  } finally {
    inspection.made = undefined;
  }
}

/** Such an operation is never taken: a write would be lost, and a read would be an object that is always true. */
function madeOutsideProcess({ name }: Cell, method: Method): UsageError {
  return new UsageError(
    `${name && `${name}.`}${method.name}(…) is a step, which only a process can take. Oracles, adversaries and the condition of \`until\` look at \`.value\`; \`memory\` gives initial values`,
  );
}

/** JavaScript would drop the extra argument, and another algorithm would be checked than was written. */
export function tooMany(
  call: string,
  takes = "one value. To pass several, put them in an array or a record",
): UsageError {
  return new UsageError(`${call} is given an argument too many: it takes ${takes}`);
}

/** An operation is its own iterator and its own iterator result, so that a step allocates one object. */
export class Op<Response = unknown> implements Operation<Response> {
  done = false;
  /** Itself while it waits to be taken, which tells `yield*` from `yield`; then the response. */
  value: unknown = undefined;
  stack: Error | undefined = undefined;

  constructor(
    readonly object: Cell,
    readonly method: Method,
    readonly argument: unknown,
  ) {
    if (activity.process < 0) throw madeOutsideProcess(object, method);
    activity.made++;
    if (inspection.made !== undefined) {
      this.stack = new Error();
      inspection.made.push(this);
    }
  }

  get kind(): OperationKind {
    return this.method.kind;
  }

  get name(): string {
    return this.method.name;
  }

  [Symbol.iterator](): Iterator<Operation, Response, unknown> {
    this.done = false;
    this.value = undefined;
    return this as Iterator<Operation, Response, unknown>;
  }

  next(response?: unknown): IteratorResult<Operation, Response> {
    if (this.value === this) {
      this.done = true;
      this.value = response;
    } else this.value = this;
    return this as IteratorResult<Operation, Response>;
  }
}

/** Whether an operation may be taken now. */
export const isReady = (op: Op, process: number): boolean => op.method.guard?.(op, process) ?? true;

/** A method whose step waits until `guard` holds. */
export function blocking(name: string, apply: Method["apply"], guard: NonNullable<Method["guard"]>): Method {
  return new Method(name, "update", apply, undefined, false, guard);
}
