// The objects that papers use. Each is tested by what a race on it can and cannot end in.
import { describe, expect, test } from "vitest";
import { defineAlgorithm, explore, mutualExclusion, runSchedule, waitFree } from "../../index.ts";
import { judged } from "../../oracles/oracles.testing.ts";

const racing = (memory, process, claims = [], procs = 2) =>
  defineAlgorithm({
    name: "race",
    params: { procs: { default: procs }, crashes: { default: 0 } },
    memory,
    process,
    claims,
  });

async function outcomes(memory, process, procs) {
  const { outputs, verdict, captured } = await explore(racing(memory, process, [], procs));
  expect([verdict, captured]).toEqual(["pass", "all"]);
  return outputs.map((vector) => vector.join(" "));
}

describe.each(["atomic", "futex"])("a word of the kind %s", (kind) => {
  test.each([
    ["swap", ({ x }, id) => x.swap(id + 1), ["0 1", "2 0"]],
    ["fetchAndAdd", ({ x }, id) => x.fetchAndAdd(id + 2), ["0 2", "3 0"]],
    ["compareAndExchange", ({ x }, id) => x.compareAndExchange(0, id + 1), ["0 1", "2 0"]],
    ["compareAndSwap", ({ x }, id) => x.compareAndSwap(0, id + 1), ["false true", "true false"]],
    ["write and read", ({ x }, id) => (id ? x.write(7) : x.read()), ["0 ", "7 "]],
    ["until", ({ x }, id) => (id ? x.write(7) : x.until(Boolean)), ["7 "]],
  ])("%s", async (_, step, expected) => {
    function* process(memory, me) {
      return yield* step(memory, me.id);
    }
    expect(await outcomes((shared) => ({ x: shared[kind](0) }), process)).toEqual(expected);
  });
});

test("a store-conditional fails after any write, even one that puts the value back", () => {
  function* process({ x }, me) {
    if (me.id === 1) return yield* x.write(yield* x.read());
    return [
      yield* x.storeConditional(9),
      yield* x.loadLinked(),
      yield* x.validate(),
      yield* x.storeConditional(6),
      yield* x.storeConditional(7),
    ];
  }
  const play = (schedule) =>
    runSchedule(
      racing((shared) => ({ x: shared.loadLinked(5) }), process),
      { schedule },
    );
  expect(play("p1*2 p0*5").outputs[0]).toEqual([false, 5, true, true, false]);
  expect(play("p1*2 p0*5").memory.x.value).toBe(6);
  expect(play("p0*2 p1*2 p0*3").outputs[0]).toEqual([false, 5, false, false, false]);
});

test("a double compare-and-swap changes both words or neither", async () => {
  const memory = (shared) => {
    const words = shared.words();
    return { words, cells: shared.array(() => words.word(0)) };
  };
  function* process({ words, cells }, { id }) {
    const won = yield* words.doubleCompareAndSwap(cells.at(id), cells.at(id + 1), 0, 0, id + 1, id + 1);
    return `${won}:${yield* cells.at(2 * id).read()}${yield* cells.at(1).read()}`;
  }
  expect(await outcomes(memory, process)).toEqual(["false:02 true:22", "true:11 false:01"]);
});

test("nodes are distinct whatever they hold, and keep their fields in a shared list", async () => {
  const memory = (shared) => {
    const nodes = shared.heap((key) => ({ key, next: shared.register(null) }));
    return { nodes, top: shared.compareAndSwap(nodes.allocate("end")) };
  };
  function* process({ nodes, top }, me) {
    const node = nodes.allocate(yield* me.choose([me.id, "same"]));
    let below = null;
    do {
      below = yield* top.read();
      yield* node.next.write(below);
    } while (!(yield* top.compareAndSwap(below, node)));
    if (node === nodes.allocate(node.key)) throw new Error("a node was used again");
    return below.key;
  }
  expect(await outcomes(memory, process)).toEqual(["end same", "end 0", "same end", "1 end"]);
});

describe("a mutex", () => {
  const memory = (shared) => ({ locks: shared.array(shared.mutex), inside: shared.section() });

  test("excludes, and blocks", async () => {
    function* process({ locks, inside }) {
      yield* locks.at(0).lock();
      yield* inside.enter();
      yield* inside.exit();
      yield* locks.at(0).unlock();
    }
    const { verdicts } = await judged(racing(memory, process, [mutualExclusion((m) => m.inside), waitFree()]));
    expect(verdicts).toEqual({ "mutual-exclusion": "pass", "wait-free": "violated" });
  });

  test("deadlocks when two are taken in either order", async () => {
    function* process({ locks }, { id }) {
      for (const i of [id, 1 - id]) yield* locks.at(i).lock();
      for (const i of [0, 1]) yield* locks.at(i).unlock();
    }
    expect((await judged(racing(memory, process))).finding).toMatchObject({ claim: "deadlock-free", steps: 2 });
  });

  test("is unlocked only by its holder", async () => {
    function* process({ locks }) {
      yield* locks.at(0).tryLock();
      yield* locks.at(0).unlock();
    }
    expect((await judged(racing(memory, process))).finding.message).toContain(
      "it unlocks locks[0], which it does not hold",
    );
  });
});

describe("a condition", () => {
  const memory = (shared) => ({ lock: shared.mutex(), changed: shared.condition(), ready: shared.register(false) });
  const waiters = (notify) =>
    function* ({ lock, changed, ready }, { id }) {
      yield* lock.lock();
      if (id > 0) while (!(yield* ready.read())) yield* changed.wait(lock);
      else for (const step of [() => ready.write(true), () => changed[notify]()]) yield* step();
      yield* lock.unlock();
    };

  test("wakes all, or any one", async () => {
    expect((await judged(racing(memory, waiters("notifyAll")), { procs: 3 })).verdicts["deadlock-free"]).toBe("pass");
    const stuck = (choice) =>
      runSchedule(racing(memory, waiters("notify"), [], 3), {
        schedule: `p1*4 p2*4 p0*2 p0=${choice} p0 p${1 + choice}*4`,
      });
    expect([0, 1].map((choice) => stuck(choice).findings[0].message)).toEqual([
      "deadlock: p2 waits for ever",
      "deadlock: p1 waits for ever",
    ]);
  });
});

test("a futex loses no wake-up if the word is changed first, and does otherwise", async () => {
  const process = (order) =>
    function* ({ word }, { id }) {
      if (id === 1) return yield* word.wait(0);
      for (const step of order) yield* step === "write" ? word.write(1) : word.notify();
    };
  const memory = (shared) => ({ word: shared.futex(0) });
  expect(await outcomes(memory, process(["write", "notify"]))).toEqual([" false", " true"]);
  expect((await judged(racing(memory, process(["notify", "write"])))).verdicts["deadlock-free"]).toBe("violated");
});

test("a channel keeps its order, and holds no more than its capacity", async () => {
  function* process({ mail }, { id }) {
    if (id === 1) return [yield* mail.receive(), yield* mail.receive(), yield* mail.tryReceive()].join("");
    for (const item of [1, 2]) yield* mail.send(item);
    return yield* mail.trySend(3);
  }
  expect(await outcomes((shared) => ({ mail: shared.channel(1) }), process)).toEqual([
    "false 12",
    "true 12",
    "true 123",
  ]);
});

test.each([
  ["A channel's capacity is a whole number from 1, not 0", (shared) => ({ x: shared.channel(0) }), () => undefined],
  ["`fetchAndAdd` takes the amount", (shared) => ({ x: shared.atomic(0) }), ({ x }) => x.fetchAndAdd()],
  ['x.fetchAndAdd finds "a"', (shared) => ({ x: shared.atomic("a") }), ({ x }) => x.fetchAndAdd(1)],
  ["`wait` takes the shared.mutex()", (shared) => ({ x: shared.condition() }), ({ x }) => x.wait()],
  [
    "takes two words of x",
    (shared) => ({ x: shared.words(), y: shared.register(0) }),
    ({ x, y }) => x.doubleCompareAndSwap(y, y, 0, 0, 1, 1),
  ],
])("a slip is refused: %s", async (message, memory, step) => {
  function* process(made) {
    yield* step(made);
  }
  await expect(explore(racing(memory, process))).rejects.toThrow(message);
});
