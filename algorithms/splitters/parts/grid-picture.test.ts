import { expect, test } from "vitest";
import type { Algorithm, ParamValues, Picture } from "../../../harness/index.ts";
import { Instance } from "../../../harness/run/instance.ts";
import { finish } from "../../../harness/run/task.ts";
import { traceOf } from "../../../harness/run/trace/trace.ts";
import adaptive from "../adaptive-snapshot.ts";
import splitterGrid from "../splitter-grid.ts";
import { gridPicture } from "./grid-picture.ts";

const rowsOf = (picture: Picture | undefined): string[] =>
  picture?.type === "grid" ? picture.rows.map((row) => row.map((t) => `${t.tone}:${t.text ?? ""}`).join(" ")) : [];

const drawn = (algorithm: Algorithm, params: ParamValues, schedule: string): string[] =>
  rowsOf(finish(traceOf(new Instance(algorithm, undefined, params), { schedule, claim: "wait-free" })).picture);

test("shows who owns a cell, where a process stopped short, and what was only passed", () => {
  expect(drawn(splitterGrid, { procs: 3 }, "p0*3 p1*6 p0*2 crash:p0 p2*8")).toEqual([
    "empty:· good:p1 good:p2",
    "warning:p0? empty:",
    "empty:",
  ]);
});

test("in the adaptive snapshot, a cell is owned once its register is written", () => {
  const params = { procs: 2, workload: "update" };
  expect(drawn(adaptive, params, "p0*13 p1*6 crash:p1")).toEqual(["good:p0 warning:p1?", "empty:"]);
});

test("marks a cell with two owners, and one that lies too deep", () => {
  const scene = { steps: [], participants: [0, 1] };
  const cell = [0, 1] as const;
  expect(rowsOf(gridPicture(scene, [cell, cell]))).toEqual(["empty: bad:p0 p1", "empty:"]);
  expect(rowsOf(gridPicture(scene, [cell, [2, 0]]))).toEqual(["empty: good:p0 empty:", "empty: empty:", "bad:p1"]);
});

test("a large grid is cut, and its title says so", () => {
  const picture = gridPicture({ steps: [], participants: Array.from({ length: 100 }, (_, p) => p) }, []);
  expect(picture).toMatchObject({ rows: { length: 64 }, title: expect.stringContaining("first 64 diagonals") });
});
