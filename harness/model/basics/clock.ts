// A test runner may fake Date, performance, hrtime and every timer, even before this package is loaded. A search
// would then never reach its deadline, or never wake from a pause. What is used here is faked by none of them.
import { MessageChannel } from "node:worker_threads";

const { uptime } = process;

export const clock = {
  /** Milliseconds since the process began. It never goes back, and all threads agree on it. */
  now: (): number => 1000 * uptime(),
  /** Milliseconds of processor time, of all threads together. */
  cpu(): number {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1000;
  },
};

/** Lets the event loop turn, so that signals, timers and other threads are heard. */
export function nextTurn(): Promise<void> {
  // One port would hand over a thousand messages in a single turn, so each pause has its own.
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.once("message", () => {
      port1.close();
      resolve();
    });
    port2.postMessage(undefined);
  });
}
