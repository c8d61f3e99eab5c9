// Words with the read-modify-write steps of hardware and of papers.

import { UsageError } from "../basics/errors.ts";
import { isExpected } from "../values/state.ts";
import { freeze, show } from "../values/values.ts";
import { activity } from "./activity.ts";
import { sleeperMethods, subroutine, withProcess } from "./blocking.ts";
import type { CompareAndSwap, Register } from "./objects.ts";
import { CompareAndSwapCell, RegisterCell } from "./objects.ts";
import type { Operation, Steps } from "./operation.ts";
import { inspection, Method, Op, tooMany } from "./operation.ts";
export interface Atomic<T> extends CompareAndSwap<T> {
  /** Writes the value, and gives the one before. */
  swap(value: T): Operation<T>;
  /** Adds to a number, and gives the one before. */
  fetchAndAdd(this: Atomic<number>, amount: number): Operation<number>;
}

export interface LoadLinked<T> extends Register<T> {
  /** Reads, and links the caller to the cell. */
  loadLinked(): Operation<T>;
  /** Writes and gives true, unless anyone has written since the caller's `loadLinked`, even the same value. */
  storeConditional(value: T): Operation<boolean>;
  /** Whether a `storeConditional` would succeed now. */
  validate(): Operation<boolean>;
}

/** A word on which processes can sleep, as with a futex or `Atomics.wait`. */
export interface Futex<T> extends Atomic<T> {
  /** If the word holds `expected`, sleeps until notified and gives true: two steps. Otherwise gives false: one. */
  wait(expected: T): Steps<boolean>;
  /** Wakes so many sleepers, or all, and gives their number. The adversary picks which. */
  notify(count?: number): Operation<number>;
}

const SWAP = new Method("swap", "update", (op) => {
  const found = op.object.state;
  op.object.state = op.argument;
  return found;
});
const FETCH_AND_ADD = new Method("fetchAndAdd", "update", (op) => {
  const found = op.object.state;
  if (typeof found !== "number")
    throw new UsageError(`${op.object.name}.fetchAndAdd finds ${show(found)}, which is no number`);
  op.object.state = found + (op.argument as number);
  return found;
});

export class AtomicCell<T> extends CompareAndSwapCell<T> implements Atomic<T> {
  swap(value: T, extra?: unknown): Operation<T> {
    if (extra !== undefined) throw tooMany(`${this.name}.swap`);
    return new Op<T>(this, SWAP, freeze(value));
  }

  fetchAndAdd(amount: number, extra?: unknown): Operation<number> {
    if (extra !== undefined) throw tooMany(`${this.name}.fetchAndAdd`, "the amount");
    if (typeof amount !== "number") throw new UsageError("`fetchAndAdd` takes the amount, such as 1");
    return new Op<number>(this, FETCH_AND_ADD, amount);
  }
}

/** The state of a word that also remembers some processes: those linked to it, or those asleep on it. */
interface Tagged {
  readonly value: unknown;
  readonly processes: readonly number[];
}

const taggedOf = (op: Op): Tagged => op.object.state as Tagged;

function retag(op: Op, change: Partial<Tagged>): void {
  op.object.state = freeze({ ...taggedOf(op), ...change });
}

const lifted = new Map<Method, Method>();

/** The same step, on the value inside a tagged word. */
function onValue(step: Operation<unknown>): Op<never> {
  const { object, method, argument } = step as Op;
  let inner = lifted.get(method);
  inner ??= new Method(method.name, method.kind, (op, process) => {
    const tagged = taggedOf(op);
    op.object.state = tagged.value;
    const response = method.apply(op, process, 0);
    const value = op.object.state;
    op.object.state = tagged;
    if (!Object.is(value, tagged.value)) retag(op, { value });
    return response;
  });
  lifted.set(method, inner);
  // The step that it replaces is never taken.
  activity.made--;
  inspection.made?.pop();
  return new Op(object, inner, argument);
}

const isLinked = (op: Op, process: number): boolean => taggedOf(op).processes.includes(process);

const LOAD_LINKED = new Method("loadLinked", "update", (op, process) => {
  if (!isLinked(op, process)) retag(op, { processes: withProcess(taggedOf(op).processes, process) });
  return taggedOf(op).value;
});
const UNLINKING_WRITE = new Method("write", "write", (op) => retag(op, { value: op.argument, processes: [] }));
const STORE_CONDITIONAL = new Method("storeConditional", "update", (op, process) => {
  if (!isLinked(op, process)) return false;
  UNLINKING_WRITE.apply(op, process, 0);
  return true;
});
const VALIDATE = new Method("validate", "read", isLinked);

export class LoadLinkedCell<T> extends RegisterCell<T> implements LoadLinked<T> {
  constructor(initial: T) {
    super({ value: initial, processes: [] } as T);
  }

  override get visible(): unknown {
    return (this.state as Tagged).value;
  }

  override read(): Operation<T> {
    return onValue(super.read());
  }

  override write(value: T, extra?: unknown): Operation<void> {
    if (extra !== undefined) throw tooMany(`${this.name}.write`);
    return new Op<void>(this, UNLINKING_WRITE, freeze(value));
  }

  loadLinked(): Operation<T> {
    return new Op<T>(this, LOAD_LINKED, undefined);
  }

  storeConditional(value: T, extra?: unknown): Operation<boolean> {
    if (extra !== undefined) throw tooMany(`${this.name}.storeConditional`);
    return new Op<boolean>(this, STORE_CONDITIONAL, freeze(value));
  }

  validate(): Operation<boolean> {
    return new Op<boolean>(this, VALIDATE, undefined);
  }
}

const FALL_ASLEEP = new Method("wait", "update", (op, process) => {
  const { value, processes } = taggedOf(op);
  if (!isExpected(value, op.argument)) return false;
  retag(op, { processes: withProcess(processes, process) });
  return true;
});
const SLEEPERS = sleeperMethods(
  (op) => taggedOf(op).processes,
  (op, processes) => retag(op, { processes }),
);

export class FutexCell<T> extends AtomicCell<T> implements Futex<T> {
  constructor(initial: T) {
    super({ value: initial, processes: [] } as T);
  }

  override get visible(): unknown {
    return (this.state as Tagged).value;
  }

  override read(): Operation<T> {
    return onValue(super.read());
  }

  override write(value: T, extra?: unknown): Operation<void> {
    return onValue(super.write(value, extra));
  }

  override swap(value: T, extra?: unknown): Operation<T> {
    return onValue(super.swap(value, extra));
  }

  override fetchAndAdd(amount: number, extra?: unknown): Operation<number> {
    return onValue(super.fetchAndAdd(amount, extra));
  }

  override compareAndSwap(...pair: [T, T]): Operation<boolean> {
    return onValue(super.compareAndSwap(...pair));
  }

  override compareAndExchange(...pair: [T, T]): Operation<T> {
    return onValue(super.compareAndExchange(...pair));
  }

  wait(expected: T): Steps<boolean> {
    const cell = this;
    return subroutine(["wait", cell, freeze(expected)], function* (take) {
      const sleeps = yield* take(new Op<boolean>(cell, FALL_ASLEEP, expected));
      if (sleeps) yield* take(new Op(cell, SLEEPERS.wake, undefined));
      return sleeps;
    });
  }

  notify(count = Infinity): Operation<number> {
    if (!(count === Infinity || (Number.isInteger(count) && count >= 0)))
      throw new RangeError(`\`notify\` takes a number of sleepers, not ${show(count)}`);
    return new Op<number>(this, SLEEPERS.notify, count === Infinity ? undefined : count);
  }
}
