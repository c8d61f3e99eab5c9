// Definition 4.1 and Theorem 5.2, for any algorithm that runs each invocation as an `operation` that returns its
// announcement. The oracles number the invocations themselves, and judge each announcement when it is made, with k
// the invocations started so far: the run could go on with no others.
import {
  type BaseParams,
  type Claim,
  type ClaimOptions,
  type Ghost,
  type GhostTable,
  monitor,
  type ProcessEvent,
} from "../../../harness/authoring.ts";
import { describeInvocation, everyone, type Invoking, invocationOf, processOf, roundOf } from "../parts/invocations.ts";
import { type Announcement, entriesOf, type ItemCount, TIGHT } from "../parts/items.ts";

type Instance = BaseParams & Invoking;

const NOBODY = -1;
const LISTED = 12;

interface Ledger {
  /** For each process, its invocations that have started, and those that have returned. */
  readonly calls: GhostTable<number>;
  readonly returns: GhostTable<number>;
  /** For each item, its owner in the first announcement that has it. */
  readonly owner: GhostTable<number>;
}

const ledger = (ghost: Ghost): Ledger => ({
  calls: ghost.table(0),
  returns: ghost.table(0),
  owner: ghost.table(NOBODY),
});

const isItem = (item: number): boolean => Number.isInteger(item) && item >= 1;
const sum = (table: GhostTable<number>, procs: number): number => everyone(procs).reduce((n, p) => n + table.get(p), 0);

function listItems(items: readonly number[]): string {
  const more = items.length > LISTED ? ` and ${items.length - LISTED} more` : "";
  return `${items.length === 1 ? "item" : "items"} ${items.slice(0, LISTED).join(", ")}${more}`;
}

function unannounced({ owner }: Ledger, last: number): number[] {
  const items: number[] = [];
  for (let item = 1; item <= last; item++) if (owner.get(item) === NOBODY) items.push(item);
  return items;
}

interface Announced {
  readonly by: number;
  readonly entries: readonly (readonly [item: number, owner: number])[];
}

/** Enters an event in the ledger. If it is a return, gives the announcement. */
function record({ process, name, value }: ProcessEvent, book: Ledger, procs: number): Announced | undefined {
  const { calls, returns, owner } = book;
  if (name === "call") calls.set(process, calls.get(process) + 1);
  if (name !== "return") return undefined;
  const round = returns.get(process);
  returns.set(process, round + 1);
  const entries = entriesOf(value as Announcement);
  for (const [item, to] of entries) if (isItem(item) && owner.get(item) === NOBODY) owner.set(item, to);
  return { by: invocationOf(process, round, procs), entries };
}

/** A claim on each announcement. `fault` sees the ledger with the announcement entered. */
function eachAnnouncement<Memory, Params extends Instance, Output>(
  id: string,
  options: ClaimOptions<Params>,
  fault: (announced: Announced, book: Ledger, params: Params) => string | undefined,
): Claim<Memory, Params, Output> {
  return monitor<Memory, Params, Output, Ledger>(id, {
    ...options,
    ghost: ledger,
    onEvent(event, judge) {
      const announced = record(event, judge.ghost, judge.params.procs);
      const message = announced && fault(announced, judge.ghost, judge.params);
      if (announced && message) judge.fail(`${describeInvocation(announced.by, judge.params)} ${message}`);
    },
  });
}

function unfair({ by, entries }: Announced): string | undefined {
  return entries.some(([, to]) => to === by) ? undefined : "announces no item for itself";
}

function inconsistent({ entries }: Announced, { owner }: Ledger, params: Instance): string | undefined {
  const clash = entries.find(([item, to]) => isItem(item) && owner.get(item) !== to);
  if (clash === undefined) return undefined;
  const [now, before] = [clash[1], owner.get(clash[0])].map((id) => describeInvocation(id, params));
  return `assigns item ${clash[0]} to ${now}, but an earlier announcement assigns it to ${before}`;
}

function trivial({ entries }: Announced, book: Ledger, params: Instance, f: ItemCount): string | undefined {
  const { procs } = params;
  const k = sum(book.calls, procs);
  const range = `with k = ${k} the items are 1 to ${f(k)}`;
  for (const [item, to] of entries) {
    if (!isItem(item) || item > f(k)) return `announces item ${item}, but ${range}`;
    if (!(Number.isInteger(to) && to >= 0 && roundOf(to, procs) < book.calls.get(processOf(to, procs)))) {
      return `assigns item ${item} to ${describeInvocation(to, params)}, which has not started`;
    }
  }
  const missing = sum(book.returns, procs) === k ? unannounced(book, f(k)) : [];
  return missing.length > 0
    ? `is the last to finish, and nobody has announced ${listItems(missing)}; ${range}`
    : undefined;
}

/** `fairness`, `consistency` and `non-triviality`. */
export function assignmentClaims<Memory, Params extends Instance, Output>(
  source: string,
  itemsOf: (params: Params) => ItemCount,
): Claim<Memory, Params, Output>[] {
  return [
    eachAnnouncement("fairness", { source, says: "each announcement gives its author an item" }, unfair),
    eachAnnouncement(
      "consistency",
      { source, says: "all announcements of an item give it the same owner" },
      inconsistent,
    ),
    eachAnnouncement<Memory, Params, Output>(
      "non-triviality",
      {
        source,
        says: "k participants assign only the first f(k) items, among themselves, and all of them if all finish",
      },
      (announced, book, params) => trivial(announced, book, params, itemsOf(params)),
    ),
  ];
}

/** Counts the distinct items of each invocation over all announcements, even ones that disagree. */
export function twoItems<Memory, Params extends Instance, Output>(
  options: ClaimOptions<Params>,
): Claim<Memory, Params, Output> {
  return monitor<Memory, Params, Output, GhostTable<readonly number[]>>("two-items", {
    says: "for f(k) = 2k − 1, no participant is assigned more than two items",
    ...options,
    direction: "at-most",
    ghost: (ghost) => ghost.table<readonly number[]>([]),
    onEvent({ name, value }, judge) {
      if (name !== "return") return;
      for (const [item, to] of entriesOf(value as Announcement)) {
        // An owner that is no invocation violates non-triviality.
        if (!(Number.isInteger(to) && to >= 0) || judge.ghost.get(to).includes(item)) continue;
        const items = [...judge.ghost.get(to), item].sort((a, b) => a - b);
        judge.ghost.set(to, items);
        judge.measure(items.length, 2, `items assigned to ${describeInvocation(to, judge.params)}`);
      }
    },
  });
}

/** At the end of a run, the items up to 2k − 1 that nobody announced, against the processes stopped mid-invocation. */
export function blockedItems<Memory, Params extends Instance, Output>(
  options: Omit<ClaimOptions<Params>, "when"> & { readonly perStopped: (params: Params) => number },
): Claim<Memory, Params, Output> {
  return monitor<Memory, Params, Output, Ledger>("blocked-items", {
    ...options,
    // Where nobody may stop, non-triviality already says that no item is left.
    when: ({ crashes }) => crashes > 0,
    direction: "at-most",
    ghost: ledger,
    onEvent(event, judge) {
      record(event, judge.ghost, judge.params.procs);
    },
    onEnd(judge) {
      const { ghost, params } = judge;
      const stopped = everyone(params.procs).filter((p) => ghost.calls.get(p) > ghost.returns.get(p));
      const blocked = unannounced(ghost, TIGHT(sum(ghost.calls, params.procs)));
      // "0 of 0" would pass for a bound that is met exactly.
      if (stopped.length === 0 && blocked.length === 0) return;
      const by = stopped.map((p) => `p${p}`).join(" and ") || "nobody";
      const what = `items blocked by ${by}${blocked.length > 0 ? ` (${listItems(blocked)})` : ""}`;
      judge.measure(blocked.length, stopped.length * options.perStopped(params), what);
    },
  });
}
