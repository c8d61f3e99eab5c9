// Each end component as one state, whose actions are the ways out of it and, where that is allowed, staying for ever.
// Moving about inside is free, so no value changes. An adversary that may not stay has to take a way out: that is all
// that fairness comes to.
import type { Task } from "../../../run/task.ts";
import type { EndComponents } from "../mdp/end-components.ts";
import type { Mdp, Pace } from "../mdp/mdp.ts";
import type { Game } from "./game.ts";

export interface Stakes {
  /** The end components to merge. None of their actions may have a reward. */
  readonly merged: EndComponents;
  rewardOf(action: number): number;
  /** The reward for staying for ever from a state on, or undefined if the adversary may not. */
  rewardOfStaying(state: number): number | undefined;
}

export interface Quotient extends Mdp {
  /** For each state of the game. The initial one becomes state 0. */
  readonly classOf: Int32Array;
  /** For each action, that of the game, or the complement of the state from which it stays. */
  readonly origin: Int32Array;
}

export function* quotientOf(game: Game, { merged, rewardOf, rewardOfStaying }: Stakes, pace: Pace): Task<Quotient> {
  const { leader, inside } = merged;
  const classOf = new Int32Array(game.size).fill(-1);
  /** The members of a class, as a list from its head. */
  const [head, next] = [new Int32Array(game.size).fill(-1), new Int32Array(game.size)];
  let [size, actions] = [0, game.move.length];
  for (let s = 0; s < game.size; s++) {
    const own = leader[s] < 0 ? s : leader[s];
    if (classOf[own] < 0) classOf[own] = size++;
    classOf[s] = classOf[own];
    next[s] = head[classOf[s]];
    head[classOf[s]] = s;
    if (leader[s] >= 0) actions++;
  }
  yield* pace.pause(4 * size + 16 * actions + 12 * game.target.length);
  const firstAction = new Int32Array(size + 1);
  const [firstBranch, origin, reward] = [
    new Int32Array(actions + 1),
    new Int32Array(actions),
    new Float64Array(actions),
  ];
  const [target, chance] = [new Int32Array(game.target.length), new Float64Array(game.target.length)];
  let [action, branch] = [0, 0];
  for (let c = 0; c < size; c++) {
    let offered: number | undefined;
    for (let s = head[c]; s >= 0; s = next[s]) {
      const staying = leader[s] < 0 ? undefined : rewardOfStaying(s);
      if (staying !== undefined && staying !== offered) {
        origin[action] = ~s;
        reward[action] = offered = staying;
        firstBranch[++action] = branch;
      }
      for (let a = game.firstAction[s]; a < game.firstAction[s + 1]; a++) {
        if (inside[a]) continue;
        origin[action] = a;
        reward[action] = rewardOf(a);
        for (let b = game.firstBranch[a], edge = game.move[a]; b < game.firstBranch[a + 1]; b++) {
          target[branch] = classOf[game.target[b]];
          chance[branch++] = game.chances[edge++];
        }
        firstBranch[++action] = branch;
      }
      if (pace.isDue()) yield* pace.pause();
    }
    firstAction[c + 1] = action;
  }
  return { size, firstAction, firstBranch, target, chance, reward, classOf, origin };
}
