// Random processes, as source text, that use every construct whose state must be captured. All their loops are bounded.
// Values stay from 0 to 2, so that many histories lead to equal states, and each process returns all that it holds.
import { randomFor } from "../../model/basics/random.ts";

/** Constructs that cannot be captured. A program with one must still get the right answer. */
const OPAQUE = [
  (g) =>
    `{ const it = "abc".matchAll(/./g); if (${g.test()}) it.next(); ${g.body()} ${g.name()} = it.next().value.index; }`,
  (g) => `{ const box = new Secret(${g.value()}); ${g.body()} ${g.name()} = box.reveal(); }`,
  (g) => `{ const made = new Maker(${g.value()}); ${g.body()} ${g.name()} = made.get(); }`,
  (g) => `${g.name()} = tag\`\${${g.value()}}-\${${g.step()}}\`;`,
  (g) => `${g.name()} = [${g.value()}]?.concat(${g.step()})[0];`,
];

const VALUES = [
  (g) => `(${g.value()} + ${g.value()}) % 3`,
  (g) => `${g.test()} ? ${g.value()} : ${g.value()}`,
  (g) => `${g.value()} && ${g.value()}`,
  (g) => `${g.value()} || ${g.value()}`,
  (g) => `${g.value()}, ${g.value()}`,
  (g) => `Math.max(${g.value()}, ${g.value()})`,
  (g) => `[${g.value()}, ${g.value()}, ${g.value()}][${g.value()}]`,
  (g) => `[...list, ${g.value()}].length % 3`,
  (g) => `({ p: ${g.value()}, ...record, q: ${g.value()} }).${g.pick(["p", "q", "u"])}`,
  (g) => `Number(\`\${${g.value()}}\${${g.value()}}\`) % 3`,
  (g) => `${g.name()} = ${g.value()}`,
  (g) => `(${g.name()} += ${g.value()}) % 3`,
  (g) => `new Pair(${g.value()}, ${g.value()}).sum()`,
  (g) => `(${g.test()} ? first : second)(${g.value()}, ${g.value()})`,
  (g) => `yield* helper(cells, ${g.value()})`,
  (g) => `(yield* ${g.pick(["relay", "guardedRelay"])}(cells, me, ${g.value()}, 2)) ?? 2`,
  (g) => `yield* inner(${g.value()})`,
  (g) => `yield* new Pair(${g.value()}, 1).read(cells)`,
  (g) => `yield* me.operation(${g.value()}, helper(cells, ${g.value()}))`,
  (g) => `yield* helper.bind(null, cells)(${g.value()})`,
  () => "record.u",
  () => "list.length % 3",
  () => "peek()",
];

const STATEMENTS = [
  (g) => `${g.name()} = ${g.value()};`,
  (g) => `yield* cells.at(${g.pick([0, 1])}).write(${g.value()} % 3);`,
  (g) => `if (${g.test()}) { ${g.body()} } else { ${g.body()} }`,
  (g) => `[${g.name()}, ${g.name()}] = [${g.value()}, ${g.value()}];`,
  (g) => `{ const { p, q = ${g.step()}, u } = { p: ${g.value()}, u: ${g.value()} }; ${g.name()} = (p + q + u) % 3; }`,
  (g) => `{ const [p, q = ${g.step()}, u] = [${g.value()}, undefined, ${g.value()}]; ${g.name()} = (p + q + u) % 3; }`,
  (g) => `{ let ${g.pick(["a", "b"])} = ${g.pick([0, 1, 2])}; ${g.body()} }`,
  (g) => `record.u = (record.u + ${g.value()}) % 3;`,
  (g) => `record[${g.test()} ? "u" : "v"] ^= ${g.value()} % 2;`,
  (g) => `list.push(${g.value()}); list.length = Math.min(list.length, 2);`,
  (g) => `{ const alias = ${g.test()} ? record : { ...record }; ${g.body()} alias.u = 2; }`,
  (g) => `{ const mark = ${g.test()} ? ONE : OTHER; ${g.body()} ${g.name()} = Number(mark === ONE); }`,
  (g) => `{ const zero = ${g.test()} ? 0 : -0; ${g.body()} ${g.name()} = Number(1 / zero > 0); }`,
  (g) =>
    `{ const one = counter(), two = counter(), add = one.add, get = (${g.test()} ? one : two).get; ${g.body()} add(); ${g.name()} = get(); }`,
  (g) => `{ const k = ${g.value()}; const late = () => (k + z) % 3; ${g.body()} const z = 1; ${g.name()} = late(); }`,
  (g) => `{ const sub = helper(cells, ${g.value()}); ${g.body()} ${g.name()} = yield* sub; }`,
  (g) => `{ const it = upTo(3); if (${g.test()}) it.next(); ${g.body()} ${g.name()} = it.next().value; }`,
  (g) => g.loop((body, i) => `for (let ${i} = 0; ${i} < 2; ${i}++) { later = () => ${i}; ${body} }`),
  (g) => g.loop((body, i) => `for (const ${i} of [${g.value()}, ${g.value()}]) { ${body} c = ${i}; }`),
  (g) => g.loop((body, i) => `for (const [${i}] of [1, 1].entries()) { ${body} c = ${i}; }`),
  (g) => g.loop((body, i) => `for (const ${i} of new Set([${g.value()}, 1])) { ${body} c = ${i}; }`),
  (g) => g.loop((body, i) => `for (const [${i}] of new Map([[${g.value()}, 0], [2, 0]])) { ${body} c = ${i}; }`),
  (g) =>
    g.loop((body, i) => `for (const ${i} in ${g.test()} ? { 0: 0, 1: 0 } : { 0: 0, 2: 0 }) { ${body} c = +${i}; }`),
  (g) => g.loop((body, i) => `for (const ${i} of upTo(${g.value()} % 3)) { ${body} c = ${i}; }`),
  (g) => g.loop((body, i) => `do { ${body} } while (laps.${i} = !laps.${i});`),
  (g) => `switch (${g.value()}) { case ${g.step()}: ${g.body()} case 1: ${g.body()} break; default: ${g.body()} }`,
  (g) => `try { ${g.body()} if (${g.test()}) throw ${g.value()}; ${g.body()} } catch (e) { ${g.body()} c = e; }`,
  (g) => `try { if (${g.test()}) throw new Error(${g.value()}); } catch (e) { ${g.step()}; c = +e.message; }`,
  (g) => `try { ${g.body()} ${g.jump()} } finally { ${g.step()}; ${g.body()} }`,
  (g) => `try { try { if (${g.test()}) throw ${g.value()}; } finally { ${g.step()}; } } catch (e) { c = e; }`,
  (g) => `{ let n = 0; if (${g.test()}) n++; ${g.body()} n += 1; ${g.body()} ${g.pick(["", "n = 1;", "c = n;"])} }`,
  (g) => g.jump(),
  (g) => `{ const k = ${g.value()}; yield* cells.at(0).until((seen) => seen !== k || me.id === 0); }`,
];

class Writer {
  labels = [];
  count = 0;

  constructor(random, statements, fuel, steps) {
    Object.assign(this, { random, statements, fuel, steps });
  }

  pick = (items) => this.random.pick(items);
  name = () => this.pick(["a", "b", "c"]);
  test = () => `${this.value()} % 2`;

  step() {
    this.steps--;
    return `(yield* ${this.pick(["cells.at(0).read()", "cells.at(1).read()", "me.coin()", "me.choose([0, 2])"])})`;
  }

  value() {
    if (this.fuel > 0 && this.random.chance(0.3)) {
      this.fuel--;
      return `(${this.pick(VALUES)(this)})`;
    }
    return this.steps > 0 && this.random.chance(0.5) ? this.step() : this.name();
  }

  body() {
    if (this.fuel-- > 0) return this.pick(this.statements)(this);
    return this.steps > -2 ? `${this.step()};` : "";
  }

  loop(make) {
    const [label, index] = [`loop${++this.count}`, `i${this.count}`];
    this.labels.push(label);
    const body = this.body();
    this.labels.pop();
    return `${label}: ${make(body, index)}`;
  }

  jump() {
    const jumps = this.labels.flatMap((label) => [`break ${label}`, `continue ${label}`]);
    return `if (${this.test()}) ${this.pick([...jumps, `return ${this.value()}`])};`;
  }
}

const OUTSIDE = `
  const ONE = {}, OTHER = {};
  const first = (x, y) => x, second = (x, y) => y, tag = (_, x, y) => (x + y) % 3;
  function* helper(cells, x) { return (x + (yield* cells.at(1).read())) % 3; }
  function* relay(cells, me, x, left) {
    if (left === 0) return (x + (yield* cells.at(0).read())) % 2;
    if (yield* me.coin()) yield* relay(cells, me, x, left - 1);
    else return x ? yield* relay(cells, me, 0, left - 1) : left < 0 || (yield* guardedRelay(cells, me, x, left - 1));
  }
  function* guardedRelay(cells, me, x, left) { try { return yield* relay(cells, me, 0, left); } finally { if (x) return x; } }
  function* upTo(n) { for (let i = 0; i < n; i++) yield i; }
  function counter() { let n = 0; return { add() { n++; }, get: () => n }; }
  class Pair {
    constructor(x, y) { this.x = x; this.y = y; }
    sum() { return (this.x + this.y) % 3; }
    *read(cells) { const seen = yield* cells.at(0).read(); return (seen + this.sum()) % 3; }
  }
  class Secret { #x; constructor(x) { this.#x = x; } reveal() { return this.#x; } }
  class Maker { constructor(x) { this.get = () => x; } }`;

/** The text of a function body that returns a process. */
export function programText(seed: number, { opaque = false, fuel = 4, steps = 4 } = {}): string {
  const random = randomFor(seed);
  const writer = new Writer(
    random,
    opaque ? [...STATEMENTS, ...OPAQUE, ...OPAQUE, ...OPAQUE] : STATEMENTS,
    fuel,
    steps,
  );
  const body = [writer.body(), writer.body(), writer.body()].join("\n");
  const kept = ["a", "b", "c", "record.u", "record.v", "list[0]", "later()"].filter(() => random.chance(0.6));
  return `"use strict"; ${OUTSIDE}
    return function* process({ cells }, me) {
      let a = 0, b = 1, c = me.id, later = () => 0;
      const record = { u: 0, v: 0 }, list = [], laps = {};
      ${random.chance(0.3) ? "const peek = () => c; function* inner(x) { c = x; return yield* helper(cells, b); }" : "const peek = () => 1; function* inner(x) { return x; }"}
      ${body}
      yield* cells.at(1).read();
      return [${kept}].join();
    };`;
}
