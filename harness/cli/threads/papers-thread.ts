// Spreads the variants of the scoreboard over threads. Its default export is the entry point of those threads.

import { Store } from "../../corpus/store.ts";
import { mustPass } from "../../model/algorithm.ts";
import type { Finding } from "../../model/result.ts";
import type { Controls } from "../../search/plan.ts";
import { Meter } from "../../search/survey/meter.ts";
import { type Check, type CheckOptions, checkTrial } from "../../search/survey/scoreboard.ts";
import { Pool, type Reply, replying } from "../../search/workers/pool.ts";
import type { Entrant } from "../inputs/catalogue.ts";
import { loadAdversaries, loadSubject } from "../inputs/catalogue.ts";

export interface TrialOrder {
  readonly entrant: Entrant;
  readonly variant: string;
  readonly known: readonly Finding[] | undefined;
  /** Where a violation is saved at once, and as whose. */
  readonly saves?: { readonly corpus: string; readonly owner: string };
}

interface Order extends Omit<TrialOrder, "entrant"> {
  readonly reference: string;
  readonly options: CheckOptions;
  readonly halt: Int32Array;
}

const LISTEN_MS = 50;

async function check({ entrant, variant, known, saves }: TrialOrder, given: CheckOptions): Promise<Check> {
  const { algorithm } = entrant;
  const options = { ...given, onViolation: saves && new Store(saves.corpus, entrant).keeperFor(saves.owner) };
  return checkTrial({ algorithm, variant, known, adversaries: await loadAdversaries(undefined, algorithm) }, options);
}

export default function work({ reference, options, halt, ...trial }: Order): Promise<Reply<Check>> {
  process.setSourceMapsEnabled(true);
  const controller = new AbortController();
  const listener = setInterval(() => Atomics.load(halt, 0) !== 0 && controller.abort(), LISTEN_MS);
  return replying(async () => {
    const entrant = { ...(await loadSubject(reference)), reference };
    return check({ ...trial, entrant }, { ...options, signal: controller.signal });
  }).finally(() => clearInterval(listener));
}

/** One check for each trial, whatever happens: the rows of one that was not done are inconclusive. */
export async function checkAll(
  trials: readonly TrialOrder[],
  workers: number,
  options: CheckOptions,
  controls: Pick<Controls, "signal" | "onProgress">,
): Promise<{ checks: Check[]; death: string | undefined }> {
  const { signal } = controls;
  const meter = new Meter(trials.length, controls);
  const pool = workers > 1 ? await Pool.open(workers, new URL(import.meta.url), signal) : undefined;
  const done = new Map<TrialOrder, Check | undefined>();
  // The lanes share one iterator, so each takes the next trial that is left. The long ones come first.
  const isLong = ({ entrant, variant }: TrialOrder): number => Number(mustPass(entrant.algorithm, variant));
  const left = trials.toSorted((a, b) => isLong(b) - isLong(a)).values();
  async function lane(): Promise<void> {
    for (const trial of left) {
      if (pool?.isHalted) return;
      const { entrant, ...rest } = trial;
      const one = await (pool
        ? pool.run<Check>({ ...rest, reference: entrant.reference, options })
        : check(trial, { ...options, signal, onProgress: meter.onProgress }));
      done.set(trial, one);
      meter.finish(one?.searches.map(({ result }) => result) ?? []);
    }
  }
  await Promise.all(Array.from({ length: workers }, lane));
  const death = await pool?.close();
  const undone = { ...options, signal: AbortSignal.abort() };
  return { checks: await Promise.all(trials.map((trial) => done.get(trial) ?? check(trial, undone))), death };
}
