import type { Ids } from "../../assignment/claims/immediate-snapshot.ts";

export type { Ids };

export function idsBelow(procs: number): Ids {
  const ids: number[] = [];
  for (let id = 0; id < procs; id++) ids.push(id);
  return ids;
}

export const showIds = (ids: Ids): string => `{${ids.join(", ")}}`;

/** The empty set comes first. Each subset keeps the order of `ids`. */
export function subsetsOf(ids: Ids): Ids[] {
  const subsets: Ids[] = [[]];
  for (const id of ids) subsets.push(...subsets.map((subset) => [...subset, id]));
  return subsets;
}

/** In lexicographic order. */
export function subsetsOfSize(ids: Ids, size: number): Ids[] {
  if (size === 0) return [[]];
  return ids.flatMap((id, at) => subsetsOfSize(ids.slice(at + 1), size - 1).map((rest) => [id, ...rest]));
}
