// harness/search/outside/: what the model does not hold: outer variables, the identity of values, lost writes.
// May import: model, compile, run, search, search/shrink.
import { types } from "node:util";
import { hasPrivateFields, isModule, isObject, Reach, type Source } from "../../compile/capture/reach.ts";
import { canChange, Snapshot } from "../../compile/capture/snapshot.ts";
import { Named } from "../../model/values/named.ts";
import type { Instance } from "../../run/instance.ts";
import { isSamePlace, lastOf, type Touch, touchesOf, writeOf } from "./touches.ts";

export const describeTouch = (touch: Touch): string => {
  const site = touch.source.siteAt(touch.at);
  const name = touch.places.flatMap(({ key, value }) => (isObject(value) && isModule(value) ? [] : key)).join(".");
  return `\`${name}\`${site ? ` (${site})` : ""}`;
};

/** The code that runs during a run, but for the transitions and factories, which only `memory` shows. */
export const codeOf = ({ algorithm, claims }: Instance): object[] => [
  algorithm.process,
  ...claims.map(({ rule }) => rule),
];

const usesThis = ({ syntax }: Source): boolean => syntax.usesThis(syntax.root);

/** What some code reads and writes outside itself. */
export class Outside {
  readonly reach: Reach;
  readonly touches: readonly Touch[];
  /** The objects whose content it can read, each with a place at which it does. */
  readonly observed = new Map<object, Touch>();

  constructor(roots: readonly object[]) {
    this.reach = new Reach(roots, true);
    const sources = [...this.reach.sources.values()];
    this.touches = sources.flatMap(touchesOf);
    for (const touch of this.touches) if (touch.reads) this.observe(lastOf(touch).value, touch);
    // A hook or a transition gets the record that holds it as `this`.
    for (const root of roots) {
      const source = Object.values(root)
        .map((part) => this.reach.sources.get(part))
        .find((one) => one && usesThis(one));
      if (source)
        this.observe(root, {
          source,
          at: 0,
          places: [{ key: "this", value: root }],
          reads: true,
          isLazy: false,
          isInner: false,
        });
    }
    for (const [bound, [, receiver, values]] of this.reach.bound) {
      const touch = this.observed.get(bound);
      if (touch) for (const part of [receiver, ...values]) this.observe(part, touch);
    }
  }

  /** The reads that can see what a write has written. */
  readersOf(write: Touch): Touch[] {
    const place = lastOf(write);
    const altered = write.write === "assign" ? place.holder : place.value;
    const byObject = isObject(altered) ? this.observed.get(altered) : undefined;
    const byPlace = this.touches.filter(
      ({ reads, places, source }) => reads && places.some((one) => isSamePlace(one, source, place, write.source)),
    );
    return byObject ? [byObject, ...byPlace] : byPlace;
  }

  /** The writes in its text that it can also read. */
  writes(): Touch[] {
    return this.touches.filter((touch) => touch.write && this.readersOf(touch).length > 0);
  }

  /** A use of an object that changes with no way to tell: an iterator, or one whose methods write private fields. */
  hidden(): Touch | undefined {
    const writesPrivately = (source: Source): boolean =>
      "params" in source.syntax.root &&
      source.syntax.nodes.some(
        (node) =>
          node.type === "MemberExpression" &&
          /^this\.#/.test(source.syntax.text.slice(node.start, node.end)) &&
          writeOf(source, node),
      );
    for (const [object, touch] of this.observed) {
      if (types.isGeneratorObject(object) || types.isMapIterator(object) || types.isSetIterator(object)) return touch;
      if (hasPrivateFields(Object.getPrototypeOf(object)) && [...this.reach.sources.values()].some(writesPrivately))
        return touch;
    }
    return undefined;
  }

  private observe(root: unknown, touch: Touch): void {
    const queue = [root];
    for (const value of queue) {
      if (!isObject(value) || this.observed.has(value) || types.isProxy(value) || value instanceof Named) continue;
      const isOwn = typeof value === "function" ? this.reach.sources.has(value) || this.reach.bound.has(value) : true;
      if (!isOwn || isModule(value) || !this.isUsers(value, touch)) continue;
      this.observed.set(value, touch);
      if (types.isTypedArray(value)) continue;
      if (types.isMap(value) || types.isSet(value)) for (const entry of value.entries()) queue.push(...entry);
      for (const key of Object.keys(value)) queue.push(Object.getOwnPropertyDescriptor(value, key)?.value);
    }
  }

  /** The global object is not, nor are Node's own, such as `console` and `process`. */
  private isUsers(value: object, { source }: Touch): boolean {
    const tag = Object.prototype.toString.call(value);
    return (
      value !== source.inspected.global &&
      !/ (console|process|Math|JSON|Reflect|Atomics)]$/.test(tag) &&
      !this.reach.isForeign(value)
    );
  }
}

/** Tells whether anything that the code can read has changed, whatever way the write took. */
export class ChangeWatch {
  /** A read that can see a change. */
  seen: Touch | undefined;
  private readonly snapshot: Snapshot;
  private readonly properties: (readonly [holder: object, key: string, value: unknown, read: Touch])[];
  private credit = 0;

  /** What `settle` changes each time that it is called is left out. */
  constructor(
    private readonly outside: Outside,
    settle: () => void = () => undefined,
  ) {
    const objects = [...outside.observed.keys()].filter(canChange);
    settle();
    const settled = outside.touches.flatMap((touch) =>
      touch.places.flatMap(({ holder, key }) =>
        touch.reads && holder && !isModule(holder) ? [[holder, key, Reflect.get(holder, key), touch] as const] : [],
      ),
    );
    const before = new Snapshot(objects);
    settle();
    const unsettled = new Set(before.changed());
    this.snapshot = new Snapshot(objects.filter((object) => !unsettled.has(object)));
    this.properties = settled.filter(([holder, key, value]) => Object.is(Reflect.get(holder, key), value));
  }

  /** Looks now and then, the less often the more there is to look at. */
  note(): void {
    this.credit += 64;
    if (this.credit >= this.snapshot.size) this.check();
  }

  check(): Touch | undefined {
    this.credit = 0;
    this.seen ??= this.outside.observed.get(this.snapshot.changed()[0]);
    this.seen ??= this.properties.find(([holder, key, value]) => !Object.is(Reflect.get(holder, key), value))?.[3];
    return this.seen;
  }
}
