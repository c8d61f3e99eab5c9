// Solves a piece by policy iteration, and then proves the result. Its Bellman operator B has one fixed point, so a
// vector u with B(u) ≤ u lies above the values, and l with B(l) ≥ l below. Such vectors come from solving the piece
// again with a small bonus, or fine, for each step. The inequalities are checked with room for all rounding, so
// nothing rests on how the vectors were found.
import type { Task } from "../../../run/task.ts";
import { Chain, type Piece, worth } from "./chain.ts";
import type { Pace } from "./mdp.ts";

export interface Solved {
  readonly values: Float64Array;
  readonly policy: Int32Array;
  /** Bounds the relative error of each value that is not NEGLIGIBLE. Infinite if nothing could be proved. */
  readonly error: number;
}

/** Underflow is not relative, so a value below this counts as off by as much. */
export const NEGLIGIBLE = 1e-250;
const UNDERFLOW = 1e-300;
/** The bonus of a step as a share of its state's value, at first. The error is about this times the length of a run. */
const FIRST_MARGIN = 2 ** -42;
const GOOD_ERROR = 1e-9;
/** Sweeps of value iteration between two evaluations. They are cheap, and carry an improvement far. */
const SWEEPS = 4;
/** Rounding can make policies chase one another. So many rounds in a row that gain nothing end the search. */
const MOST_IDLE_ROUNDS = 30;

class PolicyIteration {
  readonly values: Float64Array;
  readonly chain: Chain;
  private readonly bonus: Float64Array;

  constructor(
    private readonly piece: Piece,
    /** 1 for the greatest values, -1 for the least. */
    private readonly sign: number,
    readonly policy: Int32Array,
    private readonly pace: Pace,
  ) {
    this.values = new Float64Array(piece.size);
    this.bonus = new Float64Array(piece.size);
    this.chain = new Chain(piece, pace);
  }

  /** Until no action beats the policy's by the share `tolerance`. */
  *optimize(tolerance: number): Task<void> {
    const { values, policy, bonus, sign } = this;
    for (let idle = 0, best = -Infinity; idle < MOST_IDLE_ROUNDS; idle++) {
      yield* this.chain.evaluate(policy, bonus, tolerance / 2, values);
      let level = 0;
      for (let s = 0; s < values.length; s++) level += sign * Math.log(Math.abs(values[s]) + UNDERFLOW);
      if (level > best) [idle, best] = [0, level];
      if (!Number.isFinite(level) || !(yield* this.improve(tolerance, false))) return;
      for (let sweep = 0; sweep < SWEEPS; sweep++) yield* this.improve(tolerance, true);
    }
  }

  /** Vectors on both sides of the values, from the estimate `near`; undefined if the check fails. */
  *enclose(near: Float64Array, margin: number): Task<Solved | undefined> {
    const { values, policy, bonus, sign } = this;
    values.set(near);
    for (let s = 0; s < near.length; s++) bonus[s] = sign * (margin * near[s] + 4 * UNDERFLOW);
    yield* this.optimize(margin / 4);
    if (!(yield* this.bounds(sign, true))) return undefined;
    const beyond = values.slice();
    for (let s = 0; s < near.length; s++) bonus[s] = -bonus[s];
    yield* this.chain.evaluate(policy, bonus, margin / 8, values);
    if (!(yield* this.bounds(-sign, false))) return undefined;
    let error = 0;
    for (let s = 0; s < near.length; s++) {
      const [low, high] = [Math.max(0, Math.min(values[s], beyond[s])), Math.max(values[s], beyond[s])];
      beyond[s] = (low + high) / 2;
      if (high > NEGLIGIBLE) error = Math.max(error, (high - low) / (high + low));
    }
    return { values: beyond, policy: policy.slice(), error: error + 4 * Number.EPSILON };
  }

  /** Gives each state its best action, and with `updates` its worth too. Says whether the policy changed. */
  private *improve(tolerance: number, updates: boolean): Task<boolean> {
    const { size } = this.piece;
    let changes = 0;
    for (let from = 0; from < size; from += 4096) {
      const to = Math.min(size, from + 4096);
      changes += this.improveSome(from, to, tolerance, updates);
      if (this.pace.isDue(to - from)) yield* this.pace.pause();
    }
    return changes > 0;
  }

  private improveSome(from: number, to: number, tolerance: number, updates: boolean): number {
    const { piece, values, policy, bonus, sign } = this;
    const { firstAction } = piece;
    let changes = 0;
    for (let s = from; s < to; s++) {
      const held = policy[s];
      let best = worth(piece, held, values);
      let toBeat = sign * best + tolerance * Math.abs(best);
      for (let a = firstAction[s]; a < firstAction[s + 1]; a++) {
        if (a === held) continue;
        const value = worth(piece, a, values);
        if (!(sign * value > toBeat)) continue;
        best = value;
        toBeat = sign * value;
        policy[s] = a;
        changes++;
      }
      if (updates) values[s] = best + bonus[s];
    }
    return changes;
  }

  /** Whether the values surely lie above (side 1) or below (side -1) the worth of every action, or of the policy's. */
  private *bounds(side: number, ofAll: boolean): Task<boolean> {
    const { piece, values, policy } = this;
    const { size, firstAction, rounding } = piece;
    for (let s = 0; s < size; s++) values[s] = Math.max(0, values[s]);
    for (let s = 0; s < size; s++) {
      if (!Number.isFinite(values[s])) return false;
      const end = ofAll ? firstAction[s + 1] : policy[s] + 1;
      for (let a = ofAll ? firstAction[s] : policy[s]; a < end; a++) {
        const furthest = Math.max(0, worth(piece, a, values) * (1 + side * rounding) + side * UNDERFLOW);
        if (!(side * (values[s] - furthest) >= 0)) return false;
      }
      if (this.pace.isDue()) yield* this.pace.pause();
    }
    return true;
  }
}

/** Under `start`, the piece must be left with probability 1. Under any policy that stays, the value must be infinite. */
export function* solvePiece(piece: Piece, maximizes: boolean, start: Int32Array, pace: Pace): Task<Solved> {
  const iteration = new PolicyIteration(piece, maximizes ? 1 : -1, start, pace);
  const least = 2 * piece.rounding;
  const first = Math.max(FIRST_MARGIN, 4 * least);
  yield* iteration.optimize(first);
  const hasChoices = piece.firstAction[piece.size] > piece.size;
  const near = iteration.values.slice();
  const policy = iteration.policy.slice();
  let best: Solved = { values: near, policy, error: hasChoices ? Infinity : iteration.chain.error };
  // A thinner margin suits long runs, and a wider one a policy whose values came out less precisely.
  for (const margin of [first, 4 * least, least, 64 * first]) {
    if (best.error < GOOD_ERROR || (margin > first && best.error < Infinity)) break;
    iteration.policy.set(best.policy);
    const solved = yield* iteration.enclose(best.values, margin);
    if (solved && solved.error < best.error) best = solved;
  }
  return best;
}
