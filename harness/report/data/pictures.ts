import { UsageError } from "../../model/basics/errors.ts";
import type { Grid, Picture, Strip, Subdivision, Tile } from "../../model/picture.ts";
import { plural } from "../../run/describe.ts";
import { FACETS, type Facet, facetKey } from "./subdivision.ts";

/** The gravest first. */
const TONES = ["bad", "warning", "good", "empty"] as const;
const MOST_TILES = 200;
/** Tiles shown on either side of a place where the tone changes. */
const CONTEXT = 3;
const GRID_SIDE = 20;
const MOST_MEANINGS = 12;

export interface LegendItem extends Pick<Tile, "tone" | "meaning"> {
  readonly count: number;
}

/** One tile with its number, or a stretch that is only counted. */
export type StripItem =
  | { readonly number: number; readonly tile: Tile }
  | { readonly from: number; readonly to: number; readonly counts: readonly LegendItem[] };

/** A picture cut to the size of a page. The legend counts all of it. */
export type Drawing = { readonly title: string; readonly legend: readonly LegendItem[]; readonly note?: string } & (
  | { readonly type: "strip"; readonly items: readonly StripItem[] }
  | { readonly type: "grid"; readonly rows: Grid["rows"] }
  | { readonly type: "subdivision"; readonly facets: readonly (Facet & { readonly tile?: Tile })[] }
);

function legendOf(tiles: readonly Tile[], from = 0, to = tiles.length): LegendItem[] {
  const counts = TONES.map(() => new Map<string, number>());
  for (let i = from; i < to; i++) {
    const own = counts[TONES.indexOf(tiles[i].tone)];
    const meaning = own.size < MOST_MEANINGS || own.has(tiles[i].meaning) ? tiles[i].meaning : "other";
    own.set(meaning, (own.get(meaning) ?? 0) + 1);
  }
  return TONES.flatMap((tone, i) => [...counts[i]].map(([meaning, count]) => ({ tone, meaning, count })));
}

/** The positions worth showing: both ends, and the edges of each stretch of one tone, the gravest tones first. */
function notablePositions(tiles: readonly Tile[]): number[] {
  if (tiles.length <= MOST_TILES) return [...tiles.keys()];
  const chosen = new Set<number>();
  const show = (at: number): void => {
    for (let i = Math.max(0, at - CONTEXT); i <= Math.min(tiles.length - 1, at + CONTEXT); i++) chosen.add(i);
  };
  show(0);
  show(tiles.length - 1);
  for (const tone of TONES) {
    for (let i = 0; i < tiles.length && chosen.size < MOST_TILES / 2; i++) {
      if (tiles[i].tone === tone && (tiles[i - 1]?.tone !== tone || tiles[i + 1]?.tone !== tone)) show(i);
    }
  }
  // A count of one box would take more room than the box.
  for (const at of [...chosen]) if (chosen.has(at + 2)) chosen.add(at + 1);
  return [...chosen].sort((a, b) => a - b);
}

function drawStrip({ title, first, tiles }: Strip): Drawing {
  const positions = notablePositions(tiles);
  const items = positions.flatMap((at, i): StripItem[] => {
    const from = i === 0 ? 0 : positions[i - 1] + 1;
    const own = { number: first + at, tile: tiles[at] };
    return from === at ? [own] : [{ from: first + from, to: first + at - 1, counts: legendOf(tiles, from, at) }, own];
  });
  const note = `${positions.length} of ${plural(tiles.length, "box", "boxes")} are drawn; the stretches between are counted.`;
  return {
    type: "strip",
    title,
    items,
    legend: legendOf(tiles),
    note: positions.length < tiles.length ? note : undefined,
  };
}

function drawGrid({ title, rows }: Grid): Drawing {
  const legend = legendOf(rows.flat());
  const isGravest = ({ tone }: Tile): boolean => tone === legend[0].tone;
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const row = rows.findIndex((tiles) => tiles.some(isGravest));
  const start = (centre: number, size: number): number =>
    Math.max(0, Math.min(size - GRID_SIDE, centre - GRID_SIDE / 2));
  const [top, left] = [start(row, rows.length), start(rows[row]?.findIndex(isGravest) ?? 0, width)];
  const note = `Of ${plural(rows.length, "row")} and ${plural(width, "column")}, up to ${GRID_SIDE} each are drawn, from row ${top} and column ${left}.`;
  return {
    type: "grid",
    title,
    legend,
    rows: rows.slice(top, top + GRID_SIDE).map((tiles) => tiles.slice(left, left + GRID_SIDE)),
    note: Math.max(width, rows.length) > GRID_SIDE ? note : undefined,
  };
}

function drawSubdivision({ title, facets }: Subdivision): Drawing {
  const tiles = new Map(facets.map((facet) => [facetKey(facet.blocks), facet]));
  const unlisted: LegendItem = { tone: "empty", meaning: "other facets", count: FACETS.length - tiles.size };
  return {
    type: "subdivision",
    title,
    facets: FACETS.map((facet) => ({ ...facet, tile: tiles.get(facet.key) })),
    legend: [...legendOf([...tiles.values()]), ...(unlisted.count > 0 ? [unlisted] : [])],
  };
}

function faultOf(picture: Picture): string | undefined {
  const isTile = (tile: Tile): boolean => TONES.includes(tile?.tone) && typeof tile.meaning === "string";
  const areTiles = (tiles: readonly Tile[]): boolean =>
    Array.isArray(tiles) && tiles.findIndex((tile) => !isTile(tile)) < 0;
  const tiles = `a list of { tone, meaning }, where the tone is one of ${TONES.join(", ")}`;
  if (typeof picture.title !== "string") return "it needs a `title`";
  switch (picture.type) {
    case "strip":
      if (!Number.isInteger(picture.first)) return "`first` must be the number of the first tile";
      return areTiles(picture.tiles) ? undefined : `\`tiles\` must be ${tiles}`;
    case "grid":
      return Array.isArray(picture.rows) && picture.rows.every(areTiles)
        ? undefined
        : `each of \`rows\` must be ${tiles}`;
    case "subdivision": {
      if (!areTiles(picture.facets)) return `\`facets\` must be ${tiles}`;
      const isFacet = ({ blocks }: Subdivision["facets"][number]): boolean =>
        Array.isArray(blocks) && blocks.every(Array.isArray) && FACETS.some(({ key }) => key === facetKey(blocks));
      return picture.facets.every(isFacet) ? undefined : "`blocks` must be an ordered partition of 0, 1 and 2";
    }
    default:
      return "`type` must be strip, grid or subdivision";
  }
}

/** Checks a picture, which a plug-in may have made, and fits it to a page. */
export function drawingOf(owner: string, picture: Picture | undefined): Drawing | undefined {
  if (!picture) return undefined;
  const fault = faultOf(picture);
  if (fault) throw new UsageError(`In a picture of ${owner}, ${fault}.`);
  if (picture.type === "strip") return drawStrip(picture);
  return picture.type === "grid" ? drawGrid(picture) : drawSubdivision(picture);
}
