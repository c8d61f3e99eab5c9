// A process takes a fresh identifier for each invocation of a long-lived task (section 2). Identifiers count from 0,
// a round at a time, so that of a process's first invocation is the process's own id.

export const invocationOf = (process: number, round: number, procs: number): number => round * procs + process;
export const processOf = (invocation: number, procs: number): number => invocation % procs;
export const roundOf = (invocation: number, procs: number): number => Math.floor(invocation / procs);

export const everyone = (procs: number): number[] => Array.from({ length: procs }, (_, p) => p);

export const ascending = (numbers: readonly number[]): number[] => numbers.toSorted((a, b) => a - b);

/** `rounds` is absent where a process invokes the task once. */
export interface Invoking {
  readonly procs: number;
  readonly rounds?: number;
}

/** "p1", or in a long-lived algorithm "p1.0" for its first invocation, "p1.1" for its second, and so on. */
export function describeInvocation(invocation: number, { procs, rounds }: Invoking): string {
  return rounds === undefined ? `p${invocation}` : `p${processOf(invocation, procs)}.${roundOf(invocation, procs)}`;
}
