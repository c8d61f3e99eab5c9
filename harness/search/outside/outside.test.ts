import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../../cli/cli.testing.ts";
import * as api from "../../index.ts";
import { atEnd, campaign, defineAlgorithm, explore, monitor, total } from "../../index.ts";

const QUICK = { shrinkSeconds: 0.01 };
const SAMPLED = { ...QUICK, params: { procs: 2 }, runs: 60, seed: 1 };

/** With `isRacy`, both can win. Only what the parts keep outside the model knows of that. */
function election({ reset, win, count }, isRacy = true, padding = 0) {
  return defineAlgorithm({
    name: "election",
    params: { crashes: { default: 0 } },
    memory(shared) {
      reset?.();
      return { taken: shared.testAndSet(), other: shared.register(0) };
    },
    *process({ taken, other }, me) {
      for (let i = 0; i < padding; i++) yield* other.write(me.id);
      if (isRacy ? yield* taken.read() : yield* taken.testAndSet()) return;
      yield* taken.write(true);
      win(me.id);
    },
    claims: [atEnd("one-winner", () => count() <= 1)],
  });
}

class Tally {
  #count = 0;
  clear() {
    this.#count = 0;
  }
  bump() {
    this.#count++;
  }
  get count() {
    return this.#count;
  }
}

const append = (list, item) => list.push(item);

const KEEPERS = {
  "a variable"() {
    let wins = 0;
    return {
      reset: () => (wins = 0),
      win() {
        wins += 1;
      },
      count: () => wins,
    };
  },
  "a list that is made anew"() {
    let list = [];
    return {
      reset: () => (list = []),
      win(id) {
        list.push(id);
      },
      count: () => list.length,
    };
  },
  "a field"() {
    const stats = { inner: { wins: 0 } };
    return {
      reset: () => (stats.inner.wins = 0),
      win() {
        stats.inner.wins++;
      },
      count: () => stats.inner.wins,
    };
  },
  "a list that a helper changes"() {
    const state = { list: [] };
    const alias = state.list;
    return { reset: () => alias.splice(0), win: (id) => append(state.list, id), count: () => alias.length };
  },
  "a typed array"() {
    const won = new Uint8Array(2);
    return {
      reset: () => won.fill(0),
      win(id) {
        won[id] = 1;
      },
      count: () => won[0] + won[1],
    };
  },
  "a private field"() {
    const tally = new Tally();
    return { reset: () => tally.clear(), win: () => tally.bump(), count: () => tally.count };
  },
  "a WeakMap"() {
    const wins = new WeakMap();
    return {
      reset: () => wins.set(Tally, 0),
      win: () => wins.set(Tally, wins.get(Tally) + 1),
      count: () => wins.get(Tally),
    };
  },
  "a global"() {
    return {
      reset: () => (globalThis.electionWins = 0),
      win() {
        globalThis.electionWins++;
      },
      count: () => globalThis.electionWins,
    };
  },
};

describe.each(Object.entries(KEEPERS))("wins that are kept in %s", (_, keeper) => {
  test("get the right verdicts", async () => {
    const [racy, safe] = [await explore(election(keeper()), QUICK), await explore(election(keeper(), false), QUICK)];
    expect([racy.verdict, racy.findings[0].steps, safe.verdict]).toEqual(["violated", 4, "pass"]);
    expect((await campaign(election(keeper(), false), SAMPLED)).verdict).toBe("pass");
  });

  test("never pass if the runs are too many", async () => {
    const { verdict, notes } = await explore(election(keeper(), false, 12), { ...QUICK, maxStates: 2000 });
    expect([verdict, notes.join()]).toEqual(["inconclusive", expect.stringMatching(/outside\.test\.ts:\d+.*ghost/)]);
  });
});

test("state that outlives a run is refused, and is no false alarm", async () => {
  const leaky = () => election({ ...KEEPERS["a variable"](), reset: undefined }, false);
  await expect(campaign(leaky(), SAMPLED)).rejects.toThrow(/`wins` .* outlives a run/);
  await expect(explore(leaky(), QUICK)).rejects.toThrow("outlives a run");
});

test.each(
  Object.entries({
    "a counter that nothing reads"() {
      const config = { limit: 1, wins: 0, most: 0 };
      let calls = 0;
      const win = (id) => {
        config.wins++;
        calls = calls + 1;
        if (id > config.most) config.most = id;
      };
      return { reset: () => (calls = 0), win, count: () => config.limit };
    },
    "a memo cache"() {
      const cache = new Map();
      const square = (n) => {
        if (!cache.has(n)) cache.set(n, n * n);
        return cache.get(n);
      };
      return { win: square, count: () => square(1) };
    },
    "a table that is built on first use"() {
      let table = null;
      const look = (n) => {
        table ??= [0, 1];
        return table[n];
      };
      return { win: look, count: () => look(1) };
    },
  }),
)("%s does no harm, however many the runs are", async (_, keeper) => {
  expect(await explore(election(keeper(), false, 12), QUICK)).toMatchObject({
    verdict: "pass",
    complete: true,
    notes: [],
  });
});

const twoSteps = (memory, process, claims) =>
  defineAlgorithm({ name: "a", params: { crashes: { default: 0 } }, memory, process, claims });

test("a transition that keeps state in a closure is followed", async () => {
  const memory = (shared) => {
    const callers = [];
    return { door: shared.object(0, { knock: (state, _, p) => ({ state, response: append(callers, p) }) }) };
  };
  const claim = atEnd("first", ({ outputs }) => outputs[0] === 1);
  const result = await explore(
    twoSteps(
      memory,
      function* ({ door }) {
        return yield* door.knock();
      },
      [claim],
    ),
    QUICK,
  );
  expect([result.outcomes, result.findings[0].schedule]).toEqual([2, "p1 p0"]);
});

test("a campaign keeps a violation that comes of a transition's look at another object", async () => {
  const memory = (shared) => {
    const open = shared.register(true);
    return { open, door: shared.object(0, { knock: (state) => ({ state, response: open.value }) }) };
  };
  function* process({ open, door }, me) {
    return yield* me.id === 0 ? door.knock() : open.write(false);
  }
  const algorithm = twoSteps(memory, process, [atEnd("admitted", ({ outputs }) => outputs[0])]);
  const { findings } = await campaign(algorithm, { ...SAMPLED, shrinkSeconds: 0.1 });
  expect(findings).toMatchObject([{ claim: "admitted", schedule: "p1 p0" }]);
});

test("an oracle that remembers outside its ghost is followed", async () => {
  let order = "";
  const claim = monitor("never-1010", {
    ghost(ghost) {
      order = "";
      return ghost.cell(0);
    },
    onStep({ process }, judge) {
      order += process;
      if (order === "1010") judge.fail(order);
    },
  });
  const process = function* ({ x }) {
    yield* x.read();
    yield* x.read();
  };
  const { findings } = await explore(
    twoSteps((shared) => ({ x: shared.register(0) }), process, [claim]),
    QUICK,
  );
  expect(findings[0].schedule).toBe("p1 p0 p1 p0");
});

test("a cost may look at another object, and is merged as usual while that one never changes", async () => {
  const pricing = (price) => {
    const process = function* ({ x, rate }, me) {
      yield* me.id === 0 ? x.write(rate) : rate.write(price);
    };
    const cost = ({ operation }) => operation.argument?.value ?? 0;
    return twoSteps((shared) => ({ x: shared.register(0), rate: shared.register(1) }), process, [
      total("paid", { cost, atMost: () => 9 }),
    ]);
  };
  expect((await explore(pricing(5), QUICK)).claims[0].worst).toBe(5);
  expect(await explore(pricing(1), QUICK)).toMatchObject({ claims: [{ worst: 1 }], captured: "all" });
});

describe("identity", () => {
  const alone = (initial, body) =>
    twoSteps((shared) => ({ slot: shared.compareAndSwap(initial) }), body, [
      atEnd("first", ({ outputs }) => outputs[0] !== "no"),
    ]);
  const [A, B] = [{ kind: "marker" }, { kind: "marker" }];

  test.each([
    [
      "two reads",
      function* ({ slot }) {
        const first = yield* slot.read();
        return first === (yield* slot.read());
      },
    ],
    [
      "a list of markers",
      function* ({ slot }) {
        return [A].includes(yield* slot.read());
      },
    ],
    [
      "equal markers",
      function* ({ slot }) {
        return yield* slot.compareAndSwap(B, 1);
      },
    ],
    [
      "tokens",
      function* ({ slot }) {
        yield* slot.write({});
        return yield* slot.compareAndSwap({}, 1);
      },
    ],
  ])("is warned of with %s", async (_, body) => {
    for (const { notes } of [await explore(alone(A, body), QUICK), await campaign(alone(A, body), SAMPLED)])
      expect(notes.join()).toContain("identity");
  });

  test("an ABA that only `===` can see is found", async () => {
    const body = function* ({ slot }, me) {
      if (me.id === 1) return yield* slot.write([0]);
      const first = yield* slot.read();
      return first === (yield* slot.read()) ? "yes" : "no";
    };
    expect((await explore(alone([0], body), QUICK)).findings[0].schedule).toBe("p0 p1 p0");
  });

  test("symbols are unique markers, and a swap by content needs no warning", async () => {
    const [EMPTY, CLOSED] = [Symbol("marker"), Symbol("marker")];
    const body = function* ({ slot }) {
      return [yield* slot.compareAndSwap([EMPTY], 1), yield* slot.compareAndSwap([CLOSED], [CLOSED])];
    };
    const both = [false, true];
    expect(await explore(alone([CLOSED], body), QUICK)).toMatchObject({ outputs: [[both, both]], notes: [] });
  });
});

describe("a write to a stored value in a sloppy file", () => {
  function sloppy(line, transition = "") {
    const file = join(scratch(), "sloppy.cjs");
    writeFileSync(
      file,
      `const START = { n: 0 };
      module.exports = ({ defineAlgorithm, atEnd }) => defineAlgorithm({ name: "sloppy",
        memory: (shared) => ({ x: shared.register(START), plain: [0], o: shared.object({ n: 0 }, { go(state) { ${transition}; return { state, response: 0 }; } }) }),
        *process({ x, o, plain }, me) { const seen = yield* x.read(); const own = { ...seen }; own.n++; yield* x.write(own); yield* o.go();
          ${line} },
        claims: [atEnd("fine", () => true)] });`,
    );
    return createRequire(import.meta.url)(file)(api);
  }

  test.each([
    ["seen.n++", "", 5],
    ["own.extra = 1", "", 5],
    ["plain[0] = 1", "", 5],
    ["if ((yield* me.coin(40)) === 7) own.n = 9", "", 5],
    ["", "state.n++", 3],
  ])("is refused: %s%s", async (line, transition, at) => {
    await expect(campaign(sloppy(line, transition), { ...SAMPLED, runs: 200 })).rejects.toThrow(
      new RegExp(`mutates.*sloppy.cjs:${at}`),
    );
    await expect(explore(sloppy(line, transition), QUICK)).rejects.toThrow("mutates");
  });

  test("and a write to a copy is not", async () => {
    expect((await campaign(sloppy(""), SAMPLED)).verdict).toBe("pass");
  });
});
