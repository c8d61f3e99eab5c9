import { FutexCell } from "../model/objects/atomics.ts";
import { ChannelCell, ConditionCell } from "../model/objects/blocking.ts";
import { NOWHERE } from "../model/objects/cell.ts";
import type { Operation } from "../model/objects/operation.ts";
import { WordsCell } from "../model/objects/words.ts";
import type { ParamValues } from "../model/params.ts";
import type { ProcessEvent } from "../model/process.ts";
import type { Named } from "../model/values/named.ts";
import { stateKey } from "../model/values/state.ts";
import { show } from "../model/values/values.ts";

const SEVERAL_ARGUMENTS = new Set(["compareAndSwap", "compareAndExchange", "doubleCompareAndSwap"]);

function call(operation: Operation, print: (value: unknown) => string): string {
  const { object, name, argument, kind } = operation;
  let shown = "";
  if (kind === "wait") shown = "…";
  else if (SEVERAL_ARGUMENTS.has(name) && Array.isArray(argument)) shown = argument.map((one) => print(one)).join(", ");
  else if (argument !== undefined) shown = print(argument);
  return `${object === NOWHERE ? "" : `${object.name}.`}${name}(${shown})`;
}

/** The words that a step on a group of words uses, and the values that it is given. */
export function wordsOf({ object, kind, argument }: Operation): { words: Named[]; values: unknown[] } | undefined {
  if (!(object instanceof WordsCell)) return undefined;
  const parts = kind === "read" ? [argument] : (argument as unknown[]);
  const count = Math.ceil(parts.length / 3);
  return { words: parts.slice(0, count) as Named[], values: parts.slice(count) };
}

/** The step of a `wait` that a sleeper is blocked at. Its own name is none that the user wrote. */
const isWaking = ({ object, name }: Operation): boolean =>
  name === "wake" && (object instanceof ConditionCell || object instanceof FutexCell);

/** As it stands in the code: `next[2].write(7)`. */
export function describeOperation(operation: Operation): string {
  const { object, name, argument } = operation;
  const { words, values } = wordsOf(operation) ?? {};
  if (words?.length === 1) return `${words[0].name}.${name}(${values?.map((value) => show(value)).join(", ")})`;
  if (isWaking(operation)) return `${object.name}.wait(…)`;
  if (object instanceof ConditionCell && name === "notify")
    return `${object.name}.${argument === undefined ? "notifyAll" : "notify"}()`;
  return object instanceof ConditionCell ? `${object.name}.${name}(…)` : call(operation, show);
}

/** With the response, if there is one: `next[2].read() → 7`. */
export function describeStep(operation: Operation, response: unknown): string {
  const { object, name, kind } = operation;
  const text = describeOperation(operation);
  if (isWaking(operation)) return `${text} is woken`;
  if (name === "wait" && object instanceof ConditionCell) return `${text} joins the waiters`;
  if (name === "wait" && object instanceof FutexCell && response) return `${text} falls asleep`;
  const answers = kind === "read" || (name === "tryReceive" && object instanceof ChannelCell);
  return response === undefined && !answers ? text : `${text} → ${show(response)}`;
}

/** Text that is the same for two operations exactly when they do the same. */
export function operationKey(operation: Operation): string {
  return call(operation, (value) => stateKey(value));
}

export function eventsKey(events: readonly ProcessEvent[] | undefined): string {
  return events === undefined
    ? ""
    : stateKey(events.map(({ name, value, nested }) => (nested ? [name, value, "nested"] : [name, value])));
}

export function listProcesses(processes: readonly number[]): string {
  const names = processes.map((process) => `p${process}`);
  return names.length <= 1 ? names.join("") : `${names.slice(0, -1).join(", ")} and ${names.at(-1)}`;
}

export function plural(count: number, noun: string, several = `${noun}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : several}`;
}

/** What a verdict on these instances assumes. Generated instances vary, and then the one given is an example. */
export function describeModel(instances: readonly ParamValues[], isGenerated = false): string {
  const allowed = instances.map(({ crashes }) => Number(crashes)).sort((a, b) => a - b);
  const [least, most] = [allowed[0], allowed[allowed.length - 1]];
  const processes = plural(Number(instances[0].procs), "process", "processes");
  let limit = most === 0 ? "none allowed" : `at most ${most} in a run`;
  if (isGenerated) limit = `as many as each instance allows: ${most} with ${processes}`;
  else if (least < most) limit = `at most ${least} to ${most} in a run, by instance`;
  return `sequential consistency, crash failures (${limit})`;
}
