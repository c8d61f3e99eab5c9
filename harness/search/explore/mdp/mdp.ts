// harness/search/explore/mdp/: Markov decision processes in typed arrays, and their values with sure error bounds.
// May import: run.
import type { Task } from "../../../run/task.ts";

/**
 * The actions of state s run from `firstAction[s]` up to `firstAction[s + 1]`, and the branches of an action likewise.
 * An action without branches stops the process.
 */
export interface Shape {
  readonly size: number;
  readonly firstAction: Int32Array;
  readonly firstBranch: Int32Array;
  readonly target: Int32Array;
}

/** The value of a state is the expected sum of the rewards from there on. None is negative. */
export interface Mdp extends Shape {
  /** For each branch. */
  readonly chance: Float64Array;
  /** For each action. */
  readonly reward: Float64Array;
}

/** Thrown through a computation whose budget is gone. The message says which. */
export class Spent extends Error {}

const WORK_BETWEEN_PAUSES = 1 << 16;

/** Counts work, so that every loop pauses often and none looks at the clock too often. */
export class Pace {
  private work = 0;

  /** `exceeded` says why the work must stop, if it must, given the bytes that it is about to take. */
  constructor(private readonly exceeded: (bytes: number) => string | undefined = () => undefined) {}

  isDue(work = 1): boolean {
    this.work += work;
    return this.work > WORK_BETWEEN_PAUSES;
  }

  *pause(bytes = 0): Task<void> {
    this.work = 0;
    const reason = this.exceeded(bytes);
    if (reason !== undefined) throw new Spent(reason);
    yield;
  }
}

/** A shape, backwards: the actions with a branch into state s are `action[first[s]]` up to `action[first[s + 1]]`. */
export interface Inverse {
  readonly first: Int32Array;
  readonly action: Int32Array;
  /** For each action, its state. */
  readonly owner: Int32Array;
}

export function* inverseOf({ size, firstAction, firstBranch, target }: Shape, pace: Pace): Task<Inverse> {
  const actions = firstAction[size];
  const branches = firstBranch[actions];
  yield* pace.pause(4 * (size + actions + branches));
  const first = new Int32Array(size + 2);
  const action = new Int32Array(branches);
  const owner = new Int32Array(actions);
  for (let b = 0; b < branches; b++) first[target[b] + 2]++;
  for (let s = 0; s < size; s++) first[s + 2] += first[s + 1];
  for (let s = 0; s < size; s++) {
    for (let a = firstAction[s]; a < firstAction[s + 1]; a++) {
      owner[a] = s;
      for (let b = firstBranch[a]; b < firstBranch[a + 1]; b++) action[first[target[b] + 1]++] = a;
    }
    if (pace.isDue()) yield* pace.pause();
  }
  return { first, action, owner };
}

/** The arcs of each state, whichever action they belong to. */
export function arcsOf({ size, firstAction, firstBranch }: Shape): { from: Int32Array; to: Int32Array } {
  const bounds = new Int32Array(size + 1);
  for (let s = 0; s <= size; s++) bounds[s] = firstBranch[firstAction[s]];
  return { from: bounds, to: bounds.subarray(1) };
}
