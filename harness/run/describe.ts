import { NOWHERE } from "../model/objects/cell.ts";
import type { Operation } from "../model/objects/operation.ts";
import type { ProcessEvent } from "../model/process.ts";
import { canonical, show } from "../model/values/values.ts";

const SEVERAL_ARGUMENTS = new Set(["compareAndSwap", "compareAndExchange", "doubleCompareAndSwap"]);

function call(operation: Operation, print: (value: unknown) => string): string {
  const { object, name, argument, kind } = operation;
  let shown = "";
  if (kind === "wait") shown = "…";
  else if (SEVERAL_ARGUMENTS.has(name) && Array.isArray(argument)) shown = argument.map((one) => print(one)).join(", ");
  else if (argument !== undefined) shown = print(argument);
  return `${object === NOWHERE ? "" : `${object.name}.`}${name}(${shown})`;
}

/** As it stands in the code: `next[2].write(7)`. */
export function describeOperation(operation: Operation): string {
  return call(operation, show);
}

/** With the response, if there is one: `next[2].read() → 7`. */
export function describeStep(operation: Operation, response: unknown): string {
  const isSilent = response === undefined && operation.kind !== "read";
  return isSilent ? describeOperation(operation) : `${describeOperation(operation)} → ${show(response)}`;
}

/** Text that is the same for two operations exactly when they do the same. */
export function operationKey(operation: Operation): string {
  return call(operation, canonical);
}

export function eventsKey(events: readonly ProcessEvent[] | undefined): string {
  return events === undefined ? "" : canonical(events.map(({ name, value }) => [name, value]));
}

export function listProcesses(processes: readonly number[]): string {
  const names = processes.map((process) => `p${process}`);
  return names.length <= 1 ? names.join("") : `${names.slice(0, -1).join(", ")} and ${names.at(-1)}`;
}

export function plural(count: number, noun: string, several = `${noun}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : several}`;
}
