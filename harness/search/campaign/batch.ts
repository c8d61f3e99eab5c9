import { clock } from "../../model/basics/clock.ts";
import { lastPosition } from "../../run/tape.ts";
import type { Task } from "../../run/task.ts";
import type { Sampler } from "./sampler.ts";
import { record, recordAbandoned, type Tally } from "./tally.ts";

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
}

/** Plays a batch into a tally, until `enough` says so between two runs or `aborted` at any time. Gives the next run. */
export function* playBatch(
  sampler: Sampler,
  tally: Tally,
  batch: Batch,
  enough: () => boolean,
  aborted: () => boolean,
): Task<number> {
  const { from, to, shard, deadline } = batch;
  let own = from;
  for (; own < to && !enough(); own++) {
    const task = sampler.sample(own * shard.count + shard.index - 1);
    let step = task.next();
    for (let slices = 1; !step.done; step = task.next(), slices++) {
      if (slices % 8 !== 0) continue;
      const isAborted = aborted();
      if (isAborted || clock.now() > deadline) {
        if (!isAborted) tally.abandoned = Math.max(tally.abandoned, lastPosition()?.tape.length ?? 0);
        if (sampler.playing) recordAbandoned(tally, sampler.playing);
        return own;
      }
      yield;
    }
    record(tally, step.value);
    yield;
  }
  return own;
}
