// Solves a Markov chain by taking out one state after another, in the manner of Grassmann, Taksar and Heyman (1985):
// the chance of leaving a state is a sum of the other chances, never 1 minus that of staying. Nothing is subtracted,
// so a chain that leaves once in 2¹⁰⁰ steps is solved as precisely as any other.
import type { Task } from "../../../run/task.ts";
import type { Pace } from "./mdp.ts";

/** x = (reward + Σ weights · x[columns]) / (leak + Σ weights). No row has its own column, or any column twice. */
export interface Row {
  readonly columns: number[];
  readonly weights: number[];
  leak: number;
  reward: number;
}

export interface Eliminated {
  readonly values: Float64Array;
  /**
   * Bounds the relative error that rounding added, if no reward is negative. By the matrix-forest theorem a value is a
   * ratio of two sums of products with one factor from each row, so an error of e in one row moves it by at most 2e.
   */
  readonly error: number;
}

/** Below this, a product may have lost digits to underflow. */
const SMALLEST = 1e-280;

class Eliminator {
  work = 0;
  roundings = 0;
  /** The states that are out, in order. */
  readonly order: number[] = [];
  readonly isOut: Uint8Array;
  /** The rows that have each column, some of them out already, and how many are not. */
  private readonly users: number[][];
  private readonly userCount: Int32Array;
  private readonly place: Int32Array;

  constructor(private readonly rows: readonly Row[]) {
    this.users = rows.map(() => []);
    for (let i = 0; i < rows.length; i++) for (const column of rows[i].columns) this.users[column].push(i);
    this.userCount = new Int32Array(rows.length).map((_, i) => this.users[i].length);
    this.isOut = new Uint8Array(rows.length);
    this.place = new Int32Array(rows.length).fill(-1);
  }

  /** Markowitz's measure of the entries that taking a state out may add. */
  fill(state: number): number {
    return (this.userCount[state] - 1) * (this.rows[state].columns.length - 1);
  }

  takeOut(state: number): void {
    const row = this.rows[state];
    const { columns, weights } = row;
    let total = row.leak;
    for (let k = 0; k < weights.length; k++) total += weights[k];
    row.leak = this.checked(row.leak, row.leak / total);
    row.reward = this.checked(row.reward, row.reward / total);
    for (let k = 0; k < weights.length; k++) {
      weights[k] = this.checked(1, weights[k] / total);
      this.userCount[columns[k]]--;
    }
    this.isOut[state] = 1;
    this.order.push(state);
    this.roundings += (this.userCount[state] + 1) * (columns.length + 4);
    for (const user of this.users[state]) if (!this.isOut[user]) this.substitute(user, state);
    this.users[state] = [];
  }

  private checked(source: number, result: number): number {
    if (source !== 0 && !(result > SMALLEST)) this.roundings = Infinity;
    return result;
  }

  private substitute(user: number, state: number): void {
    const { place } = this;
    const [row, gone] = [this.rows[user], this.rows[state]];
    const { columns, weights } = row;
    const at = columns.indexOf(state);
    const share = weights[at];
    columns[at] = columns[columns.length - 1];
    weights[at] = weights[weights.length - 1];
    columns.pop();
    weights.pop();
    row.leak += this.checked(gone.leak, share * gone.leak);
    row.reward += this.checked(gone.reward, share * gone.reward);
    for (let k = 0; k < columns.length; k++) place[columns[k]] = k;
    for (let k = 0; k < gone.columns.length; k++) {
      const column = gone.columns[k];
      if (column === user) continue;
      const weight = this.checked(1, share * gone.weights[k]);
      if (place[column] >= 0) weights[place[column]] += weight;
      else {
        columns.push(column);
        weights.push(weight);
        this.users[column].push(user);
        this.userCount[column]++;
      }
    }
    for (let k = 0; k < columns.length; k++) place[columns[k]] = -1;
    this.work += columns.length + gone.columns.length + 1;
  }
}

/** Uses up the rows. Undefined if it takes more than `budget` operations. A chain that never leaks gives no numbers. */
export function* eliminate(rows: readonly Row[], budget: number, pace: Pace): Task<Eliminated | undefined> {
  const eliminator = new Eliminator(rows);
  let left = rows.map((_, i) => i);
  for (let most = 0; left.length > 0; ) {
    for (const state of left) {
      if (eliminator.fill(state) > most) continue;
      const { work } = eliminator;
      eliminator.takeOut(state);
      if (eliminator.work > budget) return undefined;
      if (pace.isDue(1 + eliminator.work - work)) yield* pace.pause();
    }
    const before = left.length;
    left = left.filter((state) => !eliminator.isOut[state]);
    if (left.length > 0.9 * before) most = Math.ceil(1.5 * most) + 1;
  }
  const values = new Float64Array(rows.length);
  for (const state of eliminator.order.reverse()) {
    const { columns, weights, reward } = rows[state];
    let value = reward;
    for (let k = 0; k < columns.length; k++) value += weights[k] * values[columns[k]];
    values[state] = value;
  }
  return { values, error: 2 * Number.EPSILON * eliminator.roundings };
}
