import { clock } from "../../model/basics/clock.ts";
import { drive } from "../../run/driver.ts";
import type { Herald } from "../finding.ts";
import { Pool, type Reply, replying } from "../workers/pool.ts";
import { type Batch, playBatch } from "./batch.ts";
import type { Sampler } from "./sampler.ts";
import { emptyTally, merge, type Tally } from "./tally.ts";

/** What a worker is asked. `setup` is plain data from which it builds its sampler. */
export interface Order<Setup> {
  readonly setup: Setup;
  readonly batch: Batch;
  /** Shared memory: not 0 once the campaign is called off. */
  readonly halt: Int32Array;
}

export type Answer = Reply<Tally>;

/** Plays a batch on other threads, merging their tallies into `tally` as they come. Says why if it fell short. */
export type Workers = (
  tally: Tally,
  batch: Batch,
  enough: () => boolean,
  signal?: AbortSignal,
) => Promise<string | undefined>;

/** Batches are sized to take about this long: short enough to stop soon, long enough to cost nothing. */
const BATCH_MS = 200;

/** What a worker keeps from one batch to the next. */
export interface Equipment {
  readonly sampler: Sampler;
  readonly herald?: Herald;
}

/** The worker's side. */
export function answer(
  { batch, halt }: Order<unknown>,
  equipment: Promise<Equipment>,
  watchdog?: number,
): Promise<Answer> {
  const tally = emptyTally();
  const isHalted = (): boolean => Atomics.load(halt, 0) !== 0;
  return replying(async () => {
    const { sampler, herald } = await equipment;
    const enough = (): boolean => isHalted() || clock.now() > batch.deadline;
    await drive(playBatch(sampler, tally, batch, { enough, aborted: isHalted, herald }), watchdog);
    return tally;
  });
}

/** `size` threads, each running the default export of the module at `url`. */
export function workersOf<Setup>(size: number, url: URL, setup: Setup): Workers {
  return async (tally, whole, enough, signal) => {
    const pool = await Pool.open(size, url, signal);
    let next = whole.from;

    async function work(): Promise<void> {
      for (let length = 1; next < whole.to && !pool.isHalted && !enough() && clock.now() <= whole.deadline; ) {
        // Batches shrink towards the end, so that the workers finish together.
        const from = next;
        next += Math.max(1, Math.min(length, Math.ceil((whole.to - from) / size / 2)));
        const started = clock.now();
        const played = await pool.run<Tally>({ setup, batch: { ...whole, from, to: next } });
        if (played) merge(tally, played);
        if (played?.outOfMemory) pool.callOff();
        length = Math.ceil(length * Math.min(4, BATCH_MS / (clock.now() - started)));
      }
    }

    const ticker = setInterval(enough, 250);
    await Promise.all(Array.from({ length: size }, work));
    clearInterval(ticker);
    return pool.close();
  };
}
