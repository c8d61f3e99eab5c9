// Section 5 of Kentros and Kiayias as oracles. docs/papers/at-most-once.md derives the explicit bounds.
import {
  type BaseParams,
  type Claim,
  type Ghost,
  type GhostTable,
  monitor,
  type Step,
} from "../../../harness/authoring.ts";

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

/** What tells a collision from the steps, by process. */
export interface Announcements {
  readonly announced: GhostTable<number>;
  readonly metInNext: GhostTable<boolean>;
}

export const announcements = (ghost: Ghost): Announcements => ({
  announced: ghost.table(0),
  metInNext: ghost.table(false),
});

/**
 * Definition 5.2: p collides with q when, after announcing a job, it reads that job from next[q], or from q's
 * row of `done` without having met it in `next`. Its check then fails. It must be given every read and write.
 */
export function isCollision(
  { process: p, operation, response }: Step,
  { announced, metInNext }: Announcements,
): boolean {
  const inNext = operation.object.group === "next";
  if (operation.kind === "write") {
    announced.set(p, inNext ? (operation.argument as number) : 0);
    metInNext.set(p, false);
    return false;
  }
  if (response === 0 || response !== announced.get(p) || (!inNext && metInNext.get(p))) return false;
  if (inNext) metInNext.set(p, true);
  return true;
}

/** An oracle learns a choice from its announcement, which `late-announce` makes after the reads. */
export const boundsCollisions = (params: BaseParams & KkSize): boolean =>
  hasWorkBound(params) && params.procs > 1 && params.variant !== "late-announce";

export function collisions<Memory, Params extends BaseParams & KkSize, Output>(): Claim<Memory, Params, Output> {
  return monitor("collisions", {
    source: "Lemma 5.5",
    says: "p collides with q at most 2⌈n / (m·|q − p|)⌉ times",
    when: boundsCollisions,
    // Not the paper's: what the searches support. docs/papers/at-most-once.md has the evidence.
    curve: {
      label: "log(n/β) / log(m/(m − 1))",
      at: ({ procs: m, jobs: n, beta }) => Math.max(1, Math.log(n / beta) / Math.log(m / (m - 1))),
    },
    direction: "at-most",
    ghost: (ghost) => ({ ...announcements(ghost), pairs: ghost.table(0) }),
    on: ["read", "write"],
    onStep(step, judge) {
      if (!isCollision(step, judge.ghost)) return;
      const { procs: m, jobs: n } = judge.params;
      const [p, q] = [step.process, step.operation.object.writer];
      const times = count(judge.ghost.pairs, p * m + q);
      judge.measure(times, collisionBound(n, m, Math.abs(q - p)), `collisions of p${p} with p${q}`);
    },
    onEnd: (judge) => judge.measure(0, collisionBound(judge.params.jobs, judge.params.procs, 1)),
  });
}
