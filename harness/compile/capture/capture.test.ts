import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT, scratch } from "../../cli/cli.testing.ts";
import { command, project } from "../../cli/project.testing.ts";
import { THOROUGH } from "../../effort.testing.ts";
import { atEnd, campaign, defineAdversary, defineAlgorithm, explore, invariant, waitFree } from "../../index.ts";

/** p1 raises a flag, and p0 spins on it inside `wait`. */
const waiting = (wait, claims = []) =>
  defineAlgorithm({
    name: "waiting",
    params: { crashes: { default: 0 } },
    memory: (shared) => ({ flag: shared.register(false) }),
    *process({ flag }, me) {
      return yield* me.id === 0 ? wait(flag, me) : flag.write(true);
    },
    claims,
  });

const SOURCE = readFileSync(import.meta.filename, "utf8").split("\n");
const lineOf = (mark) => `capture.test.ts:${1 + SOURCE.findIndex((line) => line.endsWith(`// ${mark}`))}`;

function* spin(flag) {
  while (!(yield* flag.read()));
}

class Lock {
  tries = [0];
  *acquire(flag) {
    while (!(yield* flag.read())) this.tries[0] = 1;
  }
}

class Secretive {
  #seen = false;
  see() {
    this.#seen = !this.#seen;
  }
}

const TABLE = { spin, bound: spin.bind(null) };

describe("a spin loop has few states", () => {
  test.each([
    ["in a subroutine", spin],
    ["in a method", (flag) => new Lock().acquire(flag)],
    ["behind a table", (flag) => TABLE.spin(flag)],
    ["behind bind", (flag) => TABLE.bound(flag)],
    ["behind call", (flag) => spin.call(null, flag)],
    [
      "beside counters that are only raised",
      function* (flag) {
        let _waited = 0;
        for (let _tries = 0; !(yield* flag.read()); _tries++) _waited += 2;
      },
    ],
    [
      "as a recursion",
      function* again(flag) {
        return (yield* flag.read()) || (yield* again(flag));
      },
    ],
    [
      "as a recursion with no result",
      function* again(flag) {
        if (!(yield* flag.read())) yield* again(flag);
      },
    ],
    ["inside an operation", (flag, me) => me.operation("wait", spin(flag))],
    [
      "beside a counter that nothing reads again",
      function* (flag) {
        for (let laps = 0, seen = false; !seen; laps = 0) seen = (yield* flag.read()) || laps++ < 0;
      },
    ],
    [
      "with typed arrays, dates, maps and methods of `me` in its variables",
      function* (flag, { progress }) {
        const held = [new Uint8Array(2), new Date(0), new Map([[1, /a/g]]), Math.max];
        yield* spin(flag);
        progress();
        return held.length;
      },
    ],
    [
      "in a loop over a Set that it changes",
      function* (flag) {
        const left = new Set([1]);
        for (const item of left) if (!(yield* flag.read()) && left.delete(item)) left.add(item);
      },
    ],
  ])("%s", async (_, wait) => {
    const { verdict, captured, states } = await explore(waiting(wait));
    expect([verdict, captured, states < 10]).toEqual(["pass", "all", true]);
  });
});

test("a counter is state if it is read in the end, or if raising it can be noticed", async () => {
  function* read(flag, me) {
    let count = 0;
    if (yield* me.coin()) count++;
    yield* spin(flag);
    count++;
    return count;
  }
  function* noticed(flag, me) {
    const seen = [];
    let _count = (yield* me.coin()) ? { valueOf: () => seen.push(1) } : 0;
    yield* spin(flag);
    _count++;
    return seen;
  }
  for (const wait of [read, noticed]) expect((await explore(waiting(wait))).outcomes).toBe(2);
});

describe("a recursion", () => {
  function* again(flag) {
    return (yield* flag.read()) || (yield* again(flag));
  }
  function* counting(flag) {
    return (yield* flag.read()) ? 0 : 1 + (yield* counting(flag));
  }
  const unfair = defineAdversary({ name: "unfair", start: () => ({ next: () => 0 }) });

  test("that retries is a proved livelock, and no overflow", async () => {
    const { findings } = await explore(waiting(again, [waitFree()]));
    expect(findings).toMatchObject([{ claim: "wait-free", cycle: 1 }]);
  });

  test("that retries passes a campaign", async () => {
    expect((await campaign(waiting(again), { seed: 1, runs: 50 })).verdict).toBe("pass");
  });

  test("keeps apart a result that is returned and one that is dropped", async () => {
    function* either(flag, me) {
      if (yield* me.coin()) return yield* again(flag);
      yield* again(flag);
    }
    expect((await explore(waiting(either))).outcomes).toBe(2);
  });

  test("keeps a caller that has more to do", async () => {
    function* either(flag, me, seen = []) {
      const side = yield* me.coin();
      for (const _ of { [Symbol.iterator]: () => ({ next: () => ({}), return: () => ({ n: seen.push(side) }) }) })
        return yield* again(flag);
    }
    function* wait(flag, me) {
      const seen = [];
      yield* either(flag, me, seen);
      return seen;
    }
    expect((await explore(waiting(wait))).outcomes).toBe(2);
  });

  test.runIf(THOROUGH)("that outgrows the stack is refused, and is no violation", async () => {
    const options = { adversary: unfair, runs: 1, maxSteps: 1e5 };
    await expect(campaign(waiting(counting), options)).rejects.toThrow(
      /capture.test.ts:\d+: its subroutines are nested/,
    );
  });
});

let laps = 0;
const log = [];
const marks = new WeakSet();

describe("what cannot be captured is told apart by its history, and its line is named", () => {
  test.each([
    [
      "iterator",
      "`letters` holds a native iterator",
      function* (flag) {
        const letters = "ab".matchAll(/./g);
        while (!(yield* flag.read())); // iterator
        letters.next();
      },
    ],
    [
      "private",
      "`box` holds an instance of Secretive, which has private fields",
      function* (flag) {
        const box = new Secretive();
        while (!(yield* flag.read())) box.see(); // private
      },
    ],
    [
      "proxy",
      "`hidden` holds a Proxy",
      function* (flag) {
        const hidden = new Proxy({}, {});
        while (!(yield* flag.read())) hidden.x = 1; // proxy
      },
    ],
    [
      "variable",
      "it reads `laps`, which lives outside it",
      function* (flag) {
        while (!(yield* flag.read())) laps = Math.min(1, laps); // variable
      },
    ],
    [
      "list",
      "it changes `log`, which lives outside it",
      function* (flag) {
        while (!(yield* flag.read())) log.push(0); // list
      },
    ],
    [
      "weak",
      "it uses `marks`, which holds a WeakMap or WeakSet",
      function* (flag) {
        while (!(yield* flag.read())) marks.has(flag); // weak
      },
    ],
  ])("%s", async (mark, reason, wait) => {
    const { verdict, notes } = await explore(waiting(wait), { maxSteps: 50 });
    expect(verdict).toBe("inconclusive");
    expect(notes.join("\n")).toContain(`${lineOf(mark)}, since ${reason}`);
  });

  test("a campaign names it too", async () => {
    function* wait(flag) {
      const box = new Secretive();
      while (!(yield* flag.read())) box.see(); // sampled
    }
    const adversary = { name: "unfair", start: () => ({ next: () => 0 }) };
    const { notes } = await campaign(waiting(wait), { params: { procs: 2 }, adversary, runs: 1, maxSteps: 2000 });
    expect(notes.join("\n")).toContain(`${lineOf("sampled")}, since \`box\` holds`);
  });

  test("a generator from a package", async () => {
    project({
      "node_modules/spins/index.js": "exports.spin = function* (flag) { while (!(yield* flag.read())); };",
      "mine.ts": `import { defineAlgorithm } from "schedfuzz";
        import { spin } from "spins";
        export default defineAlgorithm({ name: "mine", memory: (shared) => ({ flag: shared.register(false) }), claims: [],
          *process({ flag }) {
            yield* spin(flag);
          } });`,
    });
    const { code, stdout } = await command("explore --algo ./mine.ts --max-steps 50 --no-report");
    expect([code, stdout]).toEqual([3, expect.stringContaining("at mine.ts:5, since it holds a generator")]);
  });
});

test("a variable around the process has its present value in each search", async () => {
  let answer = 1;
  function* wait(flag) {
    yield* spin(flag);
    return answer;
  }
  const algorithm = waiting(wait, [atEnd("one", ({ outputs }) => outputs[0] === 1)]);
  expect((await explore(algorithm)).verdict).toBe("pass");
  answer = 2;
  expect((await explore(algorithm)).verdict).toBe("violated");
});

test("a process that is back at its start still counts as a participant", async () => {
  const algorithm = defineAlgorithm({
    name: "round",
    params: { procs: { default: 1 } },
    memory: (shared) => ({ x: shared.register(0) }),
    *process({ x }) {
      for (;;) for (const value of [1, 0]) yield* x.write(value);
    },
    claims: [invariant("busy", ({ participants, memory }) => participants.length === 0 || memory.x.value === 1)],
  });
  expect((await explore(algorithm)).findings).toMatchObject([{ claim: "busy", steps: 2 }]);
});

test("an error in the condition of an until keeps its line", async () => {
  function* wait(flag) {
    yield* spin(flag);
    yield* flag.until((value) => value.no.such); // condition
  }
  await expect(explore(waiting(wait))).rejects.toThrow(lineOf("condition"));
});

test.runIf(THOROUGH)("it needs no set-up under node:test", () => {
  const folder = scratch();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/schedfuzz"));
  writeFileSync(join(folder, "peterson.mjs"), readFileSync(join(ROOT, "harness/cli/fixtures/as-printed/peterson.ts")));
  writeFileSync(
    join(folder, "lock.test.mjs"),
    `import { test } from "node:test";
     import { assertPass, campaign, explore } from "schedfuzz";
     import peterson from "./peterson.mjs";
     test("explored", async () => assertPass(await explore(peterson)));
     test("sampled", async () => assertPass(await campaign(peterson, { seed: 1, runs: 10 })));`,
  );
  const printed = execFileSync(process.execPath, ["--test", "--test-reporter=tap", "lock.test.mjs"], {
    cwd: folder,
    encoding: "utf8",
  });
  expect(printed).toMatch(/^# pass 2\n# fail 0$/m);
});
