// Figure 5 of Kuznetsov and Rieutord, drawn from what a search reached.
import { equal, type Picture, type Tile } from "../../../harness/authoring.ts";
import { type Ids, idsBelow, subsetsOf } from "./sets.ts";

function orderedPartitions(ids: Ids): Ids[][] {
  if (ids.length === 0) return [[]];
  return subsetsOf(ids)
    .slice(1)
    .flatMap((block) => orderedPartitions(ids.filter((p) => !block.includes(p))).map((rest) => [block, ...rest]));
}

/** A process sees its own block and those before it. */
function viewsOf(blocks: readonly Ids[], ids: Ids): Ids[] {
  const rank = (p: number): number => blocks.findIndex((block) => block.includes(p));
  return ids.map((p) => ids.filter((q) => rank(q) <= rank(p)));
}

/** Definition 1: in each facet of the affine task, the view of each process. */
export function facetsOf(procs: number, k: number): Ids[][] {
  const ids = idsBelow(procs);
  return orderedPartitions(ids)
    .filter((blocks) => blocks.every((block) => block.length <= k))
    .map((blocks) => viewsOf(blocks, ids));
}

function tileOf(isAllowed: boolean, isReached: boolean): Tile {
  if (isAllowed && isReached) return { tone: "good", meaning: "reached" };
  if (isAllowed) return { tone: "warning", meaning: "allowed but not reached" };
  return isReached ? { tone: "bad", meaning: "forbidden but reached" } : { tone: "empty", meaning: "forbidden" };
}

export function subdivision(
  outcomes: readonly (readonly Ids[])[],
  { procs, k }: { readonly procs: number; readonly k: number },
): Picture | undefined {
  if (procs !== 3) return undefined;
  const ids = idsBelow(procs);
  const facets = orderedPartitions(ids).map((blocks) => {
    const isAllowed = blocks.every((block) => block.length <= k);
    const isReached = outcomes.some((views) => equal(views, viewsOf(blocks, ids)));
    return { blocks, ...tileOf(isAllowed, isReached) };
  });
  return { type: "subdivision", title: `The affine task of ${k}-test-and-set`, facets };
}
