// The values of one policy.
import type { Task } from "../../../run/task.ts";
import { Components } from "./components.ts";
import { eliminate, type Row } from "./elimination.ts";
import type { Mdp, Pace } from "./mdp.ts";

/** A strongly connected piece of a process. What lies beyond it is solved, and counted in the rewards. */
export interface Piece extends Mdp {
  /** For each action, the chance that it leaves the piece. */
  readonly leak: Float64Array;
  /** Bounds the relative error of an action's worth, from rounding its chances, its reward and their sum. */
  readonly rounding: number;
}

/** The operations that elimination gets at first. Then it and iteration take turns, each time with four times as many. */
const FIRST_BUDGET = { fixed: 200_000, perState: 40 };
/** Past this, the entries that elimination adds could fill the heap. */
const MOST_ELIMINATION = 1e9;

/** What an action is worth, given the values of the states. */
export function worth({ firstBranch, target, chance, reward }: Mdp, action: number, values: Float64Array): number {
  let sum = reward[action];
  for (let b = firstBranch[action]; b < firstBranch[action + 1]; b++) sum += chance[b] * values[target[b]];
  return sum;
}

/** Evaluates policies of a piece, one strongly connected component of their chain at a time. */
export class Chain {
  /** Bounds the relative error of the last evaluation, if it had no bonus. Infinite once it had to iterate. */
  error = 0;
  private readonly components: Components;
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  /** For the states of the component at hand, their place in it; otherwise -1. */
  private readonly place: Int32Array;

  constructor(
    private readonly piece: Piece,
    private readonly pace: Pace,
  ) {
    this.components = new Components(piece.size);
    this.from = new Int32Array(piece.size);
    this.to = new Int32Array(piece.size);
    this.place = new Int32Array(piece.size).fill(-1);
  }

  /**
   * Overwrites `values`, which are a first guess. Each visit to a state earns its `bonus` too. Iteration goes on until
   * no value moves by the share `tolerance`, which proves nothing: the caller checks the result.
   */
  *evaluate(policy: Int32Array, bonus: Float64Array, tolerance: number, values: Float64Array): Task<void> {
    const { piece, pace, components, from, to } = this;
    const { firstBranch, target } = piece;
    for (let s = 0; s < piece.size; s++) {
      from[s] = firstBranch[policy[s]];
      to[s] = firstBranch[policy[s] + 1];
    }
    yield* components.find({ from, to, target }, pace);
    const { members, first, count } = components;
    this.error = 2 * piece.size * piece.rounding;
    for (let c = 0; c < count; c++) {
      const state = members[first[c]];
      if (first[c + 1] - first[c] === 1) values[state] = this.alone(state, policy[state], bonus[state], values);
      else yield* this.together(members.subarray(first[c], first[c + 1]), policy, bonus, tolerance, values);
      if (pace.isDue()) yield* pace.pause();
    }
  }

  /** The value of a state, given those of all others. */
  private alone(state: number, action: number, bonus: number, values: Float64Array): number {
    const { firstBranch, target, chance, reward, leak } = this.piece;
    let sum = reward[action] + bonus;
    let leaving = leak[action];
    for (let b = firstBranch[action]; b < firstBranch[action + 1]; b++) {
      if (target[b] === state) continue;
      sum += chance[b] * values[target[b]];
      leaving += chance[b];
    }
    return sum / leaving;
  }

  private *together(
    states: Int32Array,
    policy: Int32Array,
    bonus: Float64Array,
    tolerance: number,
    values: Float64Array,
  ): Task<void> {
    const { pace, place } = this;
    for (let budget = FIRST_BUDGET.fixed + FIRST_BUDGET.perState * states.length; ; budget *= 4) {
      if (budget < MOST_ELIMINATION) {
        const rows: Row[] = [];
        for (let i = 0; i < states.length; i++) place[states[i]] = i;
        for (const state of states) {
          rows.push(this.rowOf(state, policy[state], bonus[state], values));
          if (pace.isDue(8)) yield* pace.pause();
        }
        for (const state of states) place[state] = -1;
        const isClosed = rows.every(({ leak }) => leak === 0);
        const solved = isClosed ? undefined : yield* eliminate(rows, budget, pace);
        if (solved || isClosed) {
          for (let i = 0; i < states.length; i++) values[states[i]] = solved?.values[i] ?? Infinity;
          this.error += solved?.error ?? Infinity;
          return;
        }
      }
      for (let work = 0; work < 2 * budget; work += states.length) {
        let isMoving = false;
        for (const state of states) {
          const value = this.alone(state, policy[state], bonus[state], values);
          isMoving ||= Math.abs(value - values[state]) > tolerance * Math.abs(value);
          values[state] = value;
          if (pace.isDue()) yield* pace.pause();
        }
        if (isMoving) continue;
        this.error = Infinity;
        return;
      }
    }
  }

  private rowOf(state: number, action: number, bonus: number, values: Float64Array): Row {
    const { firstBranch, target, chance, reward, leak } = this.piece;
    const row: Row = { columns: [], weights: [], leak: leak[action], reward: reward[action] + bonus };
    for (let b = firstBranch[action]; b < firstBranch[action + 1]; b++) {
      const column = this.place[target[b]];
      if (column < 0) {
        row.leak += chance[b];
        row.reward += chance[b] * values[target[b]];
      } else if (target[b] !== state) {
        row.columns.push(column);
        row.weights.push(chance[b]);
      }
    }
    return row;
  }
}
