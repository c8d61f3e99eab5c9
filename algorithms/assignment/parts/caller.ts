import type { Process } from "../../../harness/authoring.ts";

/** What a subroutine needs of the process that runs it. */
export type Caller = Pick<Process<unknown>, "id" | "checkpoint">;

/** The same process, but each checkpoint also states what the calling code still holds. */
export function holding(me: Caller, outer: () => unknown): Caller {
  return { id: me.id, checkpoint: (inner) => me.checkpoint(() => [outer(), inner()]) };
}

/** The checkpoint of a place where the pending operation says all that there is to say. */
export const nothing = (): number => 0;

export const everyone = (procs: number): number[] => Array.from({ length: procs }, (_, p) => p);
