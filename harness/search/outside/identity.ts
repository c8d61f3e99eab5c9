// Stored values have no identity: `compareAndSwap` goes by content, and the explorer keeps one of all equal values.
// This finds the programs that count on one.
import { captureOf } from "../../compile/capture/capture.ts";
import { isModule, Reach, readExport } from "../../compile/capture/reach.ts";
import { freeze } from "../../model/values/freeze.ts";
import { copyOf, isPlain, isRecord } from "../../model/values/plain.ts";
import { comparisons, stateKey } from "../../model/values/state.ts";
import { show } from "../../model/values/values.ts";
import type { Instance } from "../../run/instance.ts";
import { aside, type Trial, trial } from "./trials.ts";

const MOST_COPIES = 500;

export const identityNote = (sign: string): string =>
  `Stored values have no identity, but ${sign}. Compare objects with equal(a, b), write a unique marker as a string or a Symbol, and take nodes from shared.heap.`;

function copying(): (value: unknown) => unknown {
  let left = MOST_COPIES;
  const copy = (value: unknown): unknown => (isPlain(value) && left-- > 0 ? freeze(copyOf(value, copy)) : value);
  return copy;
}

function interning(): (value: unknown) => unknown {
  const known = new Map<string, unknown>();
  return (value) => {
    const key = stateKey(value);
    if (!known.has(key)) known.set(key, value);
    return known.get(key);
  };
}

/** Whether a run goes otherwise when equal values are never one object, or always are. */
export function dependsOnIdentity(instance: Instance, { decisions, behaviour }: Trial): string | undefined {
  const differs = (swap: (value: unknown) => unknown): boolean => {
    const again = trial(instance, decisions, (run) => {
      run.lens = (response, object) => {
        object.state = swap(object.state);
        return swap(response);
      };
    });
    return again?.behaviour !== behaviour;
  };
  if (!(differs(copying()) || differs(interning())) || differs((value) => value)) return undefined;
  return "a run goes otherwise when they are replaced by equal ones, as it does if `===`, `includes` or a Set compares them";
}

/** A swap that succeeds on an object which is only equal to the expected one, where that one is a token or was stored. */
export function confusedSwap(instance: Instance, { decisions }: Trial): string | undefined {
  const stored = new Set<unknown>();
  let sign: string | undefined;
  trial(instance, decisions, (run) => {
    for (const part of Object.values(run.memory as object)) stored.add(part);
    run.lens = (response) => {
      stored.add(response);
      return response;
    };
    comparisons.hear = (found, expected) => {
      if (isRecord(expected) && (stored.has(expected) || Reflect.ownKeys(expected).length === 0))
        sign ??= `a swap that expects one ${show(found, 40)} succeeds on another`;
    };
  });
  comparisons.hear = undefined;
  return sign;
}

/** Two constants of the same content, of which one has been stored. This needs no run to compare them. */
export function twinMarkers({ algorithm }: Instance): string | undefined {
  const names = new Map<object, string>();
  const name = (value: unknown, text: string): void =>
    void (isPlain(value) && !names.has(value) && names.set(value, text));
  for (const use of [...captureOf(algorithm).reach.uses, ...new Reach([algorithm.memory]).uses]) {
    const { value, members } = use;
    if (typeof value !== "object" || value === null) continue;
    if (!members) name(value, use.name);
    for (const member of members ?? [])
      name(readExport(value, member), isModule(value) ? member : `${use.name}.${member}`);
  }
  const byContent = new Map<string | undefined, object>();
  for (const [value, text] of names) {
    const key = Object.isFrozen(value) ? aside(() => stateKey(value)) : undefined;
    const other = key && byContent.get(key);
    if (other) return `\`${names.get(other)}\` and \`${text}\` are both ${show(value, 40)}, so they count as one`;
    byContent.set(key, value);
  }
  return undefined;
}
