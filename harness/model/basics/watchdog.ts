import { createRequire } from "node:module";
import { runInThisContext, Script } from "node:vm";
import { isMainThread, threadId, Worker } from "node:worker_threads";
import { clock } from "./clock.ts";
import { CELL, lookout, type Orders, TICK_MS } from "./lookout.ts";

export const DEFAULT_WATCHDOG_SECONDS = 10;

/** A long computation of the engine's that calls the user's code again and again counts its calls here. */
export const pulse = { count: 0 };

/** The file name of the frame below all guarded code. */
export const GUARD_FRAME = "evalmachine.watchdog";

const TIMEOUT = "ERR_SCRIPT_EXECUTION_TIMEOUT";
/** The longest wait for the lookout's next move. */
const PATIENCE_MS = 2000;

/** One for each thread, on Node's own global object: a test runner loads this file anew for each file of tests. */
interface Post {
  call?: () => void;
  look?: () => boolean;
  /** Null where there is no inspector or no thread to be had. */
  link?: { readonly cells: Int32Array; evaluate(expression: string): void } | null;
}

const POST = `globalThis[Symbol.for("schedfuzz.watchdog.1.${threadId}")]`;
const post: Post = runInThisContext(`${POST} ??= {}`);
const LOOK = `${POST} && (${POST}.look?.() ?? false)`;
const CALL = new Script(`${POST}.call()`, { filename: GUARD_FRAME });

function startLookout(): Post["link"] {
  try {
    const session = new (createRequire(import.meta.url)("node:inspector").Session)();
    session.connect();
    const cells = new Int32Array(new SharedArrayBuffer(12));
    const workerData: Orders = { cells, cell: CELL, tickMs: TICK_MS, isMainThread, look: LOOK };
    const code = `(${lookout})(require("node:inspector").Session, require("node:worker_threads").workerData)`;
    const thread = new Worker(code, { eval: true, workerData, execArgv: [], env: {} });
    thread.on("error", () => {
      post.link = null;
    });
    thread.unref();
    return { cells, evaluate: (expression) => session.post("Runtime.evaluate", { expression }) };
  } catch {
    return null;
  }
}

/** The time since it was last called, but for any in which the machine slept or the job was suspended. */
function stopwatch(): () => number {
  let [wall, cpu] = [clock.now(), clock.cpu()];
  return () => {
    const [wallBefore, cpuBefore] = [wall, cpu];
    [wall, cpu] = [clock.now(), clock.cpu()];
    return Math.min(wall - wallBefore, cpu - cpuBefore + 2 * TICK_MS);
  };
}

/**
 * Runs `action`, and stops it once it has been stalled for so many seconds on end. That skips every `finally` in it.
 * `isStalled` is called now and then on top of the action's stack, and says whether it has been since the last call.
 */
export function guarded<T>(action: () => T, seconds: number, isStalled = (): boolean => true): T {
  if (post.call) return action();
  if (post.link === undefined) post.link = startLookout();
  const { link } = post;
  let outcome: { value: T } | { error: unknown } | undefined;
  let lap: (() => number) | undefined;
  let stalledMs = 0;

  const look = (): boolean => {
    lap ??= stopwatch();
    const ms = lap();
    stalledMs = isStalled() ? stalledMs + ms : 0;
    return stalledMs >= 1000 * seconds;
  };
  const watched = (): void => {
    post.look = look;
    if (link) Atomics.store(link.cells, CELL.allowed, Math.min(2 ** 30, Math.ceil((1000 * seconds) / TICK_MS) + 4));
    try {
      outcome = { value: action() };
    } catch (error) {
      outcome = { error };
    }
    post.look = undefined;
    if (!link || Atomics.exchange(link.cells, CELL.allowed, 0) !== 0) return;
    // The order to stop is on its way, and must not hit the caller.
    lap ??= stopwatch();
    for (let waitedMs = 0; waitedMs < 10 * PATIENCE_MS; ) waitedMs += lap();
  };

  try {
    if (link) {
      // The inspector ends a termination where its own evaluation began.
      post.call = () => {
        post.call = watched;
        CALL.runInThisContext();
      };
      Atomics.add(link.cells, CELL.epoch, 1);
      link.evaluate(`${POST}.call()`);
    } else {
      post.call = watched;
      CALL.runInThisContext({ timeout: Math.min(2 ** 31, Math.ceil(1000 * seconds) + 4 * TICK_MS) });
    }
  } finally {
    post.call = post.look = undefined;
    if (link) {
      Atomics.add(link.cells, CELL.epoch, 1);
      Atomics.notify(link.cells, CELL.epoch);
      // Node does not exit in silence while another thread is connected.
      Atomics.wait(link.cells, CELL.connected, 1, PATIENCE_MS);
    }
  }
  if (outcome === undefined) throw Object.assign(new Error(`Stalled for ${seconds} s`), { code: TIMEOUT });
  if ("error" in outcome) throw outcome.error;
  return outcome.value;
}

/** Rejects with `late()` unless `work` settles within so many seconds in which this process was running. */
export async function awaitedWithin(work: unknown, seconds: number, late: () => Error): Promise<void> {
  const lap = stopwatch();
  let waitedMs = 0;
  let timer: NodeJS.Timeout | undefined;
  const overdue = new Promise((_, reject) => {
    timer = setInterval(() => {
      waitedMs += lap();
      if (waitedMs >= 1000 * seconds) reject(late());
    }, TICK_MS);
  });
  await Promise.race([work, overdue]).finally(() => clearInterval(timer));
}

export const isTimeout = (error: unknown): boolean => (error as { code?: string } | undefined)?.code === TIMEOUT;
