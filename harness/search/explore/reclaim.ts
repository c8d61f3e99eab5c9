import { createRequire } from "node:module";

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
