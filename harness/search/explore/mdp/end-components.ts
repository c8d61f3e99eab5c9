import type { Task } from "../../../run/task.ts";
import { Components } from "./components.ts";
import { arcsOf, type Inverse, type Pace, type Shape } from "./mdp.ts";

/** The largest sets of states in which a strategy can stay for ever, and visit all, however the coins fall. */
export interface EndComponents {
  /** For each state, one state that stands for its end component, or -1 if it is in none. */
  readonly leader: Int32Array;
  /** For each action, whether it stays in its end component. */
  readonly inside: Uint8Array;
}

/** The maximal end components over the actions that are `allowed`. */
export function* endComponents(
  shape: Shape,
  inverse: Inverse,
  allowed: (action: number) => boolean,
  pace: Pace,
): Task<EndComponents> {
  const { size, firstAction, firstBranch } = shape;
  yield* pace.pause(48 * size + 5 * shape.target.length);
  const target = shape.target.slice();
  const arcs = { ...arcsOf(shape), target };
  const inside = new Uint8Array(firstAction[size]).fill(1);
  const leader = new Int32Array(size);
  const left = new Int32Array(size);
  /** By leader: whether the component has lost an action since it was found, so that it may have come apart. */
  const isShaken = new Uint8Array(size).fill(1);
  const emptied: number[] = [];

  function drop(action: number): void {
    const state = inverse.owner[action];
    inside[action] = 0;
    for (let b = firstBranch[action]; b < firstBranch[action + 1]; b++) target[b] = -1;
    isShaken[leader[state]] = 1;
    if (--left[state] === 0) emptied.push(state);
  }

  for (let s = 0; s < size; s++) {
    left[s] = firstAction[s + 1] - firstAction[s];
    for (let a = firstAction[s]; a < firstAction[s + 1]; a++)
      if (firstBranch[a] === firstBranch[a + 1] || !allowed(a)) drop(a);
    if (pace.isDue()) yield* pace.pause();
  }
  const components = new Components(size);
  for (let open = leader.map((_, s) => s); ; ) {
    for (let state = emptied.pop(); state !== undefined; state = emptied.pop()) {
      for (let i = inverse.first[state]; i < inverse.first[state + 1]; i++)
        if (inside[inverse.action[i]]) drop(inverse.action[i]);
      if (pace.isDue()) yield* pace.pause();
    }
    open = open.filter((state) => left[state] > 0 && isShaken[leader[state]]);
    if (open.length === 0) break;
    yield* components.find(arcs, pace, open);
    const { members, first, count } = components;
    for (let c = 0; c < count; c++) {
      for (let i = first[c]; i < first[c + 1]; i++) leader[members[i]] = members[first[c]];
      isShaken[members[first[c]]] = 0;
    }
    for (const state of open) {
      for (let a = firstAction[state]; a < firstAction[state + 1]; a++)
        for (let b = firstBranch[a]; inside[a] && b < firstBranch[a + 1]; b++)
          if (leader[target[b]] !== leader[state]) drop(a);
      if (pace.isDue()) yield* pace.pause();
    }
  }
  for (let s = 0; s < size; s++) if (left[s] === 0) leader[s] = -1;
  return { leader, inside };
}
