// Each shared object, by the exact set of outcomes that two processes can get from it.
import { expect, test } from "vitest";
import { defineAlgorithm, explore, runSchedule } from "../../index.ts";

const using = (make, process) =>
  defineAlgorithm({
    name: "using",
    memory: (shared) => ({ it: make(shared) }),
    process: ({ it }, me) => process(it, me),
    claims: [],
  });

const CASES = {
  "single-writer registers: someone sees the other": [
    (shared) => shared.registers(0, { singleWriter: true }),
    function* (it, { id }) {
      yield* it.at(id).write(1);
      return yield* it.at(1 - id).read();
    },
    "[[0,1],[1,0],[1,1]]",
  ],
  "a snapshot: views are ordered": [
    (shared) => shared.snapshot(0),
    function* (it, { id }) {
      yield* it.update(id + 1);
      return (yield* it.scan()).join("");
    },
    '[["10","12"],["12","02"],["12","12"]]',
  ],
  "compare-and-swap: one wins, by content": [
    (shared) => shared.compareAndSwap({ owner: [] }),
    function* (it, { id }) {
      return yield* it.compareAndSwap({ owner: [] }, { owner: [id] });
    },
    "[[false,true],[true,false]]",
  ],
  "test-and-set: one wins": [
    (shared) => shared.testAndSet(),
    function* (it) {
      return yield* it.testAndSet();
    },
    "[[false,true],[true,false]]",
  ],
  "an object of one's own: every allowed response": [
    (shared) =>
      shared.object(0, { add: (state, most) => [1, most].map((more) => ({ state: state + more, response: state })) }),
    function* (it) {
      return yield* it.add(3);
    },
    "[[0,1],[0,3],[1,0],[3,0]]",
  ],
  "a weighted coin: every side that has weight": [
    (shared) => shared.register(0),
    function* (_, me) {
      return yield* me.coin(me.id === 0 ? [1, 0, 5] : 1);
    },
    "[[0,0],[2,0]]",
  ],
};

test.each(Object.entries(CASES))("%s", async (_, [make, process, outcomes]) => {
  expect(JSON.stringify((await explore(using(make, process))).outputs)).toBe(outcomes);
});

test("objects are named by their place in memory", () => {
  const algorithm = using(
    (shared) => [shared.array(() => ({ done: shared.matrix(0) }))],
    function* (it) {
      yield* it[0].at(2).done.at(1, 7).write(1);
    },
  );
  const { memory } = runSchedule(algorithm, { schedule: "p0" });
  expect(memory.it[0].at(2).done.at(1, 7)).toMatchObject({ name: "it[0][2].done[1][7]", group: "done", value: 1 });
});

test("a process that never starts is no participant, and counts against the crashes", () => {
  const algorithm = using(...CASES["test-and-set: one wins"]);
  const ended = runSchedule(algorithm, { schedule: "crash:p0 p1" });
  expect(ended).toMatchObject({ verdict: "pass", participants: [1], finished: [1], crashed: [0] });
  const refused = runSchedule(algorithm, { schedule: "crash:p0 p1", params: { crashes: 0 } });
  expect(refused).toMatchObject({ verdict: "inconclusive", notes: [expect.stringContaining("no crash is left")] });
});
