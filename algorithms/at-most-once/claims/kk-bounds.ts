// Section 5 of Kentros and Kiayias as oracles. docs/papers/at-most-once.md derives the explicit bounds.
import { type BaseParams, type Claim, type GhostTable, monitor, type Step } from "../../../harness/authoring.ts";

export interface KkSize {
  readonly procs: number;
  readonly jobs: number;
  readonly beta: number;
}

export const hasWorkBound = ({ procs, beta }: KkSize): boolean => beta >= 3 * procs ** 2;

/** What one set operation costs: ⌈log₂ n⌉, and at least 1. */
export const logOf = (n: number): number => Math.max(1, 32 - Math.clz32(n - 1));

/** Lemma 5.5: how often a process may collide with one that is `distance` ids away. */
export const collisionBound = (n: number, m: number, distance: number): number => 2 * Math.ceil(n / (m * distance));

/** A round runs from one announcement to the next. It ends in a job, in a collision, or in a crash. */
export function roundBound({ procs: m, jobs: n }: KkSize): number {
  let collided = 0;
  for (let distance = 1; distance < m; distance++) collided += 2 * (m - distance) * collisionBound(n, m, distance);
  return n + collided + m;
}

export function stepBound(size: KkSize): number {
  const { procs: m, jobs: n } = size;
  return roundBound(size) * (2 * m - 1) + n * (m + 1);
}

export function workBound(size: KkSize): number {
  const { procs: m, jobs: n } = size;
  return stepBound(size) + logOf(n) * (roundBound(size) * (2 * m + 1) + 2 * n * m);
}

/** The paper's cost model: 1 for the step, and log n for each set operation that it leads to. */
export function workOf({ operation, response }: Step, { jobs }: { readonly jobs: number }): number {
  if (operation.kind === "job" || response === 0) return 1;
  // An announcement follows one rank and leads to the two look-ups of the check. A job read from `next` enters TRY
  // and lengthens the next rank; one read from `done`, or written there, enters DONE and leaves FREE.
  const isAnnouncement = operation.kind === "write" && operation.object.group === "next";
  return 1 + (isAnnouncement ? 3 : 2) * logOf(jobs);
}

function count(table: GhostTable<number>, index: number): number {
  table.set(index, table.get(index) + 1);
  return table.get(index);
}

/**
 * Definition 5.2: p collides with q when, after announcing a job, it reads that job from next[q], or from q's
 * row of `done` without having met it in `next`. Its check then fails.
 */
export function collisions<Memory, Params extends BaseParams & KkSize, Output>(): Claim<Memory, Params, Output> {
  return monitor("collisions", {
    source: "Lemma 5.5",
    says: "p collides with q at most 2⌈n / (m·|q − p|)⌉ times",
    // The oracle learns a choice from its announcement, which `late-announce` makes after the reads.
    when: (params) => hasWorkBound(params) && params.procs > 1 && params.variant !== "late-announce",
    direction: "at-most",
    ghost: (ghost) => ({ announced: ghost.table(0), metInNext: ghost.table(false), pairs: ghost.table(0) }),
    on: ["read", "write"],
    onStep({ process: p, operation: { kind, object, argument }, response }, judge) {
      const { announced, metInNext, pairs } = judge.ghost;
      const inNext = object.group === "next";
      if (kind === "write") {
        announced.set(p, inNext ? (argument as number) : 0);
        metInNext.set(p, false);
      } else if (response !== 0 && response === announced.get(p) && (inNext || !metInNext.get(p))) {
        const { procs: m, jobs: n } = judge.params;
        const q = object.writer;
        if (inNext) metInNext.set(p, true);
        judge.measure(count(pairs, p * m + q), collisionBound(n, m, Math.abs(q - p)), `collisions of p${p} with p${q}`);
      }
    },
    onEnd: (judge) => judge.measure(0, collisionBound(judge.params.jobs, judge.params.procs, 1)),
  });
}
