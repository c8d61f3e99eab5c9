// Processes that spin, wait at a valid end, or never end at all.
import { describe, expect, test } from "vitest";
import { command, project } from "../../cli/project.testing.ts";
import { THOROUGH } from "../../effort.testing.ts";
import {
  atEnd,
  campaign,
  deadlockFree,
  defineAlgorithm,
  explore,
  invariant,
  mutualExclusion,
  replay,
  starvationFree,
  total,
  waitFree,
} from "../../index.ts";
import { judged } from "../../oracles/oracles.testing.ts";

const algorithmOf = (process, claims) =>
  defineAlgorithm({
    name: "waiting",
    params: { crashes: { default: 0 } },
    memory: (shared) => ({
      x: shared.atomic(0),
      flags: shared.registers(false),
      inside: shared.section(),
      mail: shared.channel(1),
    }),
    process,
    claims,
  });

const EXCLUSION = mutualExclusion((memory) => memory.inside);
const first = { name: "first", start: (run) => ({ next: () => run.enabled[0] }) };
const once = { params: { procs: 2 }, adversary: first, runs: 1, shrinkSeconds: 0.01 };

function* handOver({ x }, me) {
  if (me.id === 1) return yield* x.write(1);
  while ((yield* x.read()) === 0);
}

function* tasLock({ x, inside }) {
  while (yield* x.swap(1));
  yield* inside.enter();
  yield* inside.exit();
  yield* x.write(0);
}

describe("a process that spins", () => {
  test("is parked until what it read changes", async () => {
    const { verdict, steps } = await campaign(algorithmOf(handOver, []), once);
    expect([verdict, steps]).toEqual(["pass", 4]);
  });

  test("is not parked while it counts, however often it repeats a read", async () => {
    function* patient({ x }, me) {
      if (me.id === 1) return yield* x.write(1);
      for (let tries = 0; (yield* x.read()) === 0; tries++) if (tries === 3000) throw new Error("gave up");
    }
    expect((await campaign(algorithmOf(patient, []), once)).findings).toMatchObject([
      { claim: "no-throw", steps: 3001 },
    ]);
  });

  test("still counts towards a bound", async () => {
    const { claims } = await campaign(algorithmOf(handOver, [total("steps", { atMost: () => 500 })]), {
      ...once,
      maxSteps: 1000,
    });
    expect(claims).toMatchObject([{ verdict: "violated", cause: "bound" }]);
  });

  test("is parked too if each lap raises and lowers a flag", async () => {
    function* polite({ x, flags }, me) {
      if (me.id === 1) return yield* x.write(1);
      do for (const value of [true, false]) yield* flags.at(0).write(value);
      while ((yield* x.read()) === 0);
    }
    expect(await campaign(algorithmOf(polite, []), once)).toMatchObject({ verdict: "pass", notes: [] });
  });

  test("for one that has crashed violates deadlockFree(), which names the crash", async () => {
    const { finding } = await judged(algorithmOf(tasLock, [deadlockFree()]), { crashes: 1 });
    expect(finding.message).toMatch(/no progress, after the crash of p\d \(--crashes 0 rules crashes out\)/);
    expect((await judged(algorithmOf(tasLock, [deadlockFree(), EXCLUSION]))).verdicts).toEqual({
      "deadlock-free": "pass",
      "mutual-exclusion": "pass",
    });
  });

  test("for ever violates nothing that is not claimed, and the result says so", async () => {
    const { verdict, notes } = await campaign(algorithmOf(tasLock, [EXCLUSION]), {
      params: { crashes: 1 },
      seed: 1,
      runs: 200,
    });
    expect([verdict, notes]).toEqual([
      "pass",
      [expect.stringMatching(/^In \d+ runs the live processes spin for ever/)],
    ]);
  });
});

describe("a process that backs off at random", () => {
  const backingOff = (most) =>
    function* ({ x, inside }, me) {
      for (let tries = 0; yield* x.swap(1); tries += 1 + (yield* me.coin())) if (tries > most) throw new Error("late");
      yield* inside.enter();
      yield* inside.exit();
      yield* x.write(0);
    };
  const options = { params: { procs: 2 }, seed: 1, runs: 40, maxSteps: 20_000, shrinkSeconds: 0.001 };

  test("passes the mix, which turns fair in a run that gets nowhere", async () => {
    expect((await campaign(algorithmOf(backingOff(Infinity), [EXCLUSION]), options)).verdict).toBe("pass");
  });

  test("still meets a bug that needs a long stall", async () => {
    expect((await campaign(algorithmOf(backingOff(10_000), [EXCLUSION]), options)).verdict).toBe("violated");
  });

  test.runIf(THOROUGH)("is not let off where an unfair run could refute a claim", async () => {
    const { verdict } = await campaign(algorithmOf(backingOff(Infinity), [waitFree()]), options);
    expect(verdict).toBe("inconclusive");
  });
});

test("a cycle that changes memory is a deadlock only if the algorithm says what its progress is", async () => {
  function* backingOff({ flags, inside }, me) {
    for (;;) {
      yield* flags.at(me.id).write(true);
      if (!(yield* flags.at(1 - me.id).read())) for (const step of ["enter", "exit"]) yield* inside[step]();
      yield* flags.at(me.id).write(false);
    }
  }
  function* blinking({ flags }, me) {
    for (;;) for (const value of [true, false]) yield* flags.at(me.id).write(value);
  }
  expect((await judged(algorithmOf(backingOff, [deadlockFree()]))).verdicts).toEqual({ "deadlock-free": "violated" });
  expect((await explore(algorithmOf(blinking, [deadlockFree()]))).verdict).toBe("pass");
});

describe("an idle server", () => {
  const serving = (wait) =>
    function* (memory, me) {
      if (me.id === 0) return yield* memory.mail.send(5);
      for (;;) yield* memory.x.fetchAndAdd(yield* wait(memory.mail, me));
    };
  function* polling(mail) {
    for (;;) {
      const item = yield* mail.tryReceive();
      if (item !== undefined) return item;
    }
  }
  const PROGRESS = [deadlockFree(), starvationFree(), waitFree()];
  const served = (sum) => atEnd("served", ({ memory, crashed }) => memory.x.value === sum && crashed.length === 0);

  test("is no deadlock, and its run ends", async () => {
    const idle = serving((mail, me) => me.idle(mail.receive()));
    expect(Object.values((await judged(algorithmOf(idle, [...PROGRESS, served(5)]))).verdicts)).toEqual([
      "pass",
      "pass",
      "pass",
      "pass",
    ]);
    expect((await judged(algorithmOf(idle, [served(4)]))).verdicts).toEqual({ served: "violated" });
  });

  test("may spin", async () => {
    const { verdicts } = await judged(
      algorithmOf(
        serving((mail, me) => me.idle(polling(mail))),
        PROGRESS,
      ),
    );
    expect(Object.values(verdicts)).toEqual(["pass", "pass", "pass"]);
  });

  test.each([(mail) => mail.receive(), polling])("is one unless it is marked", async (wait) => {
    expect((await judged(algorithmOf(serving(wait), [deadlockFree()]))).verdicts).toEqual({
      "deadlock-free": "violated",
    });
  });

  test("does not excuse a client that is stuck", async () => {
    const stuck = function* ({ mail, x }, me) {
      yield* me.id === 0 ? x.until(Boolean) : me.idle(mail.receive());
    };
    expect((await judged(algorithmOf(stuck, []))).finding.message).toBe("deadlock: p0 waits for ever");
  });
});

describe("an algorithm that never ends", () => {
  function* forEver(memory) {
    for (;;) yield* tasLock(memory);
  }
  const options = { params: { procs: 2 }, seed: 1, runs: 12 };

  test("passes on prefixes, and the result says how long they were", async () => {
    const { verdict, prefixes, notes, findings } = await campaign(algorithmOf(forEver, [EXCLUSION]), {
      ...options,
      maxSteps: 900,
    });
    expect([verdict, prefixes, findings]).toEqual(["pass", { runs: 12, shortest: 900, longest: 900 }, []]);
    expect(notes).toEqual(["12 runs did not end, and still made progress: the verdicts are on prefixes of 900 steps."]);
  });

  test.runIf(THOROUGH)("is sampled at many lengths, so a late bug is found", async () => {
    function* counting({ x }, me) {
      for (;;) yield* me.operation("add", x.fetchAndAdd(1));
    }
    const small = invariant("small", ({ memory }) => memory.x.value < 10_000);
    expect(
      (await campaign(algorithmOf(counting, [small]), { ...options, runs: 60, shrinkSeconds: 0.001 })).verdict,
    ).toBe("violated");
  });

  test("is inconclusive if a claim needs the end, and the run that was cut replays", async () => {
    const algorithm = algorithmOf(forEver, [EXCLUSION, atEnd("free", () => true)]);
    const { verdict, findings } = await campaign(algorithm, { ...options, maxSteps: 900 });
    expect([verdict, findings]).toMatchObject(["inconclusive", [{ kind: "cut", steps: 900 }]]);
    expect(await replay(algorithm, findings[0])).toMatchObject({ verdict: "inconclusive", steps: 900 });
  });

  test("is inconclusive if one process gets nowhere while another does", async () => {
    function* unlucky({ x }, me) {
      for (;;) yield* me.id === 0 ? me.operation("add", x.fetchAndAdd(1)) : x.fetchAndAdd(1);
    }
    expect((await campaign(algorithmOf(unlucky, [starvationFree()]), { ...options, maxSteps: 900 })).verdict).toBe(
      "inconclusive",
    );
  });

  test.runIf(THOROUGH)("that makes no progress is inconclusive, and its schedule is saved", async () => {
    project({
      "count.ts": `import { defineAlgorithm } from "schedfuzz";
        export default defineAlgorithm({ name: "count", memory: (shared) => ({ x: shared.atomic(0) }), claims: [],
          *process({ x }) { for (;;) yield* x.fetchAndAdd(1); } });`,
    });
    const { code, json } = await command("--algo ./count.ts --procs 2 --runs 3 --max-steps 300 --json");
    expect([code, json.saved]).toMatchObject([3, [{ kind: "cut", steps: 300 }]]);
    expect((await command("corpus")).code).toBe(0);
    expect((await command(["replay", json.saved[0].path])).code).toBe(3);
  });
});

describe("a claim that is checked alone", () => {
  function* failing({ x }, me) {
    yield* x.write(1);
    if (me.id === 0 && (yield* me.coin()) === 1) throw new Error("no");
    yield* x.until((value) => value === 2);
  }
  const small = invariant("small", ({ memory }) => memory.x.value < 2);
  const broken = invariant("broken", ({ memory }) => memory.no.such);

  test.each([explore, (algorithm, options) => campaign(algorithm, { ...options, seed: 1, runs: 40 })])(
    "leaves out the others, the implicit ones too, and says that runs threw",
    async (search) => {
      const { verdict, claims, notes } = await search(algorithmOf(failing, [small, broken]), { claim: "small" });
      expect([verdict, claims.map(({ id }) => id)]).toEqual(["pass", ["small"]]);
      expect(notes.join()).toContain("--claim leaves no-throw out");
    },
  );

  test("is saved and shown without running the others", async () => {
    project({
      "two.ts": `import { defineAlgorithm, invariant } from "schedfuzz";
        export default defineAlgorithm({ name: "two", memory: (shared) => ({ x: shared.register(0) }), *process({ x }) { yield* x.write(1); },
          claims: [invariant("zero", ({ memory }) => memory.x.value === 0), invariant("broken", ({ memory }) => memory.no.such)] });`,
    });
    const { code, stderr } = await command("explore --algo ./two.ts --claim zero");
    expect([code, stderr]).toEqual([1, ""]);
  });
});
