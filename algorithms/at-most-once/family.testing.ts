import type { ClaimResult, Result } from "../../harness/index.ts";

/** For searches whose schedules the test does not look at. */
export const QUICK = { seed: 1, shrinkSeconds: 0.001 };

/** For a search that stops by itself at its violation: the clock must never be what ends it. */
export const UNTIL_FOUND = { seconds: 100 };

export const claimOf = (result: Pick<Result, "claims">, id: string): ClaimResult | undefined =>
  result.claims.find((claim) => claim.id === id);
