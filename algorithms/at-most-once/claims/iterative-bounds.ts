// Theorems 6.4 and 7.1 of Kentros and Kiayias as explicit bounds. docs/papers/at-most-once.md derives them.
import { type Claim, type Step, total } from "../../../harness/authoring.ts";
import { type LevelParams, sizesOf } from "../parts/levels.ts";
import { hasWorkBound, logOf, roundBound, workOf } from "./kk-bounds.ts";

/** The most super-jobs in FREE when a process leaves a level. */
const leftBound = ({ procs: m, beta }: LevelParams): number => beta + m - 2;

/** The most super-jobs of one level that are left behind, or are recorded after some process has moved on. */
const lateBound = (m: number): number => Math.min(2 * m - 1, m * (m - 1));

/** The most super-jobs in all the inputs of a level together. */
function inputBound(params: LevelParams, level: number): number {
  const sizes = sizesOf(params);
  const all = Math.ceil(params.jobs / sizes[level]);
  if (level === 0) return all;
  const ratio = sizes[level - 1] / sizes[level];
  // Only where sizes do not nest can a super-job straddle both ends of a coarser one.
  return Math.min(all, leftBound(params) * (Number.isInteger(ratio) ? ratio : Math.ceil(ratio) + 1));
}

/** The most jobs that IterativeKK leaves undone. As printed, a process loses only what it leaves behind itself. */
export function lossBound(params: LevelParams): number {
  const coarse = sizesOf(params).slice(0, -1);
  const lost = params.variant === "printed" ? params.procs - 1 : lateBound(params.procs);
  return leftBound(params) + lost * coarse.reduce((sum, size) => sum + size);
}

/** Upper bounds on what the steps of a run add up to. */
interface Counts {
  /** Steps that neither perform nor write jobs. */
  accesses: number;
  setOperations: number;
  superJobs: number;
  jobs: number;
}

function countsOf(params: LevelParams): Counts {
  const { procs: m, beta } = params;
  const counts = { accesses: 0, setOperations: 0, superJobs: 0, jobs: 0 };
  for (const [level, size] of sizesOf(params).entries()) {
    const input = inputBound(params, level);
    // Beyond KK's rounds: each process's last gather, and its rounds that a late entry of any coarser level spoils.
    const rounds = roundBound({ procs: m, jobs: input, beta }) + m + level * m * lateBound(m);
    const entries = input + m * (m - 1);
    counts.accesses += rounds * (2 + (level + 2) * (m - 1)) + entries * m;
    counts.setOperations += rounds * (2 * m + 1) + 2 * entries * m + input * m;
    counts.superJobs += input;
    counts.jobs += input * size;
  }
  return counts;
}

/**
 * KK's cost model, with 1 for each job of a super-job. `map` takes no step, so the step at which a process ends a
 * level pays for having built its input, at the largest size that the input can have.
 */
function iteratedWorkOf(step: Step, params: LevelParams): number {
  const { kind, object, argument } = step.operation;
  if (kind === "job") return (argument as readonly number[]).length;
  if (object.group === "wa") return 1;
  if (object.group !== "flag") return workOf(step, params);
  return step.response === false ? 1 : 1 + inputBound(params, object.index) * logOf(params.jobs);
}

type Problem = "at-most-once" | "write-all";

/** Write-All takes a step for each job, and ends by writing all that are left. */
export function costBounds(problem: Problem, params: LevelParams): { steps: number; work: number } {
  if (!hasWorkBound(params)) return { steps: Infinity, work: Infinity };
  const { accesses, setOperations, superJobs, jobs } = countsOf(params);
  const performed = jobs + (problem === "write-all" ? params.procs * leftBound(params) : 0);
  return {
    steps: accesses + (problem === "write-all" ? performed : superJobs),
    work: accesses + performed + setOperations * logOf(params.jobs),
  };
}

const SOURCES = { "at-most-once": "Theorem 6.4", "write-all": "Theorem 7.1" };

/** The livelock of `printed` refutes every bound on a total, and `wait-free` already reports it. */
const terminates = ({ variant }: LevelParams): boolean => variant !== "printed";

export function steps<Memory, Params extends LevelParams, Output>(problem: Problem): Claim<Memory, Params, Output> {
  return total("steps", {
    source: SOURCES[problem],
    says: "steps of all processes; bounded for β ≥ 3m²",
    when: terminates,
    atMost: (params) => costBounds(problem, params).steps,
  });
}

export function work<Memory, Params extends LevelParams, Output>(problem: Problem): Claim<Memory, Params, Output> {
  return total("work", {
    source: SOURCES[problem],
    says: "work in the paper's cost model; O(n + m^(3+ε) log n) for β = 3m²",
    when: terminates,
    cost: iteratedWorkOf,
    curve: { label: "n + m^(3+ε) log n", at: (p) => p.jobs + p.procs ** (3 + 1 / p.levels) * logOf(p.jobs) },
    atMost: (params) => costBounds(problem, params).work,
  });
}

/** Past the bound on steps, so that a run can violate it before it is cut. */
export function maxSteps(params: LevelParams): number {
  const { accesses, jobs } = countsOf(params);
  return 100_000 + 2 * (accesses + jobs);
}
