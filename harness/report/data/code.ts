// What the viewer's script knows of where each process stands. Most steps change one frame and few variables, so
// each frame and each variable's value is kept once.
import type { Code, CodeFrame, Pause } from "../../run/trace/code.ts";
import { bytesOf, type SourceBook } from "./sources.ts";
import { clip } from "./words.ts";

export interface FrameData {
  readonly within: string;
  /** A position in the page's sources. */
  readonly source: number;
  readonly line: number;
  /** Positions in `CodeData.locals`. Absent where they are not captured. */
  readonly locals?: readonly number[];
  /** The number of variables that there is no room for. */
  readonly more?: number;
}

/** The position of the moment from which it holds, or half before it; the state; positions in `CodeData.frames`. */
export type PauseData = readonly [from: number, state: Pause["state"], frames: readonly number[]];

export interface CodeData {
  readonly processes: readonly { readonly process: number; readonly pauses: readonly PauseData[] }[];
  readonly frames: readonly FrameData[];
  readonly locals: readonly (readonly [name: string, text: string])[];
}

const MOST_FRAMES = 12;
const MOST_LOCALS = 32;

class Pool<Item> {
  readonly items: Item[] = [];
  bytes = 0;
  private readonly ids = new Map<string, number>();

  idOf(item: Item): number {
    const key = JSON.stringify(item);
    if (!this.ids.has(key)) {
      this.ids.set(key, this.items.push(item) - 1);
      this.bytes += bytesOf(item);
    }
    return this.ids.get(key) as number;
  }
}

/** Undefined if no line is known. Where variables would take over `room` bytes, the earliest steps go without. */
export function codeDataOf(code: Code | undefined, book: SourceBook, room: number): CodeData | undefined {
  if (!code?.pauses.some(({ frames }) => frames.length > 0)) return undefined;
  const frames = new Pool<FrameData>();
  const locals = new Pool<readonly [string, string]>();
  const idOf = (frame: CodeFrame): number => {
    const shown = frame.locals?.slice(0, frames.bytes + locals.bytes < room ? MOST_LOCALS : 0);
    return frames.idOf({
      within: clip(frame.within, 60),
      source: book.idOf(frame),
      line: frame.line,
      locals: shown?.map(([name, text]) => locals.idOf([clip(name, 60), text])),
      more: (frame.locals?.length ?? 0) - (shown?.length ?? 0) || undefined,
    });
  };
  const byProcess = new Map<number, PauseData[]>();
  for (const { process, at, isOpening, state, frames: all } of code.pauses.toReversed()) {
    const pauses = byProcess.get(process) ?? [];
    byProcess.set(process, pauses);
    pauses.push([isOpening ? at - 0.5 : at, state, all.slice(-MOST_FRAMES).map(idOf)]);
  }
  const processes = [...byProcess].map(([process, pauses]) => ({ process, pauses: pauses.reverse() }));
  return { processes: processes.sort((a, b) => a.process - b.process), frames: frames.items, locals: locals.items };
}
