import { describe, expect, test } from "vitest";
import { atEnd, bound, defineAlgorithm, explore, monitor, reachable, total } from "../../index.ts";
import { Plan } from "../plan.ts";
import { runExplore } from "./explore.ts";

const claimOf = ({ claims }, id) => claims.find((claim) => claim.id === id);

const counter = (claims, checkpoints = false) =>
  defineAlgorithm({
    name: "counter",
    params: { rounds: { default: 3 } },
    memory: (shared) => ({ count: shared.register(0) }),
    *process({ count }, me) {
      for (let round = 0; round < me.params.rounds; round++) {
        if (checkpoints) me.checkpoint(() => round);
        yield* count.write((yield* count.read()) + 1);
      }
    },
    claims,
  });

const least = bound("least", { value: ({ memory }) => memory.count.value, atLeast: () => 2 });
const large = { params: { procs: 3, rounds: 8, crashes: 0 } };

test("it finds the exact worst value, 2 for any number of racing increments, and a witness", async () => {
  const result = await explore(counter([least, total("steps")]), { params: { rounds: 4, crashes: 0 } });
  expect(result).toMatchObject({ verdict: "pass", complete: true, longestRun: 16, checkpoints: "none" });
  expect(result.claims).toMatchObject([{ worst: 2, tight: true }, { worst: 16 }]);
  expect(result.findings).toMatchObject([{ kind: "witness", claim: "least", value: 2, steps: 16 }]);
  expect(result.missChance).toBeLessThan(1e-9);
});

test("progress does not fall back when the search for a shortest counterexample starts", async () => {
  const seen = [];
  const all = atEnd("all", ({ memory, finished }) => memory.count.value >= 3 * finished.length);
  const plan = new Plan(counter([all], true), [], { params: { procs: 3, rounds: 3, crashes: 0 } });
  const result = await runExplore(plan, { onProgress: (progress) => seen.push(progress) });
  for (const key of ["count", "steps", "violated", "fraction"]) {
    const values = seen.map((progress) => progress[key]);
    expect(values).toEqual(values.toSorted((a, b) => a - b));
  }
  expect(seen.at(-1).count).toBeGreaterThan(result.states);
  expect(seen.at(-1).violated).toBe(1);
});

test("checkpoints merge states and change no verdict", async () => {
  const options = { params: { rounds: 4, crashes: 0 }, capture: false };
  const [plain, merged] = [await explore(counter([least]), options), await explore(counter([least], true), options)];
  expect(merged.claims).toEqual(plain.claims);
  expect(merged.states).toBeLessThan(plain.states / 2);
  expect(merged.checkpoints).toBe("verified");
});

test("a crash is judged although it is no transition", async () => {
  const result = await explore(counter([least]), { params: { rounds: 1, crashes: 1 } });
  expect(result.findings).toMatchObject([{ kind: "violation", steps: 2, shortest: true }]);
  expect(result.findings[0].schedule).toMatch(/crash:p[01]/);
});

test("what an oracle remembers keeps states apart", async () => {
  const writes = (first) =>
    defineAlgorithm({
      name: "writes",
      memory: (shared) => ({ x: shared.register(0) }),
      *process({ x }) {
        yield* x.write(0);
        yield* x.read();
      },
      claims: [
        monitor("order", {
          ghost: (ghost) => ghost.cell(-1),
          onStep({ process }, { ghost }) {
            if (ghost.value < 0) ghost.value = process;
          },
          onEnd: (judge) => (judge.ghost.value === first ? judge.fail("went first") : undefined),
        }),
      ],
    });
  for (const first of [0, 1])
    expect((await explore(writes(first), { params: { crashes: 0 } })).verdict).toBe("violated");
});

test("a state that no run reaches is a violation only when the search is complete", async () => {
  const algorithm = counter([reachable("too-many", ({ memory }) => memory.count.value > 6)]);
  expect((await explore(algorithm)).claims).toMatchObject([{ verdict: "violated", cause: "unreached" }]);
  expect((await explore(algorithm, { maxStates: 10 })).claims).toMatchObject([{ verdict: "inconclusive" }]);
});

test("the reduction starts again when a write that it took for impossible turns up", async () => {
  // Random walks all but never throw twelve sevens, so the write to x is first met during the search. By then, p0's
  // read has been taken at once after its write, and only a fresh start puts p1's write between them.
  const algorithm = defineAlgorithm({
    name: "rare-write",
    memory: (shared) => ({ x: shared.register(0), go: shared.register(false) }),
    *process({ x, go }, me) {
      if (me.id === 0) {
        yield* go.write(true);
        const seen = yield* x.read();
        yield* go.write(true);
        return seen;
      }
      yield* go.until((isSet) => isSet);
      for (let i = 0; i < 12; i++) if ((yield* me.coin(8)) !== 7) return 0;
      yield* x.write(1);
      return 0;
    },
    claims: [],
  });
  const { outputs } = await explore(algorithm, { params: { crashes: 0 } });
  expect(outputs).toEqual([
    [0, 0],
    [1, 0],
  ]);
});

describe("a search that is cut short is inconclusive, and says what it covered", () => {
  test.each([
    [{ maxStates: 100 }, "--max-states"],
    [{ seconds: 0.001 }, "--time"],
    [{ maxMemory: 1 }, "--max-memory"],
    [{ maxSteps: 5, maxStates: 1000 }, "--max-steps"],
    [{ signal: AbortSignal.abort() }, "interrupted"],
  ])("%o", async (budget, cause) => {
    const result = await explore(counter([least]), { ...large, ...budget });
    expect(result).toMatchObject({ verdict: "inconclusive", complete: false });
    expect(claimOf(result, "least")).toMatchObject({ cause: "budget", message: expect.stringContaining(cause) });
    expect(result.states).toBeGreaterThan(0);
  });
});

describe("a checkpoint that leaves out a variable is the user's error", () => {
  const forgetful = (rounds, state) =>
    defineAlgorithm({
      name: "forgetful",
      memory: (shared) => ({ x: shared.register(0), y: shared.register(0) }),
      *process({ x, y }, me) {
        if (me.id === 1) return yield* x.write(1);
        const seen = yield* x.read();
        for (let round = 0; round < rounds; round++) {
          me.checkpoint(() => state(round, seen));
          yield* y.read();
        }
        return seen;
      },
      claims: [atEnd("unseen", ({ outputs }) => outputs[0] !== 1)],
    });

  test.each([
    ["a value that is used at once", 1, (round) => round],
    ["a value that is used much later", 50, (round) => round],
    ["a loop counter", 3, (_, seen) => seen],
  ])("%s", async (_, rounds, state) => {
    await expect(explore(forgetful(rounds, state))).rejects.toThrow("A checkpoint of p0 leaves out some local state");
  });

  test.each([
    ["on one register", ({ y }, _, seen) => y.until((value) => value === seen)],
    ["on any memory", ({ y }, me, seen) => me.until(() => y.value >= seen)],
  ])("a value that only the condition of an until uses, %s", async (_, wait) => {
    const algorithm = defineAlgorithm({
      ...forgetful(0),
      *process(memory, me) {
        if (me.id === 1) return yield* memory.x.write(1);
        const seen = yield* memory.x.read();
        me.checkpoint(() => 0);
        yield* wait(memory, me, seen);
      },
    });
    await expect(explore(algorithm, { capture: false })).rejects.toThrow(
      "A checkpoint of p0 leaves out some local state",
    );
    // Where the condition can be captured, it is part of the state whatever the checkpoint says.
    expect((await explore(algorithm)).findings).toMatchObject([{ claim: "deadlock-free", schedule: "p1 p0" }]);
  });

  test("and with the whole state, the violation is found", async () => {
    expect((await explore(forgetful(3, (round, seen) => [round, seen]))).verdict).toBe("violated");
  });
});

test("processes that talk through a variable of the module get the verdict of real runs", async () => {
  let last = -1;
  const algorithm = defineAlgorithm({
    name: "gossip",
    memory: (shared) => ({ x: shared.register(0) }),
    *process({ x }, me) {
      yield* x.read();
      last = me.id;
      yield* x.read();
      return last;
    },
    claims: [atEnd("own", ({ outputs, finished }) => finished.every((p) => outputs[p] === p))],
  });
  expect(await explore(algorithm)).toMatchObject({ verdict: "violated", complete: true, findings: [{ steps: 3 }] });
});
