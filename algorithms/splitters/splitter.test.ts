import { describe, expect, test } from "vitest";
import { campaign, explore, type Process, replay, type Steps } from "../../harness/index.ts";
import { splitterFamily } from "./index.ts";
import type { Grid, Position } from "./parts/grid.ts";
import splitter, { type Direction, type Splitter, split } from "./splitter.ts";
import splitterGrid from "./splitter-grid.ts";
import { BARELY_SHRUNK, brokenBy } from "./splitters.testing.ts";

type Me = Process<unknown>;
type Split = (splitter: Splitter, me: Me) => Steps<Direction>;

const doorFirst: Split = function* ({ P, S }, { id }) {
  if (yield* S.read()) return "right";
  yield* P.write(id);
  yield* S.write(true);
  return (yield* P.read()) === id ? "stop" : "left";
};

const shutsTooEarly: Split = function* (own, { id }) {
  yield* own.S.write(true);
  return yield* split(own, id);
};

const neverRight: Split = function* (own, { id }) {
  const direction = yield* split(own, id);
  return direction === "right" ? "left" : direction;
};

describe("splitter", () => {
  test.each([1, 2, 3, 4])("%i processes reach exactly the outputs that its claims allow", async (procs) => {
    const result = await explore(splitter, { params: { procs } });
    // Left and right in any mix but the two uniform ones, or one stop and any mix of the rest.
    const outcomes = 2 ** procs - 2 + procs * 2 ** (procs - 1);
    expect(result).toMatchObject({ verdict: "pass", complete: true, outcomes, longestRun: 4 * procs });
  });

  test.each([
    ["reading S before writing P", doorFirst, ["one-stop"]],
    ["setting S before reading it", shutsTooEarly, ["not-all-right", "solo-stops"]],
    ["sending latecomers left", neverRight, ["not-all-left"]],
  ])("%s is caught", async (_, process, ids) => {
    expect(await brokenBy(splitter, process, { procs: 2, crashes: 0 })).toEqual(ids);
  });
});

describe("splitter-grid", () => {
  const walking = (splitting: Split, stride: number) =>
    function* ({ grid }: { grid: Grid }, me: Me): Steps<Position> {
      for (let [row, column] = [0, 0]; ; ) {
        const direction = yield* splitting(grid.at(row).at(column), me);
        if (direction === "stop") return [row, column];
        if (direction === "right") column += stride;
        else row += stride;
      }
    };
  const right: Split = (own, { id }) => split(own, id);

  test.each([
    [1, 1, 4],
    [2, 6, 14],
    [3, 72, 28],
  ])("%i processes reach their last diagonal and no further", async (procs, outcomes, longestRun) => {
    const result = await explore(splitterGrid, { params: { procs }, ...BARELY_SHRUNK });
    expect(result).toMatchObject({ verdict: "pass", complete: true, outcomes, longestRun });
    expect(result.claims[1]).toMatchObject({ id: "depth", worst: procs, bound: procs, tight: true });
  });

  test("a run that stays shallow does not count as meeting the bound", async () => {
    const { claims } = await replay(splitterGrid, { params: { procs: 3 }, schedule: "p0 p1 crash:p0 crash:p1 p2*4" });
    expect(claims[1]).toMatchObject({ id: "depth", worst: 1, bound: 3 });
  });

  test("passes on an instance too large to explore", async () => {
    const { verdict } = await campaign(splitterGrid, { params: { procs: 12 }, seed: 1, runs: 50, ...BARELY_SHRUNK });
    expect(verdict).toBe("pass");
  });

  test("a splitter that stops two processes violates unique", async () => {
    expect(await brokenBy(splitterGrid, walking(doorFirst, 1), { procs: 2 })).toEqual(["unique"]);
  });

  test("skipping a diagonal violates depth", async () => {
    expect(await brokenBy(splitterGrid, walking(right, 2), { procs: 2 })).toEqual(["depth"]);
  });

  test("depth counts the participants so far, and sees a cell that is returned but never entered", async () => {
    const bySlot = ({ grid }: { grid: Grid }, me: Me): Steps<Position> =>
      walking((_, self) => right(grid.at(0).at(me.id), self), 1)({ grid }, me);
    expect(await brokenBy(splitterGrid, bySlot, { procs: 2, crashes: 0 })).toContain("depth");
    function* unearned(_: unknown, me: Me): Steps<Position> {
      return [me.id, yield* me.choose([1])];
    }
    expect(await brokenBy(splitterGrid, unearned, { procs: 2 })).toEqual(["depth"]);
  });
});

test.each(splitterFamily)("in $name, a process that spins violates wait-free", async (algorithm) => {
  function* spin(_: unknown, me: Me): Steps {
    for (;;) {
      yield* me.choose([0]);
    }
  }
  const only = { ...algorithm, variants: {}, claims: algorithm.claims.filter(({ id }) => id === "wait-free") };
  expect(await brokenBy(only, spin, { procs: 1 })).toEqual(["wait-free"]);
});
