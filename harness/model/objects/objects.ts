import { UsageError } from "../basics/errors.ts";
import { freezeSurface } from "../values/freeze.ts";
import { isExpected } from "../values/state.ts";
import { freeze, show } from "../values/values.ts";
import { activity } from "./activity.ts";
import { Cell, type SharedObject } from "./cell.ts";
import { Method, Op, type Operation, tooMany } from "./operation.ts";

export interface Register<T> extends SharedObject<T> {
  read(): Operation<T>;
  write(value: T): Operation<void>;
  /** Blocks until the value meets the condition, then reads it, in one step. */
  until(condition: (value: T) => boolean): Operation<T>;
}

export interface CompareAndSwap<T> extends Register<T> {
  /** Compares by content. True if it swapped. */
  compareAndSwap(expected: T, next: T): Operation<boolean>;
  /** The same, but it gives the value that it found. */
  compareAndExchange(expected: T, next: T): Operation<T>;
}

export interface TestAndSet extends Register<boolean> {
  /** Sets the bit and gives its earlier value: the winner gets false. */
  testAndSet(): Operation<boolean>;
}

/** An atomic snapshot with one segment per process. */
export interface Snapshot<T> extends SharedObject<readonly T[]> {
  /** Writes the caller's segment. */
  update(value: T): Operation<void>;
  scan(): Operation<readonly T[]>;
}

/** Work outside memory. No process can see what was performed; oracles can. */
export interface Jobs extends SharedObject<undefined> {
  /** Performs one job, or several at once. */
  perform(job: number | readonly number[]): Operation<void>;
}

/** A critical section. It keeps nobody out; its value lists the processes inside. */
export interface Section extends SharedObject<readonly number[]> {
  enter(): Operation<void>;
  exit(): Operation<void>;
}

const stateOf = (op: Op): unknown => op.object.state;

export const READ = new Method("read", "read", stateOf);
const seenOf = (op: Op): unknown => op.object.visible;

/** The argument of `until` is its condition. */
function conditionHolds(op: Op): boolean {
  const ready = (op.argument as (value: unknown) => unknown)(op.object.visible);
  if (typeof ready === "boolean") return ready;
  // A stored value, such as a number used as a flag, may stand for a boolean. A cell or a promise is always true.
  if (!(ready instanceof Promise || (typeof ready === "object" && ready !== null && !Object.isFrozen(ready))))
    return Boolean(ready);
  throw new UsageError("The condition of `until` gives an object. It must give true or false, from `.value`s");
}

export const UNTIL = new Method("until", "wait", seenOf, undefined, false, conditionHolds);
export const WRITE = new Method("write", "write", (op) => {
  op.object.state = op.argument;
});
const COMPARE_AND_SWAP = new Method("compareAndSwap", "update", (op) => {
  const pair = op.argument as readonly unknown[];
  if (!isExpected(op.object.state, pair[0])) return false;
  op.object.state = pair[1];
  return true;
});
const COMPARE_AND_EXCHANGE = new Method("compareAndExchange", "update", (op, process) => {
  const found = op.object.state;
  COMPARE_AND_SWAP.apply(op, process, 0);
  return found;
});
const TEST_AND_SET = new Method("testAndSet", "update", (op) => {
  const before = op.object.state;
  op.object.state = true;
  return before;
});
const SCAN = new Method("scan", "read", stateOf);
const UPDATE = new Method("update", "write", (op, process) => {
  op.object.state = freezeSurface((op.object.state as readonly unknown[]).with(process, op.argument));
});
const PERFORM = new Method("perform", "job", () => undefined);
const enter = (op: Op, process: number): void => {
  op.object.state = freezeSurface([...(op.object.state as readonly number[]), process].sort((a, b) => a - b));
};
const ENTER = new Method("enter", "write", enter, undefined, true);
const EXIT = new Method("exit", "write", (op, process) => {
  op.object.state = freezeSurface((op.object.state as readonly number[]).filter((inside) => inside !== process));
});

export function checkCondition(condition: unknown): void {
  if (typeof condition !== "function")
    throw new UsageError("`until` takes a function, such as `() => turn.value === 0`");
}

/** The arguments of a `compareAndSwap`, as stored values. */
export function pairOf(object: { readonly name: string }, given: readonly unknown[]): unknown[] {
  if (given.length === 2) return [freeze(given[0]), freeze(given[1])];
  throw new UsageError(
    `a swap on ${object.name} takes two arguments, the expected value and the next, not ${given.length}`,
  );
}

export class RegisterCell<T> extends Cell<T> implements Register<T> {
  read(): Operation<T> {
    return new Op<T>(this, READ, undefined);
  }

  write(value: T, extra?: unknown): Operation<void> {
    if (extra !== undefined) throw tooMany(`${this.name}.write`);
    if (this.writer >= 0 && this.writer !== activity.process) {
      throw new UsageError(`it writes ${this.name}, a single-writer register that belongs to p${this.writer}`);
    }
    return new Op<void>(this, WRITE, freeze(value));
  }

  until(condition: (value: T) => boolean): Operation<T> {
    checkCondition(condition);
    return new Op<T>(this, UNTIL, condition);
  }
}

export class CompareAndSwapCell<T> extends RegisterCell<T> implements CompareAndSwap<T> {
  compareAndSwap(...pair: [T, T]): Operation<boolean> {
    return new Op<boolean>(this, COMPARE_AND_SWAP, pairOf(this, pair));
  }

  compareAndExchange(...pair: [T, T]): Operation<T> {
    return new Op<T>(this, COMPARE_AND_EXCHANGE, pairOf(this, pair));
  }
}

export class TestAndSetCell extends RegisterCell<boolean> implements TestAndSet {
  testAndSet(): Operation<boolean> {
    return new Op<boolean>(this, TEST_AND_SET, undefined);
  }
}

export class SnapshotCell<T> extends Cell<readonly T[]> implements Snapshot<T> {
  update(value: T, extra?: unknown): Operation<void> {
    if (extra !== undefined) throw tooMany(`${this.name}.update`, "one value, for the caller's own segment");
    return new Op<void>(this, UPDATE, freeze(value));
  }

  scan(): Operation<readonly T[]> {
    return new Op<readonly T[]>(this, SCAN, undefined);
  }
}

const isJob = (job: unknown): boolean => Number.isInteger(job) && (job as number) >= 0;

export class JobsCell extends Cell<undefined> implements Jobs {
  perform(job: number | readonly number[], extra?: unknown): Operation<void> {
    if (extra !== undefined) throw tooMany(`${this.name}.perform`);
    if (!(Array.isArray(job) ? job.every(isJob) : isJob(job))) {
      throw new RangeError(`a job is a whole number from 0, not ${show(job)}`);
    }
    return new Op<void>(this, PERFORM, freeze(job));
  }
}

export class SectionCell extends Cell<readonly number[]> implements Section {
  enter(): Operation<void> {
    return new Op<void>(this, ENTER, undefined);
  }

  exit(): Operation<void> {
    return new Op<void>(this, EXIT, undefined);
  }
}
