// What a user is told of a broken plug-in.

import { describe, expect, test } from "vitest";
import { loadPlugin } from "../compile/load.ts";
import * as schedfuzz from "../index.ts";
import { campaign, explore, UsageError } from "../index.ts";
import { checkAdversary } from "../model/adversary.ts";
import { checkAlgorithm } from "../model/algorithm.ts";
import { command, project } from "./project.testing.ts";

/** `top` is line 2, the process reads on line 4, `body` begins on line 5, and `claims` follows it by two lines. */
const source = (body: string, { top = "", head = "*process", claims = "", more = "" } = {}) =>
  `import assert from "node:assert"; import { atEnd, defineAlgorithm } from "schedfuzz";
${top}
export default defineAlgorithm({ name: "mine", ${more} memory: (s) => ({ x: s.register(0), own: s.registers(0, { singleWriter: true }) }),
${head}({ x, own }, me) { const seen = ${head.includes("*") ? "yield*" : "await"} x.read();
${body}
},
claims: [${claims}] });`;

const SUB = { top: "function* sub(x) { yield* x.write(1); }" };
const ONE = { params: { procs: 1 } };

function loaded(text: string, seconds?: number) {
  project({ "mine.ts": text });
  return loadPlugin("./mine.ts", checkAlgorithm, schedfuzz, seconds);
}

async function refusalOf(search: Promise<unknown>): Promise<string> {
  const error = await search.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  return (error as Error).message;
}

describe("a file that does not load", () => {
  test.each([
    ["a throw", '\nthrow new Error("boom");', "at mine.ts:2: it throws Error: boom."],
    ["a syntax error", source("const = 1;"), "syntax error at mine.ts:5: "],
    ["an await in a generator", source("await x.read();"), "syntax error at mine.ts:5: "],
    ["no default export", source("").replace("export default", "export const mine ="), "it has no default export."],
    ["another default export", "export default 3;", "An algorithm is defineAlgorithm("],
    ["a missing import", 'import "./gone.ts";', 'at mine.ts:1: it imports "./gone.ts", which is not found.'],
    ["a misspelt import", 'import { atend } from "schedfuzz";\natend();', 'no export "atend". Did you mean "atEnd"?'],
    ["process.exit", "process.exit(0);", "at mine.ts:1: it calls process.exit."],
    ["a claim that is not called", source("", { claims: "atEnd" }), "each of `claims` must be made by a call"],
    ["a misspelt key", source("", { more: "parms: {}," }), 'the algorithm mine: "parms". Did you mean "params"?'],
    ["a misspelt limit", source("", { more: "params: { procs: { mni: 3 } }," }), 'the parameter procs: "mni"'],
    ["a variant of no claim", source("", { more: 'variants: { v: { violates: "c" } },' }), "the variant v must name"],
  ])("%s", async (_, text, message) => {
    expect(await refusalOf(loaded(text))).toMatch(/^Cannot load \.\/mine\.ts: [^\n]+$/);
    expect(await refusalOf(loadPlugin("./mine.ts", checkAlgorithm, schedfuzz))).toContain(message);
  });

  test("an endless top level", async () => {
    expect(await refusalOf(loaded("for (;;);", 0.2))).toContain("its top level ran for 0.2 s");
  });
});

describe("a process that breaks a rule", () => {
  const AT = "p0 is broken after its step 1, at mine.ts:5: ";
  const IDLE = `${AT}it calls a subroutine but never runs it.`;
  const CALLBACK = `${AT}it gives a generator to a method that never runs it.`;
  const MUTATES = "p0 is broken after its step 2, at mine.ts:6: it mutates a value that is shared.";
  const ASYNC = "p0 is broken before its first step: `process` is an async function.";

  test.each([
    ["yield for yield*", source("yield x.write(1);"), `${AT}it yields x.write(1) with a bare \`yield\`.`],
    ["a yielded subroutine", source("yield sub(x);", SUB), "at mine.ts:2: it yields a subroutine with a bare `yield`."],
    ["a yielded value", source("yield 1;"), "p0 is broken after its step 1: it yields a plain value"],
    ["a last operation never yielded", source("x.write(1);"), `${AT}it makes x.write(1) but never yields it.`],
    ["a read never yielded", source("const v = x.read();\nyield* x.write(1);"), `${AT}it makes x.read() but never`],
    ["a subroutine never run", source("sub(x);", SUB), IDLE],
    ["a subroutine as a condition", source("const won = sub(x); if (won) return;", SUB), IDLE],
    ["a subroutine in forEach", source("[1].forEach(() => sub(x));", SUB), IDLE],
    ["a subroutine that a callback returns", source("[1].forEach(() => { return sub(x); });", SUB), IDLE],
    ["a subroutine that another returns", source("yield* (function* () { return sub(x); })();", SUB), IDLE],
    ["a subroutine in a dropped Array.from", source("Array.from([1], () => sub(x));", SUB), IDLE],
    ["a subroutine in the head of a loop", source("for (let i = 0; i < 1; sub(x), i++);", SUB), IDLE],
    ["a generator as a callback", source("[1].forEach(function* () { yield* x.write(1); });"), CALLBACK],
    ["a subroutine as a callback", source("return [x].every(sub);", SUB), CALLBACK],
    ["a subroutine for a Set", source("new Set([x]).forEach(sub);", SUB), CALLBACK],
    ["a subroutine in a dropped map", source("[1].map(() => sub(x));", SUB), IDLE],
    ["a subroutine in every", source("return [1].every(() => sub(x));", SUB), IDLE],
    ["an async process", source("", { head: "async process" }), ASYNC],
    ["an async generator", source("", { head: "async *process" }), ASYNC],
    ["an async subroutine", source("f();", { top: "async function f() {}" }), `${AT}it calls an async subroutine.`],
    ["a misspelt method", source("yield* x.wirte(1);"), `${AT}\`yield*\` is given neither an operation nor`],
    ["a look without a step", source("return x.value;"), `${AT}it looks at x.value, which is no step.`],
    [
      "a write to another's register",
      source("yield* own.at(1).write(1);"),
      `${AT}it writes own[1], a single-writer register that belongs to p1.`,
    ],
    ["a stored array mutated", source("const a = [1]; yield* x.write(a);\na.push(2);"), MUTATES],
    ["a nested object mutated", source("const a = { b: {} }; yield* x.write(a);\na.b.c = 1;"), MUTATES],
    ["a stored set mutated", source("const a = new Set(); yield* x.write(a);\na.add(2);"), MUTATES],
    ["Math.random", source("if (Math.random() > 2) return;"), `${AT}it calls Math.random`],
    [
      "a claim that throws",
      source("", { claims: 'atEnd("c", ({ memory }) => memory.y.value)' }),
      "The plug-in threw after step 1 of a run, at mine.ts:7: ",
    ],
  ])("%s", async (_, text, message) => {
    const algorithm = await loaded(text);
    expect(await refusalOf(campaign(algorithm, { ...ONE, runs: 1 }))).toContain(message);
    expect(await refusalOf(explore(algorithm, ONE))).toContain(message);
  });

  test("state kept between runs, with the first difference", async () => {
    const algorithm = await loaded(source("yield* x.write(runs++);", { top: "let runs = 0;" }));
    expect(await refusalOf(campaign(algorithm, { ...ONE, runs: 1 }))).toContain(
      "p0 is nondeterministic at step 2, at mine.ts:5: under the same schedule it did x.write(0), ending once and x.write(1), ending the next time.",
    );
    expect(await refusalOf(explore(algorithm, ONE))).toMatch(/^p0 does x.write\(\d+\) at step 2, at mine.ts:5, when/);
  });

  test("a local loop that never yields", async () => {
    const algorithm = await loaded(source("while (seen === 0);"));
    expect(await refusalOf(campaign(algorithm, { ...ONE, runs: 1, watchdog: 0.5 }))).toContain(
      "p0 is broken after its step 1, at mine.ts:4: it then ran for 0.5 s without taking a step",
    );
  });

  test("the command prints one line and exits with 2", async () => {
    project({ "mine.ts": source("x.write(1);") });
    expect(await command("--algo ./mine.ts --procs 1 --workers 1")).toMatchObject({
      code: 2,
      stdout: "",
      stderr: `fuzz: ${AT}it makes x.write(1) but never yields it. Put \`yield*\` before it, where it is made.\n`,
    });
  });
});

test("generators that are run, however indirectly, are left alone", async () => {
  const body = `const a = count(); a.next(); while (!a.next().done);
    const [first] = count(); const b = count(); const alias = b; [...alias];
    for (const steps of [1].map(() => sub(x))) yield* steps;
    const chosen = seen ? sub(x) : sub(x); yield* chosen;
    const later = yield* (function* () { return sub(x); })(); yield* later; return first;`;
  const algorithm = await loaded(source(body, { top: `${SUB.top} function* count() { yield 7; }` }));
  expect(await explore(algorithm, ONE)).toMatchObject({ verdict: "pass", longestRun: 4, outputs: [[7]] });
});

test.each([
  ["a throw", 'if (seen === 1) throw new RangeError("late");', "RangeError: late"],
  ["assert", "assert(seen === 0);", "AssertionError: (the assertion is false|false == true)"],
  ["assert.strictEqual", "assert.strictEqual(seen, 0);", "AssertionError: .* 1 !== 0"],
  ["console.assert", 'console.assert(seen === 0, "late");', "AssertionError: late"],
])("%s under some schedule is a violation, and is minimized", async (_, line, thrown) => {
  const algorithm = await loaded(source(`${line}\nfor (let i = 0; i < 9; i++) yield* x.write(1);`));
  const { verdict, findings } = await campaign(algorithm, { params: { procs: 3 }, seed: 1, runs: 20 });
  expect([verdict, findings]).toMatchObject(["violated", [{ claim: "no-throw", steps: 3 }]]);
  expect(findings[0].message).toMatch(new RegExp(`^p\\d threw ${thrown} \\(mine\\.ts:5\\)$`));
});

test.each([
  ["picks nobody", "return { next: () => 7 };", "The adversary evil is broken at step 1: `next` gave 7"],
  ["crashes too many", "return { next: () => crash(0) };", "it asks for a crash, but no crash is left"],
  ["has no strategy", "", "In the adversary evil, `start` must return { next() { … } }."],
  ["throws", "return { next: () => run.nope() };", "The plug-in threw, at evil.ts:3: "],
  ["calls Math.random", "Math.random();", "at evil.ts:3: it calls Math.random"],
  ["changes memory", "run.memory.x.value = 1;", "at evil.ts:3: x.value is assigned to."],
])("an adversary that %s", async (_, body, message) => {
  const evil = `import { crash, defineAdversary } from "schedfuzz";
    export default defineAdversary({ name: "evil", start(run) {
    ${body} } });`;
  project({ "mine.ts": source(""), "evil.ts": evil });
  const adversary = await loadPlugin("./evil.ts", checkAdversary, schedfuzz);
  const algorithm = await loadPlugin("./mine.ts", checkAlgorithm, schedfuzz);
  expect(await refusalOf(campaign(algorithm, { ...ONE, adversary, runs: 1 }))).toContain(message);
});
