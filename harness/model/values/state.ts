// When two values are the same state. Every search and every run goes by this one definition.
import { canonical } from "./values.ts";

/** Text that is the same for two values exactly when they are the same state. */
export const stateKey = (value: unknown): string => canonical(value);

export function isSameState(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  return typeof a === "object" && typeof b === "object" && stateKey(a) === stateKey(b);
}
