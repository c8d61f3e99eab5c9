// Text in the columns of a terminal, where a character takes none, one or two.
import stringWidth from "string-width";

const ASCII = /^[ -~]*$/;
let segmenter: Intl.Segmenter | undefined;

export const widthOf = (text: string): number => (ASCII.test(text) ? text.length : stringWidth(text));

export const padded = (text: string, width: number): string => text + " ".repeat(Math.max(0, width - widthOf(text)));

/** Without the characters that would break a line, jump to a tab stop or turn the columns round. */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, "�");

function* charactersOf(text: string): Generator<string> {
  segmenter ??= new Intl.Segmenter();
  for (const { segment } of segmenter.segment(text)) yield segment;
}

/** Lines of at most `width` columns, broken after a space, a comma or a bracket if there is one. Later ones hang. */
export function wrapped(text: string, width: number): string[] {
  if (widthOf(text) <= width) return [text];
  const lines = [""];
  const add = (piece: string): void => {
    const last = lines[lines.length - 1];
    if (last.trim() !== "" && widthOf(last + piece.trimEnd()) > width) lines.push(`  ${piece}`);
    else lines[lines.length - 1] = last + piece;
  };
  for (const word of text.split(/(?<=[ ,(])(?![ )])/)) {
    for (const piece of widthOf(word) > width - 2 ? charactersOf(word) : [word]) add(piece);
  }
  return lines.map((line) => line.trimEnd());
}

/** A cell, with the position of its lane. */
export interface Sized {
  readonly lane: number;
  readonly width: number;
}

export interface Layout {
  /** From one lane to the next. It is 0 if the lanes share a column, and then each step names its process. */
  readonly pitch: number;
  /** Of all lanes together, with the gap before the next column. */
  readonly width: number;
}

const WIDEST_LANE = 38;
const NARROWEST_LANE = 12;
/** What a cell of the last lane is given before it is wrapped. */
const NARROWEST_CELL = 30;
const MOST_LANES = 6;
export const GAP = 2;

/**
 * Lanes for cells, within `room` columns. A row has one cell, so a long one runs on under the lanes to its right.
 * Where that is not enough the lanes move closer, and then cells are wrapped. `prefix` is the room for a name.
 */
export function layoutOf(cells: readonly Sized[], lanes: number, room: number, prefix: number): Layout {
  const reach = (pitch: number): number =>
    cells.reduce((most, { lane, width }) => Math.max(most, lane * pitch + width), 4) + GAP;
  const narrowest = Math.min(NARROWEST_LANE, reach(0));
  if (lanes > MOST_LANES || (lanes > 1 && (lanes - 1) * narrowest + Math.min(NARROWEST_CELL, reach(0)) > room))
    return { pitch: 0, width: Math.min(room, prefix + reach(0)) };
  let pitch = Math.min(WIDEST_LANE, reach(0));
  while (pitch > narrowest && reach(pitch) > room) pitch--;
  return { pitch, width: Math.min(room, Math.max(reach(pitch), lanes * pitch)) };
}
