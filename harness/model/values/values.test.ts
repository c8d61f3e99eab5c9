import fc from "fast-check";
import { expect, test } from "vitest";
import { hashText } from "../basics/hash.ts";
import { randomFor } from "../basics/random.ts";
import { canonical, equal, freeze } from "./values.ts";

const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(0, 1, "1", "", ",", "null", null, undefined, true, 1n, Number.NaN),
    fc.array(tie("data"), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom("a", "b", "a:1,b"), tie("data"), { maxKeys: 2, noNullPrototype: true }),
    fc.uniqueArray(fc.nat(2)).map((items) => new Set(items)),
  ),
}));

test("two values have the same text exactly when they are equal", () => {
  const values = fc.sample(data, { seed: 1, numRuns: 200 });
  const texts = values.map((value) => canonical(value, true));
  const wrong = values.flatMap((a, i) => values.filter((b, j) => equal(a, b) !== (texts[i] === texts[j])));
  expect(wrong).toEqual([]);
  expect(values.every((value) => equal(value, structuredClone(value)))).toBe(true);
});

test("a frozen value cannot be changed at any depth", () => {
  const value = freeze({ list: [{ n: 1 }], set: new Set([[1]]), map: new Map([[1, { n: 1 }]]) });
  const changes = [
    () => value.list.push(2),
    () => value.list[0].n++,
    () => value.set.add(2),
    () => [...value.set][0].pop(),
    () => value.map.clear(),
    () => value.map.get(1).n++,
  ];
  for (const change of changes) expect(change).toThrow(TypeError);
});

test.each([[() => 1], [new Date(0)], [{ inner: new (class Box {})() }]])("%o is not plain data", (value) => {
  expect(() => freeze(value)).toThrow("not plain data");
});

test("the hash that corpus entries store stays as it is", () => {
  expect(hashText("done[1][7].write(3)")).toMatchInlineSnapshot(`-1663770730`);
});

test("the first draws of consecutive runs are spread evenly", () => {
  const counts = new Array(16).fill(0);
  for (let index = 0; index < 16_000; index++) {
    const random = randomFor(1, index);
    counts[4 * random.int(4) + random.int(4)]++;
  }
  // Each count has a standard deviation of 31.
  expect(Math.max(...counts.map((count) => Math.abs(count - 1000)))).toBeLessThan(130);
});
