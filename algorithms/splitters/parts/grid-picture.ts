import type { Picture, Step, Tile } from "../../../harness/authoring.ts";
import { diagonalOf, type Position, positionOf } from "./grid.ts";

const MOST_DIAGONALS = 64;

function tileOf(owners: readonly number[], waiting: readonly number[], passed: boolean, tooDeep: boolean): Tile {
  const text = [...owners, ...waiting.map((p) => `${p}?`)].map((p) => `p${p}`).join(" ") || undefined;
  if (owners.length > 1) return { text, tone: "bad", meaning: "obtained twice" };
  if (tooDeep && (text || passed)) return { text, tone: "bad", meaning: "beyond the first k diagonals" };
  if (owners.length === 1) return { text, tone: "good", meaning: "obtained" };
  if (waiting.length > 0) return { text, tone: "warning", meaning: "last entered by a process that owns no cell" };
  return passed ? { text: "·", tone: "empty", meaning: "passed through" } : { tone: "empty", meaning: "never entered" };
}

/** The first k diagonals, and any others that are in use. `owned` has the cell of each process that has one. */
export function gridPicture(
  { steps, participants }: { readonly steps: readonly Step[]; readonly participants: readonly number[] },
  owned: readonly (Position | undefined)[],
): Picture {
  const entered = new Set<string>();
  const last: (Position | undefined)[] = [];
  let size = Math.max(1, participants.length, ...owned.flatMap((position) => (position ? diagonalOf(position) : [])));
  for (const { process, operation } of steps) {
    if (operation.object.group !== "P") continue;
    const position = positionOf(operation.object);
    last[process] = position;
    entered.add(`${position}`);
    size = Math.max(size, diagonalOf(position));
  }
  const drawn = Math.min(size, MOST_DIAGONALS);
  const rows = Array.from({ length: drawn }, (_, row) =>
    Array.from({ length: drawn - row }, (_, column) => {
      const key = `${[row, column]}`;
      const owners = participants.filter((p) => `${owned[p]}` === key);
      const waiting = participants.filter((p) => owned[p] === undefined && `${last[p]}` === key);
      return tileOf(owners, waiting, entered.has(key), diagonalOf([row, column]) > participants.length);
    }),
  );
  const cut = drawn < size ? `, first ${drawn} diagonals` : "";
  return { type: "grid", title: `The splitter grid${cut}: "right" moves one column right, "left" one row down`, rows };
}
