// The levels of Figures 3 and 4 of Kentros and Kiayias: their parameters, their super-jobs and `map`.
// Super-job i of size s holds the jobs (i − 1)·s + 1 to i·s; the last one may be short.
import type { BaseParams, Earlier } from "../../../harness/authoring.ts";
import type { KkSize } from "../claims/kk-bounds.ts";
import { JOBS } from "./common.ts";

export interface LevelParams extends BaseParams, KkSize {
  readonly levels: number;
  readonly divisor: number;
}

export const LEVEL_PARAMS = {
  procs: { default: 3, sample: [2, 4] },
  levels: { about: "1/ε: the levels between the first and the last", min: 1, max: 16, default: 1, sample: [1, 3] },
  beta: {
    about: "a level ends when fewer super-jobs than this are free; the paper fixes 3m²",
    min: (p: Earlier) => p.procs,
    default: (p: Earlier) => 3 * p.procs ** 2,
  },
  divisor: { about: "divides the paper's super-job sizes, for small instances", min: 1, default: 1, sample: [1, 8] },
  jobs: { ...JOBS, default: 4096, sample: (p: Earlier) => [p.beta, 100 + 30 * p.beta] as const },
} as const;

/** The paper's β and sizes, with enough jobs for the bounds to be broken. */
export const LARGE = { procs: 2, jobs: 8192 };

/** Keeps a size that is a whole number but for rounding error from being rounded up. */
const ROUNDING = 1e-9;

/** Lines 01, 06 and 11, coarsest first. Each size is a multiple of the next, so that super-jobs nest. */
export function sizesOf({ procs: m, jobs: n, levels, divisor, variant }: LevelParams): number[] {
  const sizes: number[] = [];
  for (let i = 0; i <= levels; i++) {
    const exact = (m ** (1 - i / levels) * Math.log2(n) * Math.log2(m) ** (1 + i)) / divisor;
    sizes.push(Math.min(sizes.at(-1) ?? Infinity, Math.max(1, Math.ceil(exact - ROUNDING))));
  }
  sizes.push(1);
  if (variant !== "unnested")
    for (let i = levels; i >= 0; i--) sizes[i] = sizes[i + 1] * Math.ceil(sizes[i] / sizes[i + 1]);
  return sizes;
}

/** The super-jobs of size `to` that share one of the n jobs with a super-job of size `from`. With 1, its jobs. */
export function map(superJob: number, from: number, to: number, n: number): number[] {
  const last = Math.ceil(Math.min(n, superJob * from) / to);
  const parts: number[] = [];
  for (let part = Math.floor(((superJob - 1) * from) / to) + 1; part <= last; part++) parts.push(part);
  return parts;
}
