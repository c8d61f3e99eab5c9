// A cell for each process from a matrix of splitters: "Concurrent Algorithms", Solutions to Exercise 4 (2021), obtain().
// Algorithm 4 is missing from our copy, so the code, which is in grid.ts, follows the prose above it.
import { atEnd, defineAlgorithm, monitor, waitFree } from "../../harness/authoring.ts";
import { diagonalOf, makeGrid, obtain, type Position, positionOf } from "./parts/grid.ts";
import { gridPicture } from "./parts/grid-picture.ts";
import { EXERCISE, makeSplitter } from "./splitter.ts";

export default defineAlgorithm({
  name: "splitter-grid",
  about: "gives each of k participants a cell of its own in the first k diagonals",
  source: `${EXERCISE}, obtain()`,
  params: { procs: { default: 3, sample: [1, 6] } },
  variants: {
    "no-recheck": { about: "planted: the bug of that name in splitter", violates: "unique" },
    "long-stride": { about: "planted: moves two columns to the right", violates: "depth" },
    stays: { about: "planted: tries the same splitter again in place of moving right", violates: "wait-free" },
  },
  memory: (shared) => ({ grid: makeGrid(shared, () => makeSplitter(shared)) }),
  process: ({ grid }, me) => obtain(grid, me.id, me.params.variant),
  output: [0, 0] as Position,
  claims: [
    atEnd(
      "unique",
      ({ finished, outputs }) => {
        const owners = new Map<string, number>();
        for (const p of finished) {
          const cell = `grid[${outputs[p]?.join("][")}]`;
          if (owners.has(cell)) return `p${owners.get(cell)} and p${p} both obtain ${cell}`;
          owners.set(cell, p);
        }
        return true;
      },
      { source: "Problem 2, obtain()", says: "no two processes obtain the same cell" },
    ),
    monitor("depth", {
      source: "Problem 2, obtain()",
      says: "k participants stay within the first k diagonals",
      direction: "at-most",
      on: ["write"],
      ghost: (ghost) => ghost.cell(0),
      // A step counts only if it breaks the bound: every run meets it at its first step, which shows nothing.
      onStep({ operation }, judge) {
        const diagonal = diagonalOf(positionOf(operation.object));
        if (diagonal <= judge.ghost.value) return;
        judge.ghost.value = diagonal;
        const k = judge.participants.length;
        if (diagonal > k) judge.measure(diagonal, k, "deepest diagonal");
      },
      onEnd(judge) {
        const obtained = judge.outputs.map((cell) => (cell ? diagonalOf(cell) : 0));
        judge.measure(Math.max(judge.ghost.value, ...obtained), judge.participants.length, "deepest diagonal");
      },
    }),
    waitFree({ source: "Problem 2, obtain()" }),
  ],
  maxSteps: ({ procs }) => 100_000 + 4 * procs * procs,
  exhaustive: { procs: 3 },
  picture: (scene) => gridPicture(scene, scene.outputs),
});
