import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { defineAlgorithm } from "../../index.ts";
import { Instance } from "../instance.ts";
import { finish } from "../task.ts";
import { localText } from "./local-text.ts";
import { traceOf } from "./trace.ts";

const algorithmOf = (process) =>
  defineAlgorithm({ name: "code", memory: (shared) => ({ x: shared.register(7) }), process, claims: [] });
const traced = (process, schedule, most?) =>
  finish(traceOf(new Instance(algorithmOf(process)), { schedule, claim: "" }, most, true));

/** Each frame as the comment on its line, and its variables. */
const told = ({ frames }) =>
  frames.map(({ file, line, locals }) => [
    readFileSync(file, "utf8").split("\n")[line - 1].split("// ")[1],
    locals && Object.fromEntries(locals),
  ]);

function* descend(x, depth) {
  if (depth === 0) return yield* x.read(); // bottom
  return depth + (yield* descend(x, depth - 1)); // deeper
}

describe("the code of a trace", () => {
  it("follows subroutines, and gives each value as it was then, without `me` and memory", () => {
    const { code } = traced(function* (memory, me) {
      const seen = [];
      const context = { memory, me, round: 1 };
      seen.push(yield* me.operation("sum", descend(memory.x, 1))); // call
      yield* context.memory.x.write(me.id); // write
      return seen;
    }, "p0*2");
    const own = code.pauses.filter(({ process }) => process === 0);
    expect(own.map(told)).toEqual([
      [
        ["call", { seen: "[]", context: "{round:1}" }],
        ["deeper", {}],
        ["bottom", {}],
      ],
      [["write", { seen: "[8]" }]],
      [],
    ]);
    expect(own.map(({ state }) => state)).toEqual(["ready", "ready", "ended"]);
  });

  it("reaches the process itself from a recursion deeper than a stack is kept", () => {
    const { code } = traced(function* ({ x }) {
      yield* descend(x, 40); // top
    }, "p0");
    expect(told(code.pauses[0]).map(([line]) => line)).toEqual(["top", ...Array(40).fill("deeper"), "bottom"]);
  });

  it("has lines where nothing can be captured", () => {
    const outside = new WeakMap();
    const { code } = traced(function* ({ x }) {
      outside.has(x);
      yield* descend(x, 0); // top
    }, "p0");
    expect(code.hasLocals).toBe(false);
    expect(told(code.pauses[0])).toEqual([
      ["top", undefined],
      ["bottom", undefined],
    ]);
  });

  it("knows a process that last stepped deep in the part that is left out", () => {
    const { code, entries } = traced(
      function* ({ x }) {
        for (let i = 0; ; i++) yield* x.write(i); // loop
      },
      "p0*10 p1*3 p0*500 p1",
      8,
    );
    const opening = code.pauses.findLast(({ process, isOpening }) => process === 1 && isOpening);
    expect(told(opening)).toEqual([["loop", { i: "3" }]]);
    expect(entries.at(-1).site).toMatch(/code\.test\.ts:\d+$/);
  });
});

describe("a variable as text", () => {
  it("names classes and cycles, and runs none of the user's code", () => {
    const trap = () => {
      throw new Error("it ran");
    };
    class Node {
      next = this;
      items = new Map([["a", new Set([1n])]]);
      toString = trap;
    }
    const value = [new Node(), Object.defineProperty({}, "lazy", { get: trap, enumerable: true })];
    expect(localText([...value, new Proxy({}, { ownKeys: trap, get: trap, getPrototypeOf: trap })])).toBe(
      '[Node{next:(cycle),items:Map{"a":Set{1n}}},{lazy:(getter)},(proxy)]',
    );
    expect(localText([Symbol("s"), new RangeError("no"), descend(0, 0), Object.create(null)])).toBe(
      '[Symbol(s),RangeError("no"),(generator),{}]',
    );
  });

  it("is short, however large or deep the value", () => {
    expect(localText(new Array(2 ** 31))).toMatch(/^.{159}… \(2,147,483,648 in all\)$/);
    expect(localText("x".repeat(1e6))).toHaveLength(160);
    const deep = Array.from({ length: 1e5 }).reduce((next) => ({ next }), null);
    expect(localText(deep)).toBe("{next:{next:{next:{next:{…}}}}}");
  });
});
