// The specification of immediate snapshot, for any algorithm whose processes return the ids in their views, ascending.
// Views are judged as soon as they are returned, so a run that is cut short, or in which some crash, is judged too.
import { type Claim, type ClaimOptions, type Holds, invariant, type View } from "../../../harness/authoring.ts";

/** Process ids, in ascending order. */
export type Ids = readonly number[];

type Views = View<unknown, unknown, Ids>;

const within = (inner: Ids, outer: Ids): boolean => inner.every((p) => outer.includes(p));
const sees = (p: number, view: Ids): string => `p${p} sees {${view.join(", ")}}`;

function selfInclusion({ finished, outputs, participants }: Views): Holds {
  for (const p of finished) {
    const view = outputs[p] as Ids;
    if (!view.includes(p)) return `${sees(p, view)}, which leaves out p${p} itself`;
    const absent = view.find((q) => !participants.includes(q));
    if (absent !== undefined) return `${sees(p, view)}, but p${absent} has not taken a step`;
  }
  return true;
}

function containment({ finished, outputs }: Views): Holds {
  for (const p of finished) {
    for (const q of finished) {
      const [mine, theirs] = [outputs[p] as Ids, outputs[q] as Ids];
      if (p < q && !within(mine, theirs) && !within(theirs, mine)) {
        return `${sees(p, mine)} and ${sees(q, theirs)}: neither view contains the other`;
      }
    }
  }
  return true;
}

function immediacy({ finished, outputs }: Views): Holds {
  for (const p of finished) {
    for (const q of finished) {
      const [mine, theirs] = [outputs[p] as Ids, outputs[q] as Ids];
      if (mine.includes(q) && !within(theirs, mine)) {
        return `${sees(p, mine)}, which has p${q} but not all of its view: ${sees(q, theirs)}`;
      }
    }
  }
  return true;
}

/** `self-inclusion`, `containment` and `immediacy`. Spread them: `claims: [...immediateSnapshotClaims({ source })]`. */
export function immediateSnapshotClaims<Memory, Params>(
  options: Pick<ClaimOptions<Params>, "source" | "when">,
): Claim<Memory, Params, Ids>[] {
  const claim = (id: string, condition: (views: Views) => Holds, says: string): Claim<Memory, Params, Ids> =>
    invariant<Memory, Params, Ids>(id, condition, { ...options, says });
  return [
    claim("self-inclusion", selfInclusion, "a view has its own process, and only participants"),
    claim("containment", containment, "of any two views, one contains the other"),
    claim("immediacy", immediacy, "a view that has a process contains that process's view"),
  ];
}
