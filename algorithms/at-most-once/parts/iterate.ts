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
import { JobSet } from "./job-set.ts";
import { type DoneRows, KkState } from "./kk-state.ts";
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

/** Lines 00 to 13. Returns the jobs that are still in FREE after the last level. */
export function* iterate(memory: LevelMemory, me: Process<LevelParams>, task: Task): Steps<number[]> {
  const { procs: m, jobs: n, variant } = me.params;
  const sizes = sizesOf(me.params);
  const isRepaired = variant !== "printed";
  const POS: number[][] = [];
  let left: number[] = [];

  for (const [level, size] of sizes.entries()) {
    const count = Math.ceil(n / size);
    const input = left.flatMap((superJob) => map(superJob, sizes[level - 1], size, n));
    POS.push(new Array(m).fill(1));
    const kk = new KkState(me, level === 0 ? new JobSet(count) : JobSet.of(count, input), POS);
    const next = memory.next.at(level);
    const flag = memory.flag.at(level);
    const own: DoneRows = { done: memory.done.at(level), POS: POS[level] };
    const coarser: DoneRows[] = sizes.slice(0, level).map((from, i) => ({
      done: memory.done.at(i),
      POS: POS[i],
      expand: (superJob) => map(superJob, from, size, n),
    }));
    const gathered = isRepaired ? [...coarser, own] : [own]; // (a)

    // IterStepKK. The last turn of the loop only gathers: whoever still performs a super-job of this level announced
    // it before the flag was set, so that gather sees it.
    for (let isLeaving = false; ; ) {
      if (isLeaving) {
        kk.stop();
      } else if (kk.compNext()) {
        yield* kk.setNext(next);
      } else {
        kk.checkpoint();
        yield* flag.write(true);
        isLeaving = true;
      }
      for (let q = 0; q < m; q++) if (q !== me.id) kk.gatherTry(yield* kk.readNext(next, q));
      for (const rows of gathered) {
        for (let q = 0; q < m; q++) if (q !== me.id) while (kk.gatherDone(rows, q, yield* kk.readDone(rows, q)));
      }
      if (isLeaving) break;
      const isSafe = kk.check();
      if (isSafe || isRepaired) isLeaving = yield* flag.read(); // (c)
      if (isSafe && !isLeaving) {
        kk.checkpoint();
        yield* task.perform(map(kk.NEXT, size, 1, n));
        yield* kk.done(own, kk.NEXT);
      }
    }

    // A copy, since `done` takes its job out of TRY.
    const behind = task.leavesTry ? [...kk.TRY] : [];
    if (isRepaired && level < sizes.length - 1) for (const superJob of behind) yield* kk.done(own, superJob); // (b)
    left = kk.FREE.members().filter((superJob) => !behind.includes(superJob));
  }
  return left;
}
