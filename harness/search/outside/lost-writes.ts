// Outside strict mode, a write to a frozen value is dropped in silence, and a `catch` can hide it in any mode. So a run
// is played again with nothing frozen, to see whether a stored value changes.
import { readFileSync } from "node:fs";
import { inspect } from "../../compile/capture/inspect.ts";
import { Snapshot } from "../../compile/capture/snapshot.ts";
import { siteOf } from "../../compile/site.ts";
import { UsageError } from "../../model/basics/errors.ts";
import type { Decisions } from "../../model/schedule.ts";
import { thaw } from "../../model/values/freeze.ts";
import { Named } from "../../model/values/named.ts";
import { copyOf, isCollection, isPlain, isRecord, propertiesOf } from "../../model/values/plain.ts";
import type { Instance } from "../../run/instance.ts";
import { retrace } from "../../run/play.ts";
import { Run } from "../../run/run.ts";
import { finish } from "../../run/task.ts";
import { codeOf, Outside } from "./outside.ts";
import { writeOf } from "./touches.ts";
import { aside } from "./trials.ts";

const MOST_STEPS = 20_000;
/** So many of the latest values are compared after each step, for a change that is undone later. */
const RECENT = 16;

function isStrictFile(file: string): boolean {
  if (/\.(m[jt]s|tsx?)$/.test(file)) return true;
  const text = aside(() => readFileSync(file, "utf8")) ?? "";
  const code = text.replace(/^(?:#!.*|\s|\/\/.*|\/\*[\s\S]*?\*\/)*/, "");
  return /^["']use strict["']/.test(code) || /^(import[\s{]|export\s)/m.test(code);
}

const sourcesOf = (instance: Instance) => [
  ...new Outside([...codeOf(instance), instance.algorithm.memory]).reach.sources.values(),
];

/** Whether a function of the algorithm stands in a file that may not be strict, and assigns to a property anywhere. */
export function mayLoseWrites(instance: Instance, part: "process" | "memory"): boolean {
  const inspected = inspect(instance.algorithm[part] as () => unknown);
  if (inspected === undefined || isStrictFile(inspected.file)) return false;
  return sourcesOf(instance).some((source) =>
    source.syntax.nodes.some(
      (node) =>
        node.type === "MemberExpression" && (writeOf(source, node)?.type ?? "CallExpression") !== "CallExpression",
    ),
  );
}

/** Makes each write to the object tell its line. */
function trap(object: object, tell: () => void): void {
  for (const key of Object.keys(object)) {
    const value = Reflect.get(object, key);
    Reflect.defineProperty(object, key, { get: () => value, set: tell });
  }
  Reflect.setPrototypeOf(object, new Proxy(Object.getPrototypeOf(object) ?? {}, { set: () => tell() ?? true }));
}

/** The position, among the values that the run stores, of one that is changed afterwards; or -1. */
function playThawed(instance: Instance, decisions: Decisions, meet?: (value: object, at: number) => void): number {
  const kept = new Map<object, object>();
  const snapshots: Snapshot[] = [];
  const watch = (value: object): void => {
    meet?.(value, snapshots.length);
    snapshots.push(new Snapshot([value]));
  };
  const keep = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null || value instanceof Named) return value;
    if (kept.has(value) || !(isPlain(value) || isRecord(value))) return kept.get(value) ?? value;
    kept.set(value, value);
    const parts = propertiesOf(value).map((key) => Object.getOwnPropertyDescriptor(value, key)?.value);
    if (isCollection(value)) parts.push(...value.keys(), ...value.values());
    const holdsCopies = parts.filter((part) => !Object.is(keep(part), part)).length > 0;
    // What an earlier run has frozen stays so, and a copy stands in for it.
    if (!Object.isFrozen(value)) watch(value);
    if (!holdsCopies && !Object.isFrozen(value)) return value;
    const copy = copyOf(value, (part) => (isPlain(part) ? keep(part) : part));
    kept.set(value, copy).set(copy, copy);
    watch(copy);
    return copy;
  };
  let changed = -1;
  const look = (from: number): void => {
    for (let i = Math.max(0, from); i < snapshots.length && changed < 0; i++)
      if (snapshots[i].changed().length > 0) changed = i;
  };
  thaw.keep = keep as (value: object) => object;
  aside(() => {
    const run = new Run(instance);
    run.lens = (response) => {
      if (run.steps < 200) look(snapshots.length - RECENT);
      return response;
    };
    finish(retrace(run, decisions, 0, Math.min(decisions.length, MOST_STEPS)));
  });
  thaw.keep = undefined;
  look(0);
  return changed;
}

/** Refuses a plug-in that tries to change a stored value under this schedule. */
export function refuseLostWrites(instance: Instance, decisions: Decisions): void {
  const changed = playThawed(instance, decisions);
  // Code that asks whether a value is frozen has a right to change one that is not.
  if (changed < 0 || sourcesOf(instance).some(({ syntax }) => /\bis(Frozen|Extensible|Sealed)\b/.test(syntax.text)))
    return;
  let site: string | undefined;
  const tell = (): void => {
    site ??= siteOf(new Error());
  };
  playThawed(instance, decisions, (value, at) => at === changed && trap(value, tell));
  throw new UsageError(
    `${instance.algorithm.name} mutates a value that is shared${site ? `, at ${site}` : ""}, and no error says so. Values are immutable once stored, emitted or returned: change a copy. With "use strict" and no \`catch\`, such a write throws.`,
  );
}
