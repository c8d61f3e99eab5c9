// harness/compile/capture/: the local state of a process, found with no help from its author.
// May import: model, compile.
//
// A process runs as its twin: its own code, compiled again so that each paused generator can say where it is and what
// it still holds. Twins are made from the functions themselves, so it does not matter who loaded them. Whatever cannot
// be seen gives an Opaque and no key, and the caller then falls back on the history of responses.

import type { Algorithm } from "../../model/algorithm.ts";
import { descriptionOf, type Point } from "../../model/basics/description.ts";
import { Named } from "../../model/values/named.ts";
import { Classes, Opaque } from "./classes.ts";
import { Frame, UNSET } from "./frame.ts";
import type { AnyFunction } from "./inspect.ts";
import { type Instrumented, instrument } from "./instrument.ts";
import { obstacleIn } from "./obstacles.ts";
import { PLACES, RUNTIME } from "./printer.ts";
import { mayBeOneVariable, Reach, type Source, type Use } from "./reach.ts";
import { Runtime } from "./runtime.ts";
import { canChange, Snapshot } from "./snapshot.ts";
import { KeyWriter } from "./state-key.ts";
import type { Syntax } from "./syntax.ts";

/** The name of twins' frames on a stack. */
export const TWIN_SCRIPT = "schedfuzz-twin";

/** Why some local state is not captured. `reason` completes "…, since". */
export interface Gap {
  readonly reason: string;
  site(): string | undefined;
}

export interface Tracker {
  /** Calls the twin of `process`. */
  start(memory: unknown, me: object): unknown;
  /** The same for two lists of values only if the process can do the same with both. */
  keyOf(values: readonly unknown[]): string | Gap;
}

/** One paused generator, with the variables that it may still read. */
export interface Locals {
  readonly point: Point;
  readonly variables: readonly (readonly [name: string, value: unknown])[];
}

const instrumented = new WeakMap<Syntax, Instrumented>();

export const gapAt = (use: Use | undefined, reason: string, offset = use?.readAt ?? use?.assignedAt): Gap => ({
  reason,
  site: () => use?.source.siteAt(offset ?? 0),
});

/** A sentence for a search that ended inconclusive. */
export function describeGap(process: number | undefined, { reason, site }: Gap): string {
  const place = site();
  return `The local state of ${process === undefined ? "a process" : `p${process}`} is not captured${place ? ` at ${place}` : ""}, since ${reason}. Equal states there are not merged, and no loop through it is proved.`;
}

export class Capture {
  /** What the process can get at, other than through its arguments. */
  readonly reach: Reach;
  /** Set if the process may keep state outside itself, so that nothing can be captured. */
  readonly gap: Gap | undefined;
  /** Whether the process or `memory` assigns to a variable around it, which a second run would disturb. */
  readonly assignsOutside: boolean;
  /** Whether a snapshot costs little. */
  readonly isSmallOutside: boolean;
  private readonly runtime = new Runtime((fn) => this.compile(fn));
  private readonly classes: Classes;
  private readonly changeable: readonly object[];
  /** The last function that had to be run as it is. */
  private uncompiled: Gap | undefined;

  constructor(readonly algorithm: Algorithm) {
    this.reach = new Reach([algorithm.process]);
    const { uses, hidden, opened, objects } = this.reach;
    objects.set(algorithm, undefined);
    const assigned = [...uses, ...new Reach([algorithm.memory]).uses].filter((use) => use.assignedAt !== undefined);
    const unstable = uses.find((use) => use.readAt !== undefined && assigned.some((one) => mayBeOneVariable(use, one)));
    if (unstable)
      this.gap = gapAt(unstable, `it reads \`${unstable.name}\`, which lives outside it and is assigned to`);
    else if (hidden)
      this.gap = gapAt(hidden.use, `it uses ${hidden.use ? `\`${hidden.use.name}\`, which holds ` : ""}${hidden.what}`);
    this.assignsOutside = assigned.length > 0;
    this.changeable = opened.filter(canChange);
    this.isSmallOutside = this.snapshot().size < 500;
    this.classes = new Classes(this.reach);
  }

  /** For the processes of one run, or of one exploration. `constants` are objects that never change. */
  tracker(constants: readonly object[]): Tracker {
    const { algorithm, runtime } = this;
    for (const constant of constants) this.reach.objects.set(constant, undefined);
    const writer = new KeyWriter(this.reach, runtime, this.classes);
    return {
      start: (memory, me) => (runtime.twin(algorithm.process) as AnyFunction).call(algorithm, memory, me),
      keyOf: (values) => {
        const key = writer.keyOf(values);
        if (!(key instanceof Opaque)) return key;
        if (this.uncompiled && key.what.startsWith("a generator")) return this.uncompiled;
        const reason = `${key.variable ? `\`${key.variable}\`` : "it"} holds ${key.what}`;
        return { reason, site: () => key.point?.site() ?? this.reach.sources.get(algorithm.process)?.siteAt(0) };
      },
    };
  }

  /** The objects outside the process as they are now. Keys are sound only while those stay so. */
  snapshot(): Snapshot {
    return new Snapshot(this.changeable);
  }

  /** Why keys cannot be trusted, if something outside has changed since the snapshot. */
  gapSince(snapshot: Snapshot): Gap | undefined {
    const [changed] = snapshot.changed();
    const use = changed && this.reach.objects.get(changed);
    return changed && gapAt(use, `it changes ${use ? `\`${use.name}\`` : "an object"}, which lives outside it`);
  }

  private compile(fn: AnyFunction): AnyFunction | undefined {
    const bound = this.reach.bound.get(fn);
    if (bound) return (this.runtime.twin(bound[0]) as AnyFunction).bind(bound[1], ...bound[2]);
    const source = this.reach.sources.get(fn);
    if (source === undefined) return undefined;
    const { syntax, bindings } = source;
    const isShadowed = syntax.ownName !== undefined && (bindings.get(syntax.ownName) ?? fn) !== fn;
    const obstacle = obstacleIn(syntax) ?? (isShadowed ? "has the name of another" : undefined);
    const twin = obstacle === undefined ? this.twinOf(source) : undefined;
    if (twin === undefined)
      this.uncompiled = {
        reason: `a function there ${obstacle ?? "is not strict code"}`,
        site: () => source.siteAt(0),
      };
    return twin;
  }

  private twinOf(source: Source): AnyFunction | undefined {
    const { syntax, bindings, inspected, fn } = source;
    if (!instrumented.has(syntax)) instrumented.set(syntax, instrument(syntax));
    const { code, places } = instrumented.get(syntax) as Instrumented;
    const points = places.map((place): Point => {
      const within = place.within || (place.at === syntax.root.start || isInRoot(place.at, syntax) ? fn.name : "");
      return { names: place.names, tail: place.tail, within, site: () => source.siteAt(place.at) };
    });
    const body = `"use strict"; return (${code});\n//# sourceURL=${TWIN_SCRIPT}`;
    try {
      return new inspected.global.Function(RUNTIME, PLACES, ...bindings.keys(), body)(
        this.runtime,
        points,
        ...bindings.values(),
      );
    } catch {
      return undefined;
    }
  }
}

/** Whether an offset is that of a yield of the outermost function. */
function isInRoot(at: number, syntax: Syntax): boolean {
  const node = syntax.nodes.find(({ start, type }) => start === at && type === "YieldExpression");
  return node !== undefined && syntax.enclosing(node, (above) => "params" in above) === syntax.root;
}

/** The generators that a twin is paused in, the outermost first. Shared objects and functions are left out. */
export function localsOf(generator: unknown): Locals[] {
  const description = Object(generator) === generator ? descriptionOf(generator as object) : undefined;
  const parts = description?.parts() ?? [];
  if (parts.length === 0) return [];
  const inner = localsOf(parts.at(-1));
  if (!(description instanceof Frame)) return inner;
  const { point } = description;
  const variables = point.names
    .map((name, i) => [name, parts[i]] as const)
    .filter(
      ([name, value]) => name !== "" && value !== UNSET && typeof value !== "function" && !(value instanceof Named),
    );
  return [{ point, variables }, ...inner];
}

let captures = new WeakMap<object, Capture>();

/** Twins hold the values of the variables around them, which the caller may change between two searches. */
export function forgetCaptures(): void {
  captures = new WeakMap();
}

/** Searches copy an algorithm to change its claims, so it is known by its two functions. */
export function captureOf(algorithm: Algorithm): Capture {
  const known = captures.get(algorithm.process);
  const capture = known?.algorithm.memory === algorithm.memory ? known : new Capture(algorithm);
  captures.set(algorithm.process, capture);
  return capture;
}
