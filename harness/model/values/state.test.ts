import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SCALE } from "../../effort.testing.ts";
import { defineAlgorithm } from "../../index.ts";
import { Instance } from "../../run/instance.ts";
import { Named } from "./named.ts";
import { isExpected, isSameState, stateKey } from "./state.ts";
import { freeze } from "./values.ts";

const MARKERS = [Symbol("m"), Symbol("m")];

/** Shared objects in every kind of place, with paths that would print alike. */
function scattered() {
  const all = [];
  const memory = (shared) => {
    const cell = () => all[all.push(shared.register(0)) - 1];
    cell();
    cell();
    const lazy = shared.array(() => [cell(), new Set([cell(), cell()])].slice(1));
    const heap = shared.heap(() => ({ inner: new Map([[{}, cell()]]) }));
    const maps = new Map([
      ["1", cell()],
      [1, cell()],
      [cell(), cell()],
    ]);
    return {
      "a.b": cell(),
      a: { b: cell() },
      "c[0]": cell(),
      c: [cell()],
      "": cell(),
      "#0": cell(),
      [MARKERS[0]]: cell(),
      lazy,
      heap,
      maps,
    };
  };
  const made = new Instance(defineAlgorithm({ name: "a", memory, *process() {}, claims: [] })).freshMemory();
  return { all, made };
}

test("every shared object has a name of its own, whatever the order in which they are used", () => {
  const names = [
    [0, 1],
    [1, 0],
  ].map((order) => {
    const { all, made } = scattered();
    for (const i of order) made.lazy.at(i);
    return all.map(({ name }) => name).sort();
  });
  expect(new Set(names[0]).size).toBe(19);
  expect(names[1]).toEqual(names[0]);
});

const CELLS = scattered().all.slice(0, 2);
const keys = fc.constantFrom("a", "b", "0", "a:1,b", ...MARKERS);
const SHAPES = [
  () => [],
  () => [0],
  () => new Array(1),
  () => ({}),
  () => Object.create(null),
  () => new Set(),
  () => new Map(),
];

/** Recipes, so that each value can be made twice. */
const { recipes } = fc.letrec((tie) => ({
  recipes: fc.oneof(
    { maxDepth: 2 },
    fc
      .constantFrom(0, -0, "0", 0n, null, undefined, Number.NaN, "<hole>", ...MARKERS, ...CELLS)
      .map((leaf) => () => leaf),
    fc
      .tuple(fc.constantFrom(...SHAPES), fc.array(fc.tuple(keys, tie("recipes"), fc.nat(3)), { maxLength: 2 }))
      .map(([shape, parts]) => () => {
        const value = shape();
        for (const [key, make, how] of parts) {
          if (how > 1 && value instanceof Set) value.add(make());
          else if (how > 1 && value instanceof Map) value.set(key, make());
          else
            Object.defineProperty(value, key, {
              value: make(),
              enumerable: how > 0 || key === "0",
              configurable: true,
              writable: true,
            });
        }
        return value;
      }),
  ),
}));

/** All that reflection shows of a value, but the identity of its objects. */
function observe(value) {
  if (typeof value === "symbol" || value instanceof Named) return `identity ${[...MARKERS, ...CELLS].indexOf(value)}`;
  if (Object(value) !== value) return inspect(value);
  const properties = Reflect.ownKeys(value)
    .filter((key) => typeof value[key] !== "function")
    .map((key) => [observe(key), Object.getOwnPropertyDescriptor(value, key).enumerable, observe(value[key])]);
  const members = value instanceof Set || value instanceof Map ? [...value].map(observe) : [];
  return JSON.stringify([Object.getPrototypeOf(value)?.constructor.name, properties, members]);
}

test(
  "two stored values are the same state exactly when a program can observe no difference",
  () => {
    for (let seed = 0; seed < SCALE; seed++) {
      const values = fc.sample(recipes, { seed, numRuns: 150 }).flatMap((make) => [freeze(make()), freeze(make())]);
      const [seen, texts] = [values.map(observe), values.map(stateKey)];
      const wrong = values.flatMap((a, i) =>
        values.filter(
          (b, j) => (seen[i] === seen[j]) !== (texts[i] === texts[j]) || (seen[i] === seen[j]) !== isSameState(a, b),
        ),
      );
      expect(wrong).toEqual([]);
      expect(new Set(texts).size).toBeGreaterThan(40);
    }
  },
  20_000 * SCALE,
);

test("a value of another realm is the same state, and is sealed", () => {
  const text = "({ list: [1], set: new Set([1]), map: new Map([[1, {}]]) })";
  const foreign = freeze(runInNewContext(text));
  expect(stateKey(foreign)).toBe(stateKey({ list: [1], set: new Set([1]), map: new Map([[1, {}]]) }));
  expect(() => foreign.set.add(2)).toThrow("read only");
});

test("a getter is allowed only if it is a function of its object", () => {
  const count = 0;
  expect(
    stateKey({
      n: 1,
      get twice() {
        return this.n * 2;
      },
    }),
  ).toContain("twice");
  expect(() =>
    stateKey({
      get n() {
        return count;
      },
    }),
  ).toThrow("getter");
  expect(() => stateKey(new Proxy({}, {}))).toThrow("Proxy");
});

test("what its author froze or sealed is immutable to the bottom once stored, however many such values there are", () => {
  for (let i = 0; i < 3000; i++) freeze(Object.freeze([i]));
  const value = freeze({
    top: Object.freeze({ list: [1], set: Object.freeze(new Set([1])) }),
    maps: new Set([Object.seal(new Map())]),
  });
  expect(() => value.top.list.push(2)).toThrow(TypeError);
  expect(() => value.top.set.add(2)).toThrow(TypeError);
  expect(() => [...value.maps][0].set(1, 1)).toThrow(TypeError);
  expect([...value.top.set]).toEqual([1]);
});

test("a swap goes by content, with the properties of arrays and the identity of symbols", () => {
  expect(isExpected({ a: 0, b: 1 }, { b: 1, a: -0 })).toBe(true);
  expect(isExpected(Object.assign([1], { closed: true }), [1])).toBe(false);
  expect(isExpected(new Set([MARKERS[0]]), new Set([MARKERS[1]]))).toBe(false);
});
