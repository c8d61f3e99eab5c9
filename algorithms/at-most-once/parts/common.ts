import { type BaseParams, type Claim, effectivenessCeiling } from "../../../harness/authoring.ts";

export const JOBS = { about: "jobs, numbered from 1", min: 1, default: 100, sample: [1, 40] } as const;

type WithJobs = BaseParams & { readonly jobs: number };

/** Theorem 2.1 limits the worst case, not each run: some run must lose a job for each crash allowed. */
export function ceiling<Memory, Params extends WithJobs, Output>(): Claim<Memory, Params, Output> {
  return effectivenessCeiling({
    source: "Theorem 2.1",
    says: "some run performs at most n − f jobs",
    atMost: ({ jobs, crashes }) => Math.max(0, jobs - crashes),
  });
}

export const CEILING_IS_WEAK = {
  ceiling: "it limits every algorithm, and no plausible bug of this one performs more than n − f jobs in every run",
};
