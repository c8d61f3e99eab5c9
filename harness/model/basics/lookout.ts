// The thread that interrupts a busy one. The timeout of `node:vm` cannot serve: it goes by the wall clock, and by the
// time that it turns out to have been wrong, the search is destroyed. The inspector can look first, and stop later.
import type { Session } from "node:inspector";

/** Indexes into the memory that the two threads share. */
export const CELL = {
  /** Raised when a guarded call begins and when it ends, so it is odd during one. */
  epoch: 0,
  /** 1 while the lookout is connected. */
  connected: 1,
  /** The ticks that the running call may stall for. Whichever thread first takes it to 0 decides how the call ends. */
  allowed: 2,
} as const;

export const TICK_MS = 50;

export interface Orders {
  readonly cells: Int32Array;
  readonly cell: typeof CELL;
  readonly tickMs: number;
  readonly isMainThread: boolean;
  /** An expression that says whether the watched thread must be stopped. On any other it is undefined. */
  readonly look: string;
}

/** Node 20 has this, but the types of ES2023 do not. */
interface Waiting {
  waitAsync(cells: Int32Array, index: number, value: number): { readonly value: unknown };
}

/** The thread is made from this function's text, so it may use nothing around it. */
export function lookout(Inspector: typeof Session, { cells, cell, tickMs, isMainThread, look }: Orders): void {
  const question = { method: "Runtime.evaluate", params: { expression: look, silent: true } };
  const stop = "Runtime.terminateExecution";
  type Answer = { result?: { type: string; value?: unknown } } | undefined;
  /** Looks in a row that failed. A recursion that catches its own overflow leaves no stack to look with. */
  const failures = new Map<string, number>();
  let session: Session | undefined;
  /** The threads that have answered their last question. The main thread is "". */
  let ready: string[] = [];

  function send(to: string, message: { method: string; params?: object }): void {
    if (to === "") session?.post(message.method, message.params, (_, answer) => hear(to, answer));
    else
      session?.post("NodeWorker.sendMessageToWorker", {
        sessionId: to,
        message: JSON.stringify({ id: 1, ...message }),
      });
  }

  function hear(from: string, answer: Answer): void {
    const { type, value } = answer?.result ?? {};
    if (type === "undefined" || !session) return;
    const failed = type === "boolean" ? 0 : (failures.get(from) ?? 0) + 1;
    failures.set(from, failed);
    if (value !== true && failed <= Atomics.load(cells, cell.allowed)) ready.push(from);
    else if (Atomics.exchange(cells, cell.allowed, 0) !== 0) send(from, { method: stop });
  }

  function connect(): void {
    Atomics.store(cells, cell.connected, 1);
    session = new Inspector();
    session.connectToMainThread();
    // A process that exits waits for every session to end.
    session.on("NodeRuntime.waitingForDisconnect", disconnect);
    session.post("NodeRuntime.notifyWhenWaitingForDisconnect", { enabled: true });
    void Promise.resolve((Atomics as unknown as Waiting).waitAsync(cells, cell.epoch, epoch).value).then(disconnect);
    failures.clear();
    ready = isMainThread ? [""] : [];
    if (isMainThread) return;
    // A worker is reached through the main thread, and by an id that it does not know itself.
    session.on("NodeWorker.attachedToWorker", ({ params }) => ready.push(params.sessionId));
    session.on("NodeWorker.receivedMessageFromWorker", ({ params }) =>
      hear(params.sessionId, JSON.parse(params.message).result),
    );
    session.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
  }

  function disconnect(): void {
    session?.disconnect();
    session = undefined;
    Atomics.store(cells, cell.connected, 0);
    Atomics.notify(cells, cell.connected);
  }

  let epoch = 0;
  let ticks = 0;
  setInterval(() => {
    const now = Atomics.load(cells, cell.epoch);
    ticks = now === epoch && now % 2 !== 0 ? ticks + 1 : 0;
    epoch = now;
    // Nearly every call ends within these ticks, and is never disturbed.
    if (ticks < 4) return;
    if (!session) connect();
    for (const thread of ready.splice(0)) send(thread, question);
  }, tickMs);
}
