import { type Claim, type ClaimOptions, makeClaim, type ProgressCondition } from "../model/claim.ts";
import { checkOptions } from "./claim-options.ts";

export interface ProgressOptions<Params> extends ClaimOptions<Params> {
  readonly id?: string;
  /** Claims progress with probability 1 only: a cycle that depends on coin flips then refutes nothing. */
  readonly almostSurely?: boolean;
}

type ProgressClaim = <Memory, Params, Output>(options?: ProgressOptions<Params>) => Claim<Memory, Params, Output>;

function progressClaim(condition: ProgressCondition, says: string): ProgressClaim {
  return (options = {}) => {
    checkOptions(condition, options, { id: "value", almostSurely: "value" });
    return makeClaim(options.id ?? condition, { says, ...options }, () => ({
      progress: { condition, almostSurely: options.almostSurely ?? condition === "deadlock-free" },
    }));
  };
}

/** Violated by a cycle in which a process steps but makes no progress, and by a process that is ever blocked. */
export const waitFree = progressClaim("wait-free", "every process that keeps stepping makes progress");

/** Violated by a cycle in which nobody makes progress, and by a process that is ever blocked. */
export const lockFree = progressClaim("lock-free", "while processes keep stepping, one of them makes progress");

/** Violated by a deadlock, and by a weakly fair cycle in which a live process makes no progress. */
export const starvationFree = progressClaim("starvation-free", "under a fair schedule, every process makes progress");

/**
 * Violated when every live process is blocked, which is checked even if it is not listed. Listed, it is also violated
 * by a fair cycle without progress; one through coin flips counts only with `almostSurely: false`.
 */
export const deadlockFree = progressClaim("deadlock-free", "under a fair schedule, some process makes progress");
