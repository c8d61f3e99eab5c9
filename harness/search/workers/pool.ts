// harness/search/workers/: threads, for every search.
// May import: model.
import type { Tinypool } from "tinypool";
import { messageOf, UsageError } from "../../model/basics/errors.ts";

/** An error loses its class on the way between threads, so a worker sends the user's errors as data. */
export type Reply<T> = { readonly value: T } | { readonly fault: string };

export async function replying<T>(action: () => Promise<T>): Promise<Reply<T>> {
  try {
    return { value: await action() };
  } catch (error) {
    if (error instanceof UsageError) return { fault: error.message };
    throw error;
  }
}

/** Threads that each run the default export of one module. A fault or a death in one halts them all. */
export class Pool {
  /** Shared memory, sent with every order: not 0 once the work is called off. */
  private readonly halt = new Int32Array(new SharedArrayBuffer(4));
  private death: string | undefined;
  private fault: string | undefined;
  private isClosing = false;
  private readonly watched = new WeakSet<object>();

  static async open(size: number, url: URL, signal?: AbortSignal): Promise<Pool> {
    const { Tinypool } = await import("tinypool");
    const resourceLimits = { maxYoungGenerationSizeMb: 48 };
    return new Pool(new Tinypool({ filename: url.href, minThreads: size, maxThreads: size, resourceLimits }), signal);
  }

  private constructor(
    private readonly threads: Tinypool,
    private readonly signal: AbortSignal | undefined,
  ) {
    if (signal?.aborted) this.callOff();
    signal?.addEventListener("abort", this.callOff);
    threads.on("error", this.died);
    this.watchExits();
  }

  get isHalted(): boolean {
    return this.halt[0] !== 0;
  }

  /** Undefined if the worker failed; `close` says how. */
  async run<T>(order: object): Promise<T | undefined> {
    try {
      const reply: Reply<T> = await this.threads.run({ ...order, halt: this.halt });
      if ("value" in reply) return reply.value;
      this.fault ??= reply.fault;
      this.callOff();
    } catch (error) {
      this.died(error);
    }
    return undefined;
  }

  /** Throws a worker's usage error, or says how one died. */
  async close(): Promise<string | undefined> {
    this.signal?.removeEventListener("abort", this.callOff);
    this.isClosing = true;
    // A thread that fails while it is being ended has no work left to lose.
    await this.threads.destroy().catch(() => undefined);
    if (this.fault !== undefined) throw new UsageError(this.fault);
    return this.death;
  }

  /** Tinypool hears of a thread's errors but not of its exit, and would wait for that thread for ever. */
  private watchExits(): void {
    for (const thread of this.threads.threads) {
      if (this.watched.has(thread)) continue;
      this.watched.add(thread);
      thread.once("exit", (code) => {
        if (!this.isClosing && this.threads.threads.includes(thread))
          thread.emit("error", new Error(`its thread exited with code ${code}`));
      });
    }
  }

  readonly callOff = (): void => void Atomics.store(this.halt, 0, 1);

  private readonly died = (error: unknown): void => {
    this.death ??= `a worker died (${messageOf(error).split("\n")[0]})`;
    this.callOff();
    // Tinypool has replaced the thread by now, and the new one may die too.
    this.watchExits();
  };
}
