import { createContext, Script } from "node:vm";

export const DEFAULT_WATCHDOG_SECONDS = 10;

let sandbox: { action?: () => unknown } | undefined;
const CALL = new Script("action()");

/** Runs `action` under V8's own watchdog, the only thing that can stop a synchronous loop. */
export function guarded<T>(action: () => T, seconds: number): T {
  sandbox ??= createContext({}) as object;
  sandbox.action = action;
  return CALL.runInContext(sandbox, { timeout: Math.min(2 ** 31, Math.ceil(seconds * 1000)), displayErrors: false });
}

export const isTimeout = (error: unknown): boolean =>
  (error as { code?: string } | undefined)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT";
