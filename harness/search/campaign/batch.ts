import { clock } from "../../model/basics/clock.ts";
import { lastPosition } from "../../run/tape.ts";
import { areStepsSlow, type Task } from "../../run/task.ts";
import type { Herald } from "../finding.ts";
import { MemoryLimit } from "../memory.ts";
import type { Sampler } from "./sampler.ts";
import { record, recordAbandoned, recordUnfinished, type Tally } from "./tally.ts";

/** Shard `index` of `count`, from 1. It plays every count-th run. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export const WHOLE: Shard = { index: 1, count: 1 };

/** How many of a campaign's `runs` fall to a shard. */
export function shareOf(runs: number, { index, count }: Shard): number {
  return Math.max(0, Math.ceil((runs - index + 1) / count));
}

/** A stretch of a shard's own runs, numbered from 0. */
export interface Batch {
  readonly from: number;
  readonly to: number;
  readonly shard: Shard;
  /** In the time of `clock.now`: a run that is still going then is given up. */
  readonly deadline: number;
  /** In megabytes. A run is given up at that limit too. */
  readonly maxMemory?: number;
}

/** How a batch is stopped and heard. */
export interface Umpire {
  /** Asked between two runs. */
  enough(): boolean;
  /** Asked at any time. */
  aborted(): boolean;
  readonly herald?: Herald;
}

function giveUp(tally: Tally, { playing, underWay: run }: Sampler, index: number): void {
  if (playing) recordAbandoned(tally, playing);
  if (run) recordUnfinished(tally, { index, run, adversary: playing?.adversary ?? "pilot", lasso: undefined });
}

/** Plays a batch into a tally, until the umpire, the deadline or the memory stops it. Gives the next run. */
export function* playBatch(sampler: Sampler, tally: Tally, batch: Batch, umpire: Umpire): Task<number> {
  const { from, to, shard, deadline } = batch;
  const { herald } = umpire;
  const memory = new MemoryLimit(batch.maxMemory);
  let own = from;
  for (; own < to && !umpire.enough(); own++) {
    const index = own * shard.count + shard.index - 1;
    const task = sampler.sample(index);
    let step = task.next();
    for (let slices = 1; !step.done; step = task.next(), slices++) {
      if (slices % 8 !== 0 && !areStepsSlow()) continue;
      if (sampler.playing && sampler.underWay) herald?.tellOf(sampler.underWay);
      const [isLate, outOfMemory] = [clock.now() > deadline, memory.exceeded()];
      if (isLate || outOfMemory || umpire.aborted()) {
        if (outOfMemory) tally.outOfMemory = outOfMemory;
        if (isLate) tally.abandoned = Math.max(tally.abandoned, lastPosition()?.tape.length ?? 0);
        giveUp(tally, sampler, index);
        return own;
      }
      yield;
    }
    record(tally, step.value);
    herald?.tellOf(step.value.run, step.value.lasso);
    yield;
  }
  return own;
}
