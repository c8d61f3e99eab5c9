// Adaptive allocation: Delporte-Gallet, Fauconnier, Gafni and Losa, "The Assignment Problem", Figure 1.
// Test-and-set objects count from 1, as there.
// Invariant: a process reaches T[j] only after j − 1 others have won the objects before it.
import {
  type Claim,
  defineAlgorithm,
  type Holds,
  invariant,
  type SharedArray,
  type Steps,
  type TestAndSet,
  type View,
  waitFree,
} from "../../harness/authoring.ts";
import { itemStrip } from "./parts/item-stream.ts";
import { FIRST, type ItemCount, itemCount, SLOPE, type Supply } from "./parts/items.ts";

type Items = readonly number[];

export const SUPPLY = {
  first: { ...FIRST, sample: [1, 4] },
  slope: { ...SLOPE, min: 1, default: 1, sample: [1, 4] },
} as const;

/** D[p]: the items above f(j − 1) and up to f(j), where T[j] is the first object that the caller wins. */
export function* allocate(T: SharedArray<TestAndSet>, f: ItemCount, variant: string): Steps<Items> {
  let j = 1;
  while (yield* variant === "read-then-set" ? T.at(j).read() : T.at(j).testAndSet()) if (variant !== "same-object") j++;
  if (variant === "read-then-set") yield* T.at(j).write(true);
  return Array.from({ length: f(j) - f(j - 1) }, (_, i) => f(j - 1) + 1 + i);
}

function isPartition({ finished, outputs, participants, params }: View<unknown, Supply, Items>): Holds {
  const last = itemCount(params)(participants.length);
  const range = `with k = ${participants.length} the items are 1 to ${last}`;
  const owners = new Map<number, number>();
  for (const p of finished) {
    const items = outputs[p] as Items;
    if (items.length === 0) return `p${p} gets no item`;
    for (const item of items) {
      if (!Number.isInteger(item) || item < 1 || item > last) return `p${p} gets item ${item}, but ${range}`;
      if (owners.has(item)) return `p${owners.get(item)} and p${p} both get item ${item}`;
      owners.set(item, p);
    }
  }
  if (finished.length < participants.length) return true;
  for (let item = 1; item <= last; item++) {
    if (!owners.has(item)) return `all participants have finished and nobody gets item ${item}; ${range}`;
  }
  return true;
}

/** Judged in every state, with k the participants so far: the run could go on with no others. */
export function partition<Memory, Params extends Supply>(): Claim<Memory, Params, Items> {
  return invariant<Memory, Params, Items>("partition", isPartition, {
    source: "Definition 3.1",
    says: "k participants partition the first f(k) items, and none is empty-handed",
  });
}

export default defineAlgorithm({
  name: "allocation",
  about: "k participants partition the first f(k) items, with test-and-set",
  source: "Delporte-Gallet, Fauconnier, Gafni and Losa, Figure 1",
  family: "assignment",
  params: { procs: { default: 4, sample: [2, 6] }, ...SUPPLY },
  variants: {
    "read-then-set": { about: "planted: reads an object and then sets it, in two steps", violates: "partition" },
    "same-object": { about: "planted: a loser tries the same object again", violates: "wait-free" },
  },
  memory: (shared) => ({ T: shared.array(() => shared.testAndSet()) }),
  *process({ T }, me) {
    return yield* allocate(T, itemCount(me.params), me.params.variant);
  },
  claims: [partition(), waitFree({ source: "section 3" })],
  maxSteps: ({ procs }) => 100_000 + procs ** 2,
  exhaustive: { procs: 5 },
  scoreboard: { explore: [{ procs: 6 }] },
  picture: ({ finished, outputs, participants, params }) =>
    itemStrip(
      finished.flatMap((p) => (outputs[p] as Items).map((item) => [item, `${p}`] as const)),
      itemCount(params)(participants.length),
      { tone: "empty", meaning: "not allocated" },
    ),
});
