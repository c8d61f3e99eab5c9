// Objects whose steps can block: the mutex, the condition variable and the bounded channel.

import { describe } from "../basics/description.ts";
import { UsageError } from "../basics/errors.ts";
import { freeze, show } from "../values/values.ts";
import type { SharedObject } from "./cell.ts";
import { Cell } from "./cell.ts";
import type { Operation, Steps } from "./operation.ts";
import { blocking, Method, Op, tooMany } from "./operation.ts";

/** Its value is the process that holds it, or null. It is not reentrant, and it is not fair. */
export interface Mutex extends SharedObject<number | null> {
  lock(): Operation<void>;
  /** True if it took the mutex. */
  tryLock(): Operation<boolean>;
  /** Throws unless the caller holds it. */
  unlock(): Steps;
}

/** Its value lists the processes that wait. None wakes without a notification. */
export interface Condition extends SharedObject<readonly number[]> {
  /** Four steps: joins the waiters, unlocks the mutex, sleeps until notified, and locks it again. */
  wait(mutex: Mutex): Steps;
  /** Wakes one waiter, whom the adversary picks. It gives the number woken. */
  notify(): Operation<number>;
  notifyAll(): Operation<number>;
}

/** First in, first out. Its value lists what it holds. */
export interface Channel<T> extends SharedObject<readonly T[]> {
  /** Blocks while it is full. */
  send(item: T): Operation<void>;
  /** Blocks while it is empty. */
  receive(): Operation<T>;
  /** False if it is full. */
  trySend(item: T): Operation<boolean>;
  /** Undefined if it is empty. */
  tryReceive(): Operation<T | undefined>;
}

type Take = <Response>(step: Operation<Response> | Steps<Response>) => Operation<Response> | Steps<Response>;

/** A few steps of the harness's own. Its state must be `given`, the number of steps begun, and the one it is in. */
export function subroutine<Result>(given: readonly unknown[], body: (take: Take) => Steps<Result>): Steps<Result> {
  let begun = 0;
  let current: unknown;
  const take: Take = (step) => {
    begun++;
    current = step;
    return step;
  };
  return describe(body(take), { parts: () => [...given, begun, current] });
}

export const withProcess = (processes: readonly number[], process: number): readonly number[] =>
  freeze([...processes, process].sort((a, b) => a - b));

/** Every way to leave out `count` of the items. */
function remainders(items: readonly number[], count: number): number[][] {
  if (count === 0 || count >= items.length) return [count === 0 ? [...items] : []];
  const [first, ...rest] = items;
  return [...remainders(rest, count - 1), ...remainders(rest, count).map((left) => [first, ...left])];
}

/** The steps on a set of sleepers, wherever in its cell that is kept. The argument of `notify` limits the count. */
export function sleeperMethods(
  sleepersOf: (op: Op) => readonly number[],
  keep: (op: Op, sleepers: readonly number[]) => void,
): Record<"wake" | "notify", Method> {
  const waysOf = (op: Op): number[][] => remainders(sleepersOf(op), (op.argument as number | undefined) ?? Infinity);
  const notify = (op: Op, _: number, choice: number): number => {
    const left = waysOf(op)[choice];
    const woken = sleepersOf(op).length - left.length;
    if (woken > 0) keep(op, freeze(left));
    return woken;
  };
  const isAwake = (op: Op, process: number): boolean => !sleepersOf(op).includes(process);
  return {
    wake: new Method("wake", "read", () => undefined, undefined, false, isAwake),
    notify: new Method("notify", "update", notify, (op) =>
      waysOf(op).map(({ length }) => sleepersOf(op).length - length),
    ),
  };
}

function put(op: Op, state: unknown): void {
  op.object.state = freeze(state);
}

/** The step that gives `failed` where a blocking one would wait. */
function trying(name: string, { apply, guard }: Method, succeeded: unknown, failed: unknown): Method {
  return new Method(name, "update", (op, process) =>
    guard?.(op, process) ? (apply(op, process, 0) ?? succeeded) : failed,
  );
}

const LOCK = blocking(
  "lock",
  (op, process) => put(op, process),
  (op) => op.object.state === null,
);
const TRY_LOCK = trying("tryLock", LOCK, true, false);
const UNLOCK = new Method("unlock", "update", (op, process) =>
  op.object.state === process ? put(op, null) : "not held",
);

export class MutexCell extends Cell<number | null> implements Mutex {
  lock(): Operation<void> {
    return new Op<void>(this, LOCK, undefined);
  }

  tryLock(): Operation<boolean> {
    return new Op<boolean>(this, TRY_LOCK, undefined);
  }

  unlock(): Steps {
    const cell = this;
    return subroutine(["unlock", cell], function* (take) {
      if (yield* take(new Op(cell, UNLOCK, undefined)))
        throw new Error(`it unlocks ${cell.name}, which it does not hold`);
    });
  }
}

const itemsOf = <T = number>(op: Op): readonly T[] => op.object.state as readonly T[];
const JOIN = new Method("wait", "update", (op, process) => put(op, withProcess(itemsOf(op), process)));
const WAITERS = sleeperMethods(itemsOf, put);

export class ConditionCell extends Cell<readonly number[]> implements Condition {
  wait(mutex: Mutex): Steps {
    if (!(mutex instanceof MutexCell)) throw new UsageError("`wait` takes the shared.mutex() that the caller holds");
    const cell = this;
    return subroutine(["wait", cell, mutex], function* (take) {
      yield* take(new Op(cell, JOIN, undefined));
      yield* take(mutex.unlock());
      yield* take(new Op(cell, WAITERS.wake, undefined));
      yield* take(mutex.lock());
    });
  }

  notify(): Operation<number> {
    return new Op<number>(this, WAITERS.notify, 1);
  }

  notifyAll(): Operation<number> {
    return new Op<number>(this, WAITERS.notify, undefined);
  }
}

const hasRoom = (op: Op): boolean => itemsOf(op).length < (op.object as ChannelCell<unknown>).capacity;
const SEND = blocking("send", (op) => put(op, [...itemsOf<unknown>(op), op.argument]), hasRoom);
const hasItem = (op: Op): boolean => itemsOf(op).length > 0;

function takeFirst(op: Op): unknown {
  const [first, ...rest] = itemsOf<unknown>(op);
  if (hasItem(op)) put(op, rest);
  return first;
}

const RECEIVE = blocking("receive", takeFirst, hasItem);
const TRY_SEND = trying("trySend", SEND, true, false);
const TRY_RECEIVE = new Method("tryReceive", "update", takeFirst);

export class ChannelCell<T> extends Cell<readonly T[]> implements Channel<T> {
  constructor(readonly capacity: number) {
    super([]);
    if (!Number.isInteger(capacity) || capacity < 1)
      throw new UsageError(`A channel's capacity is a whole number from 1, not ${show(capacity)}.`);
  }

  send(item: T, extra?: unknown): Operation<void> {
    if (extra !== undefined) throw tooMany(`${this.name}.send`);
    return new Op<void>(this, SEND, freeze(item));
  }

  receive(): Operation<T> {
    return new Op<T>(this, RECEIVE, undefined);
  }

  trySend(item: T, extra?: unknown): Operation<boolean> {
    if (extra !== undefined) throw tooMany(`${this.name}.trySend`);
    return new Op<boolean>(this, TRY_SEND, freeze(item));
  }

  tryReceive(): Operation<T | undefined> {
    return new Op<T | undefined>(this, TRY_RECEIVE, undefined);
  }
}
