// One claim's extreme value over all fair adversaries, and what such an adversary does in each state.
import type { Task } from "../../../run/task.ts";
import { attractor } from "../mdp/attractor.ts";
import type { EndComponents } from "../mdp/end-components.ts";
import type { Pace } from "../mdp/mdp.ts";
import { type Goal, solve } from "../mdp/solve.ts";
import { type Game, perMove } from "./game.ts";
import { fairHavens, type Havens, trapsFor } from "./havens.ts";
import { quotientOf, type Stakes } from "./quotient.ts";

/** In place of an action: stay in a haven from here on, or go on at random, which is fair. */
export const STAY = -2;
export const ANY = -1;

export interface Solution {
  readonly game: Game;
  readonly claim: number;
  /** Surely holds the value. Both ends are infinite for an expectation that has no bound. */
  readonly interval: readonly [number, number];
  /** For each state, an action, STAY or ANY. */
  readonly choice: Int32Array;
  readonly havens: readonly Havens[];
  /** Set where no adversary is the worst, since one can always linger longer among these, and still be fair. */
  readonly lingering?: EndComponents;
  /** The value of the rest of a run that goes on with this action. */
  worthOf?(action: number): number;
}

export function havenAt(havens: readonly Havens[], state: number): Havens | undefined {
  return havens.find(({ leader, crashing }) => leader[state] >= 0 && crashing[leader[state]] >= 0);
}

const everyLoop = new WeakMap<Game, Havens>();

function* allHavens(game: Game, pace: Pace): Task<Havens> {
  const havens = everyLoop.get(game) ?? (yield* fairHavens(game, () => false, pace));
  everyLoop.set(game, havens);
  return havens;
}

function* solveFor(game: Game, stakes: Stakes, goal: Goal, pace: Pace): Task<Omit<Solution, "claim" | "havens">> {
  const quotient = yield* quotientOf(game, stakes, pace);
  const { classOf, origin } = quotient;
  const { values, policy, interval } = yield* solve(quotient, goal, pace);
  const { leader, inside } = stakes.merged;
  const { owner } = game.inverse;
  const taken = classOf.map((own) => (policy[own] < 0 ? game.move.length : origin[policy[own]]));
  // Within an end component, the adversary makes for the state of the way out that it has chosen.
  const isWayOut = (a: number): boolean => {
    const state = owner[a];
    return leader[state] >= 0 && (taken[state] === a || (taken[state] === ~state && inside[a] === 1));
  };
  const { via } = yield* attractor(game, game.inverse, "some", isWayOut, pace, inside);
  const choice = taken.map((action, s) => {
    if (action === game.move.length) return ANY;
    return action === ~s ? STAY : leader[s] < 0 ? action : via[s];
  });
  function worthOf(action: number): number {
    let sum = stakes.rewardOf(action);
    for (let b = game.firstBranch[action], edge = game.move[action]; b < game.firstBranch[action + 1]; b++)
      sum += game.chances[edge++] * values[classOf[game.target[b]]];
    return sum;
  }
  return { game, interval, choice, worthOf };
}

/** Throws Spent at a limit. For a progress claim, the value is the greatest probability that progress stops. */
export function* solveClaim(game: Game, claim: number, pace: Pace): Task<Solution> {
  const { instance, move } = game;
  const { chance, direction } = instance.claims[claim].rule;
  const goal = { maximizes: direction !== "at-least", isProbability: chance?.of !== "total" };
  const total = instance.totals.indexOf(claim);
  const isLeastCost = !goal.isProbability && !goal.maximizes;
  const merged = yield* isLeastCost ? fairHavens(game, ({ costs }) => costs[total] > 0, pace) : allHavens(game, pace);
  const traps = chance ? [] : (yield* trapsFor(game, claim, pace)).map(({ havens }) => havens);
  const havens = [...traps, merged];
  const rewardOfStaying = (state: number): number | undefined => {
    const haven = havenAt(havens, state);
    return haven && Number(haven !== merged);
  };
  let rewardOf: Stakes["rewardOf"];
  if (goal.isProbability) {
    const satisfies = new Uint8Array(move.length);
    for (const action of game.satisfying.get(claim) ?? []) satisfies[action] = 1;
    rewardOf = (action) => satisfies[action];
  } else {
    const costs = perMove(game, (edge, odds) => odds * edge.costs[total]);
    rewardOf = (action) => (move[action] < 0 ? 0 : costs[move[action]]);
    const paysToLinger = (action: number): boolean => merged.inside[action] === 1 && rewardOf(action) > 0;
    if (merged.inside.some((_, action) => paysToLinger(action))) {
      const { via } = yield* attractor(game, game.inverse, "some", paysToLinger, pace);
      const within = (yield* attractor(game, game.inverse, "some", paysToLinger, pace, merged.inside)).via;
      const choice = via.map((action, s) => (within[s] < 0 ? action : within[s]));
      return { game, claim, interval: [Infinity, Infinity], choice, havens, lingering: merged };
    }
  }
  return { ...(yield* solveFor(game, { merged, rewardOf, rewardOfStaying }, goal, pace)), claim, havens };
}
