// What the shape alone says: where a value is 0, 1 or infinite.
import type { Task } from "../../../run/task.ts";
import type { Inverse, Pace, Shape } from "./mdp.ts";

export interface Attractor {
  /** For each state, the action that drew it in, which leads nearer to a seed; -1 for a state outside. */
  readonly via: Int32Array;
  /** For each action, whether it is a seed or may lead inside. */
  readonly drawn: Uint8Array;
}

/**
 * The states from which a seed action is taken with a positive probability, under `some` strategy or under `every`
 * one. With `usable`, other actions draw no state in.
 */
export function* attractor(
  { size, firstAction }: Shape,
  { first, action, owner }: Inverse,
  under: "some" | "every",
  isSeed: (action: number) => boolean,
  pace: Pace,
  usable?: Uint8Array,
): Task<Attractor> {
  yield* pace.pause(12 * size + owner.length);
  const via = new Int32Array(size).fill(-1);
  const drawn = new Uint8Array(owner.length);
  const wanting = via.map((_, s) => (under === "some" ? 1 : firstAction[s + 1] - firstAction[s]));
  const queue = new Int32Array(size);
  let length = 0;

  function draw(a: number): void {
    drawn[a] = 1;
    if (--wanting[owner[a]] !== 0) return;
    via[owner[a]] = a;
    queue[length++] = owner[a];
  }

  for (let a = 0; a < owner.length; a++) {
    if (isSeed(a)) draw(a);
    if (pace.isDue()) yield* pace.pause();
  }
  for (let next = 0; next < length; next++) {
    for (let i = first[queue[next]]; i < first[queue[next] + 1]; i++)
      if (!drawn[action[i]] && (usable === undefined || usable[action[i]])) draw(action[i]);
    if (pace.isDue()) yield* pace.pause();
  }
  return { via, drawn };
}

/** A strategy that stops with probability 1, from each state that has one; -1 for the others. */
export function* surelyStopping(shape: Shape, inverse: Inverse, pace: Pace): Task<Int32Array> {
  const { size, firstBranch } = shape;
  const stops = (a: number): boolean => firstBranch[a] === firstBranch[a + 1];
  const safe = new Uint8Array(inverse.owner.length).fill(1);
  for (;;) {
    const { via } = yield* attractor(shape, inverse, "some", stops, pace, safe);
    const isLost = (a: number): boolean => !safe[a] || via[inverse.owner[a]] < 0;
    if (!via.includes(-1)) return via;
    const { drawn } = yield* attractor(shape, inverse, "every", isLost, pace);
    let isSettled = true;
    for (let s = 0; s < size; s++) {
      for (let a = shape.firstAction[s]; a < shape.firstAction[s + 1]; a++) if (drawn[a]) safe[a] = 0;
      if (via[s] >= 0 && drawn[via[s]]) isSettled = false;
    }
    if (isSettled) return via;
  }
}
