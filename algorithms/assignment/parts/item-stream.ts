import type { Picture, Scene, Tile } from "../../../harness/authoring.ts";
import { describeInvocation, type Invoking } from "./invocations.ts";
import { type Announcement, entriesOf, type ItemCount } from "./items.ts";

/** Items 1 to `last`, and any outside them that has an owner. An item without an owner is drawn as `missing`. */
export function itemStrip(
  owned: readonly (readonly [item: number, owner: string])[],
  last: number,
  missing: Tile,
): Picture {
  const owners = new Map<number, Set<string>>();
  for (const [item, owner] of owned) owners.set(item, (owners.get(item) ?? new Set<string>()).add(owner));
  const first = [...owners.keys()].reduce((a, b) => Math.min(a, b), 1);
  const end = [...owners.keys()].reduce((a, b) => Math.max(a, b), last);
  const tileOf = (item: number): Tile => {
    const names = [...(owners.get(item) ?? [])];
    const isDue = item >= 1 && item <= last;
    if (names.length === 0) return isDue ? missing : { tone: "empty", meaning: "out of range" };
    const text = names.join("+");
    if (!isDue) return { tone: "bad", meaning: "assigned, but out of range", text };
    if (names.length > 1) return { tone: "bad", meaning: "assigned twice", text };
    return { tone: "good", meaning: "assigned, to this owner", text };
  };
  const tiles = Array.from({ length: end - first + 1 }, (_, i) => tileOf(first + i));
  return { type: "strip", title: "Items", first, tiles };
}

/** The item stream of an assignment: the first f(k) items, with their owners, and those that are blocked. */
export function itemStream({ events, params }: Scene<unknown, Invoking, unknown>, f: ItemCount): Picture {
  const k = events.filter(({ name }) => name === "call").length;
  const announcements = events.filter(({ name }) => name === "return").map(({ value }) => value as Announcement);
  const owned = announcements
    .flatMap(entriesOf)
    .map(([item, owner]) => [item, describeInvocation(owner, params).slice(1)] as const);
  const missing: Tile =
    announcements.length < k
      ? { tone: "warning", meaning: "blocked: unannounced while a process is stopped" }
      : { tone: "bad", meaning: "unannounced, though all finished" };
  return itemStrip(owned, f(k), missing);
}
