import { createRequire } from "node:module";
import { totalmem } from "node:os";
import { reserved } from "./flat/tables.ts";

/**
 * Has V8 give back the memory that it holds and does not use, when the event loop next turns. A flat search allocates
 * next to nothing, so no collection would come by itself. Without an inspector, nothing happens.
 */
export function reclaimMemory(): void {
  try {
    const session = new (createRequire(import.meta.url)("node:inspector").Session)();
    session.connect();
    session.post("HeapProfiler.collectGarbage", () => process.nextTick(() => session.disconnect()));
  } catch {}
}

/**
 * V8 does not count shared buffers, so the tables of finished searches would stay for long. Once they span more than
 * the machine's memory, Linux refuses to start a child process.
 */
export function releaseTables(): void {
  if (reserved.bytes < totalmem() / 4) return;
  reserved.bytes = 0;
  reclaimMemory();
}
