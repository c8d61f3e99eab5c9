import { stripVTControlCharacters } from "node:util";
import type { Gap, Locals, Tracker } from "../compile/capture/capture.ts";
import { captureOf, localsOf } from "../compile/capture/capture.ts";
import { siteOf } from "../compile/site.ts";
import { describe } from "../model/basics/description.ts";
import { isError, messageOf, UsageError } from "../model/basics/errors.ts";
import { activity } from "../model/objects/activity.ts";
import { localStep } from "../model/objects/local-operations.ts";
import { inspection, Op, type Operation, type Steps } from "../model/objects/operation.ts";
import type { ProcessEvent } from "../model/process.ts";
import { freeze } from "../model/values/values.ts";
import { describeOperation, eventsKey, operationKey } from "./describe.ts";
import type { Instance } from "./instance.ts";
import type { Caller } from "./self.ts";
import { METHODS_OF_SELF, Self } from "./self.ts";

/** A process broke a rule of the model. That is a fault of the plug-in, not a violation. */
export class ProcessFault extends UsageError {
  constructor(
    readonly process: number,
    /** The number of steps that it had taken. */
    readonly taken: number,
    readonly detail: string,
    readonly site: string | undefined,
  ) {
    const when = taken === 0 ? "before its first step" : `after its step ${taken}`;
    super(`p${process} is broken ${when}${site ? `, at ${site}` : ""}: ${detail}${detail.endsWith("?") ? "" : "."}`);
  }
}

/** The detail of a fault: a recursion that takes steps has outgrown the stack. That limit is no part of the model. */
export const TOO_DEEP = "its subroutines are nested deeper than the stack allows. Write the recursion as a loop";
/** No stack is so small that fewer steps of a recursion fill it. */
const STEPS_TO_FILL_STACK = 500;

const isDeepDelegation = (error: unknown): boolean =>
  isError(error) && error.message === "Maximum call stack size exceeded" && /\.next \(/.test(error.stack ?? "");

const FROZEN = /read only|not extensible|Cannot (delete|redefine|remove)/;

/** The first line of a message, or more if it only announces the values, as those of `node:assert` do. */
function gistOf(error: unknown): string {
  const message = stripVTControlCharacters(messageOf(error));
  const [first] = message.split("\n");
  // For `assert(x)`, Node quotes the file at a column of the compiled code, which is some other expression.
  if (first.startsWith("The expression evaluated to a falsy value")) return "the assertion is false";
  return first.endsWith(":") ? message.replace(/\s+/g, " ").trim().slice(0, 200) : first;
}

/** The actor whose code is running, if one is. */
export function runningActor(): Actor | undefined {
  return activity.process >= 0 ? (activity.caller as Actor) : undefined;
}

/** Undefined if nothing can be captured of this algorithm. */
export function trackerFor({ algorithm }: Instance): Tracker | undefined {
  const capture = captureOf(algorithm);
  return capture.gap ? undefined : capture.tracker(METHODS_OF_SELF);
}

function* returning(output: unknown): Steps<unknown> {
  yield* localStep();
  return output;
}

/** One process's generator, held at its pending operation. It never touches memory: its caller applies the steps. */
export class Actor implements Caller {
  /** Undefined once it has finished or thrown. */
  pending: Op | undefined = undefined;
  output: unknown = undefined;
  /** What it threw, with the line. */
  thrown: string | undefined = undefined;
  taken = 0;
  /** Events that belong after the step just taken. */
  events: ProcessEvent[] | undefined = undefined;
  /** Events that belong before the pending step. A call waits here, so that an operation's interval is tight. */
  held: ProcessEvent[] | undefined = undefined;
  hasCheckpoints = false;
  /** While `recording`: the checkpoint passed since the last step, if any. */
  mark: string | undefined = undefined;
  /** Calls of `operation` and `idle` that were made and have not begun. */
  unstarted = 0;
  /** The calls of `operation`, and of `idle`, that it is inside. */
  depth = 0;
  idle = 0;
  /** The nodes that it has taken from heaps. */
  allocated = 0;
  readonly isTracked: boolean;
  private generator: Steps<unknown>;

  constructor(
    instance: Instance,
    memory: unknown,
    readonly id: number,
    private readonly tracker: Tracker | undefined = undefined,
    /** Whether checkpoints are evaluated. */
    public recording = false,
  ) {
    const self = new Self(id, instance.params);
    this.isTracked = tracker !== undefined;
    activity.caller = this;
    if (tracker) describe(self, { parts: () => Object.entries(self).flat() });
    this.generator = (
      tracker ? tracker.start(memory, self) : instance.algorithm.process(memory, self)
    ) as Steps<unknown>;
    if (typeof this.generator?.[Symbol.iterator] !== "function" || typeof this.generator.next !== "function") {
      if (this.generator instanceof Promise) this.generator.catch(() => undefined);
      const isAsync = this.generator instanceof Promise || Symbol.asyncIterator in Object(this.generator);
      const what = isAsync ? "`process` is an async function" : "`process` is no generator";
      throw this.fault(`${what}. Write \`*process(memory, me) { … }\`, and take each step with \`yield*\``, undefined);
    }
    this.advance(undefined);
    if (this.pending === undefined) {
      const { output } = this;
      this.generator = describe(returning(output), { parts: () => ["returning", output, undefined] });
      this.output = undefined;
      this.advance(undefined);
    }
    this.held = this.events;
    this.events = undefined;
  }

  /** Gives the pending operation its response, and runs on to the next one. */
  resume(response: unknown): void {
    this.taken++;
    this.events = undefined;
    this.held = undefined;
    this.mark = undefined;
    this.advance(response);
    if (this.events !== undefined) this.holdCalls(this.events);
  }

  /** Its local state as captured: the same for two actors only if they go on alike. Undefined without a tracker. */
  capturedKey(): string | Gap | undefined {
    const held = this.held?.flatMap(({ name, value, nested }) => [name, value, nested]) ?? [];
    return this.tracker?.keyOf([this.generator, this.unstarted, this.allocated, ...held]);
  }

  /** Its checkpoint if it has just passed one, and otherwise what is captured. */
  localKey(): string | Gap | undefined {
    const { mark, pending, held, idle, depth, allocated } = this;
    if (mark === undefined || pending === undefined) return this.capturedKey();
    return `${mark} ${operationKey(pending)} ${eventsKey(held)} ${idle} ${depth} ${allocated} ${this.conditionKey() ?? ""}`;
  }

  /** The condition of a pending `until`, with all that it closes over, if that can be captured. */
  conditionKey(): string | undefined {
    const key = this.pending?.kind === "wait" ? this.tracker?.keyOf([this.pending.argument]) : undefined;
    return typeof key === "string" ? key : undefined;
  }

  /** Empty without a tracker. */
  locals(): Locals[] {
    return localsOf(this.generator);
  }

  private holdCalls(events: ProcessEvent[]): void {
    const call = events.findIndex((event) => event.name === "call");
    if (call >= 0 && this.pending !== undefined) this.held = events.splice(call);
    if (events.length === 0) this.events = undefined;
  }

  private advance(response: unknown): void {
    activity.caller = this;
    activity.process = this.id;
    activity.made = 0;
    let result: IteratorResult<Operation, unknown>;
    try {
      result = this.generator.next(response);
      if (result.done) this.output = freeze(result.value);
    } catch (error) {
      this.caught(error);
      return;
    } finally {
      activity.process = -1;
    }
    // `yield*` hands on the operation itself as the iterator result; a bare `yield` wraps its value.
    if (result instanceof Op && activity.made <= 1) this.pending = result as Op;
    else this.settle(result);
  }

  private settle(result: IteratorResult<unknown, unknown>): void {
    const { value, done } = result;
    if (!done && !(value instanceof Op && value.value === value)) {
      const isSteps = value instanceof Op || typeof (value as Partial<Steps> | undefined)?.next === "function";
      const what = value instanceof Op ? describeOperation(value) : isSteps ? "a subroutine" : "a plain value";
      const mend = isSteps ? "Write `yield*`, not `yield`" : "Only operations can be yielded, with `yield*`";
      throw this.fault(`it yields ${what} with a bare \`yield\`. ${mend}`, this.siteOfYield(value));
    }
    if (done && this.unstarted > 0)
      throw this.fault(
        "it calls `operation` but never runs it. Put `yield*` before `me.operation(…)`, and before `me.idle(…)`",
        undefined,
      );
    if (activity.made > (done ? 0 : 1)) {
      const lost = inspection.made?.slice(-activity.made).find((op) => op !== value);
      const what = lost ? describeOperation(lost) : "an operation";
      throw this.fault(
        `it makes ${what} but never yields it. Put \`yield*\` before it, where it is made`,
        siteOf(lost?.stack),
      );
    }
    this.pending = done ? undefined : (value as Op);
  }

  private siteOfYield(value: unknown): string | undefined {
    if (value instanceof Op) return siteOf(value.stack);
    // A subroutine that was yielded has not begun: its first operation is the nearest line to be had.
    activity.process = this.id;
    try {
      return siteOf(((value as Steps).next().value as Op).stack);
    } catch {
      return undefined;
    } finally {
      activity.process = -1;
    }
  }

  private caught(error: unknown): void {
    const site = siteOf(error);
    if (error instanceof UsageError) throw this.fault(error.message.replace(/\.$/, ""), site);
    if (error instanceof TypeError && FROZEN.test(error.message)) {
      const detail =
        "it mutates a value that is shared. Values are immutable once stored, emitted or returned: change a copy";
      throw this.fault(detail, site);
    }
    if (error instanceof TypeError && /^yield\*.* is not iterable/.test(error.message)) {
      const detail =
        "`yield*` is given neither an operation nor a called generator: a misspelt method, or an async function?";
      throw this.fault(detail, site);
    }
    if (this.taken >= STEPS_TO_FILL_STACK && isDeepDelegation(error)) throw this.fault(TOO_DEEP, site);
    const what = `${isError(error) ? `${error.name}: ` : ""}${gistOf(error)}`;
    // No schedule is to blame for what happens before the first step.
    if (this.taken === 0) throw this.fault(`it throws ${what}`, site);
    this.pending = undefined;
    this.thrown = `p${this.id} threw ${what}${site ? ` (${site})` : ""}`;
  }

  private fault(detail: string, site: string | undefined): ProcessFault {
    return new ProcessFault(this.id, this.taken, detail, site);
  }
}
