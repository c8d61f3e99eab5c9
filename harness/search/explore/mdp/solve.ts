// The values of a whole process: first what its shape decides, then each strongly connected piece, last one first.
import type { Task } from "../../../run/task.ts";
import { attractor, surelyStopping } from "./attractor.ts";
import type { Piece } from "./chain.ts";
import { Components } from "./components.ts";
import { arcsOf, inverseOf, type Mdp, type Pace } from "./mdp.ts";
import { NEGLIGIBLE, solvePiece } from "./policy-iteration.ts";

export interface Goal {
  readonly maximizes: boolean;
  /** Whether the only rewards are those of actions that stop, and are 0 or 1. */
  readonly isProbability: boolean;
}

export interface Values {
  readonly values: Float64Array;
  /** For each state, an action that attains its value. */
  readonly policy: Int32Array;
  /** Surely holds the value of state 0. */
  readonly interval: readonly [number, number];
}

/** Room for the rounding of the error bounds themselves, and of a bound that a claim has computed. */
const SPARE = 1e-14;

const roundingOf = (branches: number): number => (2 * branches + 2) * Number.EPSILON;

class Solver {
  readonly values: Float64Array;
  /** Bounds on the relative errors. Values grow in proportion to what follows them, so these add up along a path. */
  readonly errors: Float64Array;
  readonly isExact: Uint8Array;
  policy: Int32Array;
  /** For the states of the piece at hand, their place in it; otherwise -1. */
  private readonly place: Int32Array;

  constructor(
    private readonly mdp: Mdp,
    private readonly goal: Goal,
    private readonly pace: Pace,
  ) {
    this.values = new Float64Array(mdp.size);
    this.errors = new Float64Array(mdp.size);
    this.isExact = new Uint8Array(mdp.size);
    this.policy = mdp.firstAction.slice(0, mdp.size);
    this.place = new Int32Array(mdp.size).fill(-1);
  }

  /** Finds the values that are 0, 1 or infinite, and a first policy that stops. */
  *analyse(): Task<void> {
    const { mdp, pace, values, isExact } = this;
    const { maximizes, isProbability } = this.goal;
    const { firstAction, firstBranch, reward } = mdp;
    const inverse = yield* inverseOf(mdp, pace);
    if (!maximizes && !isProbability) {
      this.policy = yield* surelyStopping(mdp, inverse, pace);
      for (let s = 0; s < mdp.size; s++) if (this.policy[s] < 0) [values[s], isExact[s]] = [Infinity, 1];
    }
    const earns = (a: number): boolean => reward[a] > 0;
    const fails = (a: number): boolean => reward[a] === 0 && firstBranch[a] === firstBranch[a + 1];
    for (const value of isProbability ? [0, 1] : [0]) {
      const under = maximizes === (value === 0) ? "some" : "every";
      const { via, drawn } = yield* attractor(mdp, inverse, under, value === 0 ? earns : fails, pace);
      for (let s = 0; s < mdp.size; s++) {
        if (isExact[s]) continue;
        if (via[s] < 0) [values[s], isExact[s], this.policy[s]] = [value, 1, drawn.indexOf(0, firstAction[s])];
        else if (under === "some") this.policy[s] = via[s];
      }
    }
  }

  *solve(): Task<void> {
    const { mdp, pace, isExact } = this;
    yield* pace.pause(36 * mdp.size);
    const { from, to } = arcsOf(mdp);
    const components = new Components(mdp.size);
    yield* components.find({ from, to: to.map((end, s) => (isExact[s] ? from[s] : end)), target: mdp.target }, pace);
    const { members, first, count } = components;
    for (let c = 0; c < count; c++) {
      if (first[c + 1] - first[c] > 1) yield* this.solveTogether(members.subarray(first[c], first[c + 1]));
      else if (!isExact[members[first[c]]]) this.solveAlone(members[first[c]]);
      if (pace.isDue(4)) yield* pace.pause();
    }
  }

  private solveAlone(state: number): void {
    const { values, errors } = this;
    const { firstAction, firstBranch, target, chance, reward } = this.mdp;
    const sign = this.goal.maximizes ? 1 : -1;
    let best = -Infinity;
    for (let a = firstAction[state]; a < firstAction[state + 1]; a++) {
      const branches = firstBranch[a + 1] - firstBranch[a];
      let sum = reward[a];
      let leaving = branches === 0 ? 1 : 0;
      let error = 0;
      for (let b = firstBranch[a]; b < firstBranch[a + 1]; b++) {
        if (target[b] === state) continue;
        sum += chance[b] * values[target[b]];
        leaving += chance[b];
        error = Math.max(error, errors[target[b]]);
      }
      errors[state] = Math.max(errors[state], compounded(error, 2 * roundingOf(branches)));
      if (!((sign * sum) / leaving > best)) continue;
      best = (sign * sum) / leaving;
      this.policy[state] = a;
    }
    values[state] = sign * best;
    if (!Number.isFinite(best)) errors[state] = Infinity;
  }

  private *solveTogether(states: Int32Array): Task<void> {
    const { piece, origin, start, inherited } = yield* this.pieceOf(states);
    const { values, policy, error } = yield* solvePiece(piece, this.goal.maximizes, start, this.pace);
    states.forEach((state, i) => {
      this.values[state] = values[i];
      this.errors[state] = compounded(inherited, error);
      this.policy[state] = origin[policy[i]];
    });
  }

  private *pieceOf(
    states: Int32Array,
  ): Task<{ piece: Piece; origin: Int32Array; start: Int32Array; inherited: number }> {
    const { mdp, values, errors, place, pace } = this;
    const size = states.length;
    let [actions, branches] = [0, 0];
    states.forEach((state, i) => {
      place[state] = i;
      actions += mdp.firstAction[state + 1] - mdp.firstAction[state];
      branches += mdp.firstBranch[mdp.firstAction[state + 1]] - mdp.firstBranch[mdp.firstAction[state]];
    });
    if (pace.isDue(branches)) yield* pace.pause(100 * size + 24 * actions + 12 * branches);
    const [firstAction, start] = [new Int32Array(size + 1), new Int32Array(size)];
    const [firstBranch, origin] = [new Int32Array(actions + 1), new Int32Array(actions)];
    const [reward, leak] = [new Float64Array(actions), new Float64Array(actions)];
    const [target, chance] = [new Int32Array(branches), new Float64Array(branches)];
    /** For each state, the last branch into it, so that two sides of a coin that meet become one. */
    const latest = new Int32Array(size).fill(-1);
    let [inherited, widest, action, branch] = [0, 0, 0, 0];
    for (let i = 0; i < size; i++) {
      for (let a = mdp.firstAction[states[i]]; a < mdp.firstAction[states[i] + 1]; a++) {
        const [from, to] = [mdp.firstBranch[a], mdp.firstBranch[a + 1]];
        let isUsable = true;
        for (let b = from; b < to; b++) isUsable &&= values[mdp.target[b]] < Infinity || !this.isExact[mdp.target[b]];
        if (!isUsable) continue;
        if (a === this.policy[states[i]]) start[i] = action;
        origin[action] = a;
        reward[action] = mdp.reward[a];
        leak[action] = from === to ? 1 : 0;
        widest = Math.max(widest, to - from);
        for (let b = from; b < to; b++) {
          const next = mdp.target[b];
          if (place[next] < 0) {
            reward[action] += mdp.chance[b] * values[next];
            leak[action] += mdp.chance[b];
            inherited = Math.max(inherited, errors[next]);
            continue;
          }
          if (latest[place[next]] < firstBranch[action]) latest[place[next]] = branch++;
          target[latest[place[next]]] = place[next];
          chance[latest[place[next]]] += mdp.chance[b];
        }
        firstBranch[++action] = branch;
      }
      firstAction[i + 1] = action;
      if (pace.isDue()) yield* pace.pause();
    }
    for (const state of states) place[state] = -1;
    const piece = { size, firstAction, firstBranch, target, chance, reward, leak, rounding: roundingOf(widest) };
    return { piece, origin, start, inherited };
  }
}

const compounded = (a: number, b: number): number => (a + b < 0.25 ? (a + b) * (1 + 2 * Math.min(a, b)) : Infinity);

/** Every strategy must stop with probability 1, but for one that earns without end while the least value is sought. */
export function* solve(mdp: Mdp, goal: Goal, pace: Pace): Task<Values> {
  yield* pace.pause(28 * mdp.size);
  const solver = new Solver(mdp, goal, pace);
  yield* solver.analyse();
  yield* solver.solve();
  const { values, policy, errors, isExact } = solver;
  const [value] = values;
  if (isExact[0]) return { values, policy, interval: [value, value] };
  const most = goal.isProbability ? 1 : Infinity;
  const doubt = value * (1.001 * errors[0] + SPARE) + mdp.size * NEGLIGIBLE;
  if (!Number.isFinite(doubt)) return { values, policy, interval: [0, most] };
  return { values, policy, interval: [Math.max(0, value - doubt), Math.min(most, value + doubt)] };
}
