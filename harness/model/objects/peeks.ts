// The explorer works out a step once for each value of its own object. That is wrong if a transition or a cost looks at
// another object, and that one changes.
import { activity } from "./activity.ts";

/** Its stack has the line of the look. */
export class Peek extends Error {}

const peeks = new WeakMap<object, Peek>();
const varied = new WeakSet<object>();

export function notePeek(cell: { readonly name: string }): void {
  activity.peeks++;
  if (!peeks.has(cell)) peeks.set(cell, new Peek(`a transition or a cost looks at ${cell.name}.value`));
  if (varied.has(cell)) throw peeks.get(cell);
}

/** Only the explorer calls it, so a run never throws a Peek. */
export function noteVaried(cell: object): void {
  varied.add(cell);
  if (peeks.has(cell)) throw peeks.get(cell);
}
