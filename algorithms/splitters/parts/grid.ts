// The matrix of splitters that splitter-grid and adaptive-snapshot share. Rows and columns count from 0, and
// diagonals from 1 as in the text. Of k participants, at most k − d + 1 enter any one splitter of diagonal d.
import type { Shared, SharedArray, SharedObject, Steps } from "../../../harness/authoring.ts";
import { type Splitter, split } from "../splitter.ts";

export type Grid<Cell extends Splitter = Splitter> = SharedArray<SharedArray<Cell>>;
export type Position = readonly [row: number, column: number];

export const makeGrid = <Cell extends Splitter>(shared: Shared, cell: () => Cell): Grid<Cell> =>
  shared.array(() => shared.array(cell));

export const diagonalOf = ([row, column]: Position): number => row + column + 1;

/** The cell that a register such as `grid[1][2].S` belongs to. */
export function positionOf({ name }: SharedObject): Position {
  const [row, column] = name.match(/\d+/g) ?? [];
  return [Number(row), Number(column)];
}

/** obtain(). */
export function* obtain(grid: Grid, i: number, variant = "default"): Steps<Position> {
  let row = 0;
  let column = 0;
  for (;;) {
    const direction = yield* split(grid.at(row).at(column), i, variant);
    if (direction === "stop") return [row, column];
    if (direction === "left") row++;
    else if (variant !== "stays") column += variant === "long-stride" ? 2 : 1;
  }
}
