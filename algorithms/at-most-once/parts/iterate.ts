// What Figures 3 and 4 of Kentros and Kiayias share: IterStepKK on ever smaller super-jobs (section 6).
//
// As printed, processes enter a level with FREE sets whose difference no `done` row of that level records. They can
// then choose the same job for ever. The repair keeps KK's invariant at every level: whatever a process has taken
// out of FREE, the next gather of any other process takes out too. It has three parts, marked below.
//   (a) A gather also reads the `done` rows of the coarser levels.
//   (b) A process that leaves its TRY set behind appends it to its `done` row.
//   (c) The flag is read in every round, so that at most 2m − 1 super-jobs of a level are left behind.
// docs/papers/at-most-once.md argues it. It is tested, not proved.
import type {
  Operation,
  Process,
  Register,
  Shared,
  SharedArray,
  SharedMatrix,
  Steps,
} from "../../../harness/authoring.ts";
import { drop, insert, JobSet } from "./job-set.ts";
import { type LevelParams, map, sizesOf } from "./levels.ts";

/** The first index is the level. */
export interface LevelMemory {
  readonly next: SharedArray<SharedArray<Register<number>>>;
  readonly done: SharedArray<SharedMatrix<Register<number>>>;
  readonly flag: SharedArray<Register<boolean>>;
}

export const levelMemory = (shared: Shared): LevelMemory => ({
  next: shared.array(() => shared.registers(0, { singleWriter: true })),
  done: shared.array(() => shared.matrix(0, { singleWriter: true })),
  flag: shared.registers(false),
});

/** Where the two figures differ. */
export interface Task {
  /** The action `do`, on the jobs of one super-job. */
  perform(jobs: readonly number[]): Steps | Operation<void>;
  /** Whether a level returns FREE \ TRY, and not FREE. */
  readonly leavesTry: boolean;
}

/** IterStepKK, on the super-jobs of one level. `POS` has a row for each level. Returns those that it passes on. */
function* iterStep(
  memory: LevelMemory,
  me: Process<LevelParams>,
  task: Task,
  sizes: readonly number[],
  FREE: JobSet,
  POS: number[][],
): Steps<number[]> {
  const { procs: m, jobs: n, beta, variant } = me.params;
  const p = me.id;
  const level = POS.length - 1;
  const [next, done, flag] = [memory.next.at(level), memory.done.at(level), memory.flag.at(level)];
  const isRepaired = variant !== "printed";
  let TRY: number[] = [];

  // The last round only gathers, and has no NEXT: whoever still performs a super-job of this level announced it before
  // the flag was set, so that gather sees it.
  for (let isLeaving = false; ; ) {
    // compNext
    const spread = FREE.size - (m - 1);
    const rank = spread >= m ? Math.floor((p * spread) / m) + 1 : p + 1;
    const NEXT = isLeaving || FREE.size - TRY.length < beta ? 0 : FREE.select(rank, TRY);
    TRY = [];

    // setNext, or the end of the level
    if (NEXT > 0) yield* next.at(p).write(NEXT);
    else if (!isLeaving) yield* flag.write(true);
    if (NEXT === 0 && variant === "no-last-gather") break;

    // gatherTry
    for (let Q = 0; Q < m; Q++) if (Q !== p) insert(TRY, yield* next.at(Q).read(), FREE);

    // gatherDone, from the coarsest level on: (a)
    for (let from = isRepaired ? 0 : level; from <= level; from++) {
      for (let Q = 0; Q < m; Q++) {
        if (variant === "rescan" && Q !== p) POS[from][Q] = 1;
        while (Q !== p) {
          const TMP = yield* memory.done.at(from).at(Q, POS[from][Q]).read();
          if (TMP === 0) break;
          for (const superJob of map(TMP, sizes[from], sizes[level], n)) {
            FREE.remove(superJob);
            drop(TRY, superJob);
          }
          POS[from][Q]++;
        }
      }
    }
    if (NEXT === 0) break;

    // check
    if (TRY.includes(NEXT) || !FREE.has(NEXT)) {
      isLeaving = isRepaired && (yield* flag.read()); // (c)
      continue;
    }
    isLeaving = yield* flag.read();
    if (isLeaving) continue;

    // do
    yield* task.perform(map(NEXT, sizes[level], 1, n));

    // done
    FREE.remove(NEXT);
    yield* done.at(p, POS[level][p]++).write(NEXT);
  }

  if (!task.leavesTry) return FREE.members();
  for (const superJob of TRY) {
    FREE.remove(superJob);
    if (isRepaired && level < sizes.length - 1) yield* done.at(p, POS[level][p]++).write(superJob); // (b)
  }
  return FREE.members();
}

/** Lines 00 to 13. Returns the jobs that are still in FREE after the last level. */
export function* iterate(memory: LevelMemory, me: Process<LevelParams>, task: Task): Steps<number[]> {
  const { procs: m, jobs: n, variant } = me.params;
  const sizes = sizesOf(me.params);
  const POS: number[][] = [];
  let left: number[] = [];
  for (const [level, size] of sizes.entries()) {
    if (variant === "no-last-level" && level === sizes.length - 1) break;
    const count = Math.ceil(n / size);
    const input = left.flatMap((superJob) => map(superJob, sizes[level - 1], size, n));
    POS.push(new Array(m).fill(1));
    left = yield* iterStep(memory, me, task, sizes, level === 0 ? new JobSet(count) : JobSet.of(count, input), POS);
    if (task.leavesTry) me.emit("output", left);
  }
  return left;
}
