// Immediate snapshot and renaming as tasks (section 2): an input step, then an output step. The adversary picks the
// output, among all those that leave a legal output for everybody who has entered and not yet left.
import type { Shared, Transition } from "../../../harness/authoring.ts";
import type { Ids } from "../claims/immediate-snapshot.ts";
import { ascending } from "./invocations.ts";

/** An output step has up to 2^(procs − 1) responses, and each is listed. */
export const MAX_TASK_PROCS = 12;

interface Chain {
  /** What each view given so far adds to the next smaller one. The last block holds those in no view yet. */
  readonly blocks: readonly Ids[];
  /** Those that have entered and not left. */
  readonly waiting: Ids;
}

function subsetsOf(ids: Ids): Ids[] {
  return Array.from({ length: 2 ** ids.length }, (_, mask) => ids.filter((_, i) => mask & (1 << i)));
}

/**
 * By containment and immediacy, a view is the blocks before that of `id` and a part of that block. The part is the
 * whole block, or has only members that still wait: one that has left saw the whole block.
 */
function viewsFor(chain: Chain, id: number): Transition<Chain, Ids>[] {
  const { blocks } = chain;
  const at = blocks.findLastIndex((block) => block.includes(id));
  const [before, block, after] = [blocks.slice(0, at), blocks[at], blocks.slice(at + 1)];
  const below = before.flat();
  const waiting = chain.waiting.filter((other) => other !== id);
  const splits = subsetsOf(block.filter((other) => waiting.includes(other))).map((others) => {
    const part = ascending([...others, id]);
    const rest = block.filter((other) => !part.includes(other));
    return { state: { blocks: [...before, part, rest, ...after], waiting }, response: ascending([...below, ...part]) };
  });
  if (after.length === 0) return splits;
  return [...splits, { state: { blocks, waiting }, response: ascending([...below, ...block]) }];
}

/** It takes identifiers of invocations, so it serves the long-lived algorithms too. */
export function snapshotTask(shared: Shared) {
  return shared.object({ blocks: [[]], waiting: [] } as Chain, {
    enter: ({ blocks, waiting }, id: number) => ({
      state: {
        blocks: blocks.with(-1, ascending([...blocks[blocks.length - 1], id])),
        waiting: ascending([...waiting, id]),
      },
      response: undefined,
    }),
    leave: viewsFor,
  });
}

/** With k entered, the output is any name from 1 to 2k − 1 that is not taken. */
export function renamingTask(shared: Shared) {
  return shared.object(
    { entered: 0, taken: [] as Ids },
    {
      enter: ({ entered, taken }) => ({ state: { entered: entered + 1, taken }, response: undefined }),
      leave: ({ entered, taken }) =>
        Array.from({ length: 2 * entered - 1 }, (_, i) => i + 1)
          .filter((name) => !taken.includes(name))
          .map((name) => ({ state: { entered, taken: ascending([...taken, name]) }, response: name })),
    },
  );
}
