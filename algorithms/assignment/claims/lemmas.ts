// Lemmas 4.2 to 4.6 of "The Assignment Problem", which prove Figure 2. Views and posted items stay in memory, so all
// but Lemma 4.5 are judged at the end of a run, and need no ghost.
import { atEnd, type BaseParams, type Claim, type EndView, type Holds, monitor } from "../../../harness/authoring.ts";
import type { Levels } from "../immediate-snapshot.ts";
import { type Memory, postersOf, postsOf } from "../parts/board.ts";
import { ascending, everyone } from "../parts/invocations.ts";
import { type Announcement, entriesOf, isTight, itemCount, type Supply } from "../parts/items.ts";
import type { Ids } from "./immediate-snapshot.ts";

type End = EndView<Memory, BaseParams, Announcement>;

/** The view of a process that has left the immediate snapshot. */
function viewOf({ is }: Memory, p: number, procs: number): Ids {
  if ("enter" in is) {
    const { blocks } = is.value;
    return ascending(blocks.slice(0, blocks.findIndex((block) => block.includes(p)) + 1).flat());
  }
  const levelOf = (q: number): number => (is as Levels).at(q).value;
  return everyone(procs).filter((q) => levelOf(q) > 0 && levelOf(q) <= levelOf(p));
}

const postedIn = ({ memory, params }: End) =>
  postersOf(postsOf(memory.board.value)).map(({ invocation: p, item }) => ({
    p,
    item,
    view: viewOf(memory, p, params.procs),
  }));

const ownersOf = (announcement: Announcement): Ids => ascending([...new Set(Object.values(announcement))]);

/** Whether it comes from the else branch at l4. That of a lone participant looks like the other branch. */
const isFull = (announcement: Announcement): boolean => Object.keys(announcement).length > 1;

const announcedIn = ({ finished, outputs }: Pick<End, "finished" | "outputs">) =>
  finished.map((p) => ({ p, announcement: outputs[p] as Announcement }));

function firstItems(end: End): Holds {
  const posted = postedIn(end);
  for (const { p, item, view } of posted) {
    const below = Math.max(0, ...posted.map((other) => other.view.length).filter((size) => size < view.length));
    const [low, high] = [2 * below + 1, 2 * view.length - 1];
    if (item < low || item > high)
      return `p${p} posts item ${item}, but the interval of its group is ${low} to ${high}`;
    const rival = posted.find((other) => other.p < p && other.item === item);
    if (rival) return `p${rival.p} and p${p} both post item ${item}`;
  }
  return true;
}

function fullView(end: End): Holds {
  const views = postedIn(end).map(({ view }) => `${view}`);
  const odd = announcedIn(end).find(
    ({ announcement }) => isFull(announcement) && !views.includes(`${ownersOf(announcement)}`),
  );
  return !odd || `p${odd.p} assigns items among {${ownersOf(odd.announcement).join(", ")}}, which is nobody's view`;
}

function postedOwner(end: End): Holds {
  for (const { p: q, item } of postedIn(end)) {
    const wrong = announcedIn(end).find(({ announcement }) => (announcement[item] ?? q) !== q);
    if (wrong) return `p${wrong.p} assigns item ${item} to p${wrong.announcement[item]}, but p${q} posts it`;
  }
  return true;
}

function lastPoster(end: End): Holds {
  const k = end.participants.length;
  if (end.finished.length < k || k === 0) return true;
  const seesAll = announcedIn(end).some(({ announcement }) => ownersOf(announcement).length === k);
  return seesAll || `all ${k} participants have finished, and none has seen the items of all`;
}

export function assignmentLemmas<Params extends BaseParams & Supply>(): Claim<Memory, Params, Announcement>[] {
  const when = (params: Params): boolean => isTight(itemCount(params));
  const lemma = (id: string, condition: (end: End) => Holds, source: string, says: string) =>
    atEnd<Memory, Params, Announcement>(id, condition, { source, says, when });
  return [
    lemma("first-items", firstItems, "Lemma 4.2", "each group posts distinct items, from an interval of its own"),
    lemma("full-view", fullView, "Lemma 4.3", "whoever hands out free items does so among the members of a view"),
    lemma("posted-owner", postedOwner, "Lemma 4.4", "a posted item is announced only as its poster's"),
    monitor<Memory, Params, Announcement>("extension", {
      source: "Lemma 4.5",
      says: "an announcement that hands out free items extends every earlier one that does",
      when,
      onEvent({ process, name, value }, judge) {
        const later = value as Announcement;
        if (name !== "return" || !isFull(later)) return;
        for (const { p, announcement } of announcedIn(judge)) {
          const lost =
            p !== process && isFull(announcement) && entriesOf(announcement).find(([item, to]) => later[item] !== to);
          if (lost) judge.fail(`p${p} has assigned item ${lost[0]} to p${lost[1]}, and then p${process} does not`);
        }
      },
    }),
    lemma("last-poster", lastPoster, "Lemma 4.6", "if all participants finish, one of them has seen the items of all"),
  ];
}
