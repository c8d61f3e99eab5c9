// The items, numbered from 1, and the rule by which Figures 2 and 3 hand out those that nobody posted.

/** The parameters that give the non-triviality function f(k) = first + slope·(k − 1). */
export interface Supply {
  readonly first: number;
  readonly slope: number;
}

/** f: how many items k participants share. f(0) = 0. */
export type ItemCount = (k: number) => number;

export function itemCount({ first, slope }: Supply): ItemCount {
  return (k) => (k === 0 ? 0 : first + slope * (k - 1));
}

/** f(k) = 2k − 1, for which Figures 2 and 3 are written. */
export const TIGHT: ItemCount = itemCount({ first: 1, slope: 2 });

/** Two values settle it, since `itemCount` makes only linear functions. */
export const isTight = (f: ItemCount): boolean => f(1) === TIGHT(1) && f(2) === TIGHT(2);

export const FIRST = { about: "f(1): the items of a lone participant", min: 1, max: 1000, default: 1 } as const;
export const SLOPE = { about: "f(k + 1) − f(k): the items that each further participant adds", max: 1000 } as const;

/** a[p]: for each item announced, the invocation to which it is assigned. */
export type Announcement = Readonly<Record<number, number>>;

export function entriesOf(announcement: Announcement): [item: number, owner: number][] {
  return Object.keys(announcement).map((item) => [Number(item), announcement[Number(item)]]);
}

export interface Poster {
  readonly invocation: number;
  readonly item: number;
}

/** The posters by rank: the one with the smallest item comes first. */
export const byRank = (posters: readonly Poster[]): Poster[] => posters.toSorted((a, b) => a.item - b.item);

/**
 * The free items that rank j takes, from j = 1. The text gives it f(j + 1) − f(j) − 1; rank 1 also needs the
 * f(1) − 1 items that a lone participant leaves free. For f(k) = 2k − 1 every share is 1, as in the figures.
 */
export function shareOf(f: ItemCount, rank: number): number {
  return f(rank + 1) - (rank === 1 ? 1 : f(rank)) - 1;
}

/** Assign: of the items `from` to `to`, a posted one goes to its poster, and the free ones to `ranked` in turn. */
export function assign(
  from: number,
  to: number,
  ranked: readonly Poster[],
  share: (rank: number) => number,
): Announcement {
  const owners: Record<number, number> = {};
  for (const { invocation, item } of ranked) owners[item] = invocation;
  let next = from;
  ranked.forEach(({ invocation }, i) => {
    for (let left = share(i + 1); left > 0 && next <= to; next++) {
      if (next in owners) continue;
      owners[next] = invocation;
      left--;
    }
  });
  return owners;
}
