import { describe, expect, test } from "vitest";
import { THOROUGH } from "../../../harness/effort.testing.ts";
import { campaign, defineAlgorithm, explore, monitor, waitFree } from "../../../harness/index.ts";
import { claimOf, QUICK, returning, violatedBy } from "../assignment.testing.ts";
import { type Ids, immediateSnapshotClaims } from "../claims/immediate-snapshot.ts";
import immediateSnapshot from "../immediate-snapshot.ts";
import renaming, { renamingClaims } from "../renaming.ts";
import { invocationOf } from "./invocations.ts";
import { SUBROUTINES, subroutines, takeView } from "./subroutines.ts";
import { renamingTask, snapshotTask } from "./tasks.ts";

const snapshotAsTask = defineAlgorithm({
  name: "snapshot-task",
  memory: (shared) => ({ is: snapshotTask(shared) }),
  *process({ is }, me) {
    yield* is.enter(me.id);
    return yield* is.leave(me.id);
  },
  claims: immediateSnapshotClaims({}),
});

const renamingAsTask = defineAlgorithm({
  name: "renaming-task",
  memory: (shared) => ({ task: renamingTask(shared) }),
  *process({ task }) {
    yield* task.enter();
    return yield* task.leave();
  },
  claims: renamingClaims(),
});

/** Each process takes `rounds` views. The one claim is the whole specification, over invocations. */
const repeatedSnapshot = defineAlgorithm({
  name: "repeated-snapshot",
  params: { rounds: { default: 2 }, subroutines: SUBROUTINES },
  memory: subroutines,
  *process(memory, me) {
    const { procs, rounds } = me.params;
    const views: Ids[] = [];
    while (views.length < rounds) {
      const id = invocationOf(me.id, views.length, procs);
      const view = yield* me.operation(id, takeView(memory, me.id, id, procs));
      me.emit("view", [id, view]);
      views.push(view);
    }
    return views;
  },
  claims: [
    monitor("views", {
      ghost: (ghost) => ({ called: ghost.table(false), views: ghost.table<Ids | null>(null) }),
      onEvent({ name, value }, judge) {
        const { called, views } = judge.ghost;
        if (name === "call") called.set(value as number, true);
        if (name !== "view") return;
        const [id, view] = value as [number, Ids];
        views.set(id, view);
        if (!view.includes(id) || !view.every((other) => called.get(other))) judge.fail("self-inclusion");
        for (let other = 0; other < judge.params.procs * judge.params.rounds; other++) {
          const theirs = views.get(other);
          if (theirs === null) continue;
          const [isAbove, isBelow] = [theirs.every((q) => view.includes(q)), view.every((q) => theirs.includes(q))];
          if (!isAbove && !isBelow) judge.fail("containment");
          if ((view.includes(other) && !isAbove) || (theirs.includes(id) && !isBelow)) judge.fail("immediacy");
        }
      },
    }),
    waitFree(),
  ],
});

describe("immediate snapshot", () => {
  test.each([
    [2, 3],
    [3, 13],
    [4, 75],
  ])("the task gives %i processes all %i ordered partitions", async (procs, outcomes) => {
    const result = await explore(snapshotAsTask, { params: { procs } });
    expect(result).toMatchObject({ verdict: "pass", complete: true, outcomes });
  });

  test("registers give the same outcomes as the task", async () => {
    const [real, task] = [await explore(immediateSnapshot), await explore(snapshotAsTask, { params: { procs: 3 } })];
    expect(real).toMatchObject({ verdict: "pass", complete: true, outputs: task.outputs });
  });

  test.each([
    [[[1], [1]], false, ["self-inclusion"]],
    [
      [
        [0, 1],
        [0, 1],
      ],
      true,
      ["self-inclusion"],
    ],
    [[[0], [1]], false, ["containment"]],
    [
      [
        [0, 1],
        [0, 1, 2],
        [0, 1, 2],
      ],
      false,
      ["immediacy"],
    ],
    [
      [
        [0, 1],
        [0, 1],
        [0, 1, 2],
      ],
      false,
      [],
    ],
  ])("views %j (before the others start: %s) violate %j", async (views, eager, claims) => {
    expect(await violatedBy(returning<Ids>(views, immediateSnapshotClaims({}), eager))).toEqual(claims);
  });
});

describe("long-lived immediate snapshot", () => {
  // The ordered partitions of two chains of two invocations: the Delannoy number D(2, 2).
  test.each(SUBROUTINES.choices)("%s give two processes all 13 outcomes of two rounds", async (subroutines) => {
    const result = await explore(repeatedSnapshot, { params: { subroutines } });
    expect(result).toMatchObject({ verdict: "pass", complete: true, outcomes: 13 });
  });

  test.runIf(THOROUGH).each(SUBROUTINES.choices)(
    "%s keep the specification for four processes",
    async (subroutines) => {
      const params = { procs: 4, rounds: 3, subroutines };
      expect((await campaign(repeatedSnapshot, { params, runs: 300, seed: 1 })).verdict).toBe("pass");
    },
  );
});

describe("renaming", () => {
  test("the task gives three processes every choice of distinct names up to 5", async () => {
    const result = await explore(renamingAsTask, { ...QUICK, params: { procs: 3 } });
    expect(result).toMatchObject({ verdict: "pass", complete: true, outcomes: 5 * 4 * 3 });
  });

  test("registers need all 2k − 1 names, and no more", async () => {
    const result = await explore(renaming, QUICK);
    expect(result).toMatchObject({ verdict: "pass", complete: true });
    expect(claimOf(result, "name-range")).toMatchObject({ worst: 5, bound: 5 });
  });

  test.each([
    [[2, 2], false, ["unique"]],
    [[1, 4], false, ["name-range"]],
    [[0, 1], false, ["name-range"]],
    [[1, 3], true, ["name-range"]],
    [[1, 3], false, []],
  ])("names %j (before the other starts: %s) violate %j", async (names, eager, claims) => {
    expect(await violatedBy(returning(names, renamingClaims(), eager))).toEqual(claims);
  });
});
