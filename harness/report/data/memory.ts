import type { CodeData } from "./code.ts";
import type { Moment } from "./timeline.ts";

/** A shared object, within one unbroken part of a trace. */
export interface CellHistory {
  readonly name: string;
  /** Its last index, or "" for an object that stands alone. */
  readonly index: string;
  /** Its value when the part begins. */
  readonly initial: string;
  /** Each use: the position of the moment, and the value after it. */
  readonly uses: [number, string][];
}

/** An array, a row of a matrix, or one object. */
export interface CellGroup {
  readonly name: string;
  readonly part: number;
  readonly cells: CellHistory[];
}

const naturally = new Intl.Collator("en", { numeric: true }).compare;

/**
 * The objects that the shown steps use. No value is carried over the steps that are left out, since any of
 * them may have changed it.
 */
export function memoryOf(moments: readonly Moment[]): CellGroup[] {
  const groups = new Map<string, CellGroup>();
  const cells = new Map<string, CellHistory>();
  const uses = moments.flatMap(({ entry, part }, at) => entry.touches.map((touch) => ({ ...touch, part, at })));
  uses.forEach(({ object, before, after, part, at }) => {
    if (part === undefined) return;
    let cell = cells.get(`${part} ${object}`);
    if (cell === undefined) {
      const [, name = object, index = ""] = /^(.+)\[(\d+)\]$/s.exec(object) ?? [];
      const group = groups.get(`${part} ${name}`) ?? { name, part, cells: [] };
      cell = { name: object, index, initial: before, uses: [] };
      group.cells.push(cell);
      groups.set(`${part} ${name}`, group);
      cells.set(`${part} ${object}`, cell);
    }
    cell.uses.push([at, after]);
  });
  for (const group of groups.values()) group.cells.sort((a, b) => Number(a.index) - Number(b.index));
  return [...groups.values()].sort((a, b) => naturally(a.name, b.name));
}

/** What the viewer's script knows of a moment. */
export interface MomentData {
  readonly step: number;
  readonly process: number;
  readonly part: number | undefined;
  /** Set if the step writes: also one that writes the value that was there. */
  readonly writes?: true;
  /** For a step that reads: the step that wrote what it saw, or 0 for the initial value. */
  readonly saw?: number;
  /** The position of that step, if it is shown. */
  readonly source?: number;
  readonly site?: string;
}

export interface ViewerData {
  readonly steps: number;
  readonly focus: number;
  readonly moments: readonly MomentData[];
  readonly memory: readonly CellGroup[];
  readonly code?: CodeData;
}

export function viewerDataOf(moments: readonly Moment[], steps: number, focus: number): ViewerData {
  const positions = new Map(
    moments.flatMap(({ entry }, at) => (entry.kind === "crash" ? [] : [[entry.step, at] as const])),
  );
  const dataOf = ({ entry: { step, process, kind, touches, saw, site }, part }: Moment): MomentData => ({
    step,
    process,
    part,
    site,
    ...(touches.some(({ writes }) => writes) && { writes: true }),
    ...(touches.length > 0 && kind !== "write" && { saw: saw ?? 0, source: positions.get(saw ?? 0) }),
  });
  return { steps, focus, moments: moments.map(dataOf), memory: memoryOf(moments) };
}
