// `me`: what a process can do besides using memory.

import { describe } from "../model/basics/description.ts";
import { UsageError } from "../model/basics/errors.ts";
import { activity } from "../model/objects/activity.ts";
import { NOWHERE } from "../model/objects/cell.ts";
import { choose, coin, localStep } from "../model/objects/local-operations.ts";
import { checkCondition, UNTIL } from "../model/objects/objects.ts";
import type { Operation, Steps } from "../model/objects/operation.ts";
import { Op, tooMany } from "../model/objects/operation.ts";
import type { BaseParams } from "../model/params.ts";
import type { Process, ProcessEvent } from "../model/process.ts";
import { stateKey } from "../model/values/state.ts";
import { freeze } from "../model/values/values.ts";

/** What `me` changes of the running process. */
export interface Caller {
  readonly id: number;
  readonly taken: number;
  /** Whether it runs as its twin, so that the generators made here must say what they hold. */
  readonly isTracked: boolean;
  readonly recording: boolean;
  events: ProcessEvent[] | undefined;
  hasCheckpoints: boolean;
  mark: string | undefined;
  unstarted: number;
  depth: number;
  idle: number;
  allocated: number;
}

/** The event of an operation that is left by an exception. No user's event can have this name. */
export const ABORT = "operation threw";

const caller = (): Caller => activity.caller as Caller;

function emit(name: string, value: unknown, isNested = false): void {
  const current = caller();
  const event = { process: current.id, name, value: freeze(value) };
  current.events ??= [];
  current.events.push(isNested ? { ...event, nested: true } : event);
}

type Body<Result> = Steps<Result> | Operation<Result>;

/** What a generator made here holds: its stage, a value, and what it is in a `yield*` of. */
type Held = [stage: string, value: unknown, body: unknown];

function* operating<Result>(input: unknown, body: Body<Result>, held: Held | undefined): Steps<Result> {
  const current = caller();
  const { taken } = current;
  const isNested = current.depth++ > 0;
  current.unstarted--;
  emit("call", input, isNested);
  held?.splice(0, 2, "operating", undefined);
  let outcome: [name: string, value: unknown] = [ABORT, undefined];
  try {
    const result = yield* body;
    if (current.taken === taken) {
      held?.splice(0, 3, "returning", result, undefined);
      yield* localStep();
    }
    outcome = ["return", result];
    return result;
  } finally {
    held?.splice(0, 3, "ended", undefined, undefined);
    current.depth--;
    emit(...outcome, isNested);
  }
}

function* idling<Result>(wait: Body<Result>, held: Held | undefined): Steps<Result> {
  const current = caller();
  current.unstarted--;
  current.idle++;
  held?.splice(0, 1, "idling");
  try {
    return yield* wait;
  } finally {
    held?.splice(0, 3, "ended", undefined, undefined);
    current.idle--;
  }
}

/** Makes a generator that the process must run. */
function wrapping<Result>(start: Held, make: (held: Held | undefined) => Steps<Result>): Steps<Result> {
  const current = caller();
  current.unstarted++;
  return current.isTracked ? describe(make(start), { parts: () => start }) : make(undefined);
}

/** Its methods do not use `this`, so a process may destructure them. */
export class Self implements Process<BaseParams> {
  constructor(
    readonly id: number,
    readonly params: BaseParams,
  ) {}

  checkpoint(state: () => unknown): void {
    if (typeof state !== "function")
      throw new UsageError("`checkpoint` takes a function, such as `() => [round, seen]`");
    const current = caller();
    current.hasCheckpoints = true;
    if (current.recording) current.mark = stateKey(state());
  }

  operation<Result>(input: unknown, body: Body<Result>): Steps<Result> {
    if (typeof body !== "object")
      throw new UsageError("`operation` takes an input and a called subroutine: `me.operation(input, push(x))`");
    return wrapping(["operation", input, body], (held) => operating(input, body, held));
  }

  idle<Result>(wait: Body<Result>): Steps<Result> {
    if (typeof wait !== "object")
      throw new UsageError("`idle` takes a step or a called subroutine: `me.idle(requests.receive())`");
    return wrapping(["idle", undefined, wait], (held) => idling(wait, held));
  }

  emit(name: string, value?: unknown, extra?: unknown): void {
    if (extra !== undefined) throw tooMany("`emit`", "a name and one value. Put several in an array or a record");
    if (name === "call" || name === "return" || name === ABORT)
      throw new UsageError(`the event "${name}" belongs to \`operation\``);
    emit(name, value);
  }

  progress(): void {
    emit("progress", undefined);
  }

  coin(sides: number | readonly number[] = 2): Operation<number> {
    return coin(sides);
  }

  choose<T>(options: readonly T[]): Operation<T> {
    return choose(options);
  }

  until(condition: () => boolean): Operation<void> {
    checkCondition(condition);
    return new Op(NOWHERE, UNTIL, condition);
  }
}

export const METHODS_OF_SELF: readonly object[] = Object.values(Object.getOwnPropertyDescriptors(Self.prototype)).map(
  ({ value }) => value,
);
