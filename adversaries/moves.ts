// Moves that several general adversaries share.
import {
  crash,
  type Operation,
  type Random,
  type RunView,
  type Strategy,
  type StrategyContext,
} from "../harness/authoring.ts";

export const writes = ({ kind }: Operation): boolean => kind === "write" || kind === "update";

/** As `Array.from({ length }, …)`, which costs a short run a tenth of its time. */
export function times<T>(length: number, make: (index: number) => T): T[] {
  const items: T[] = [];
  for (let i = 0; i < length; i++) items.push(make(i));
  return items;
}

/** Picks from `among` in bursts of random length, up to `longest` steps. */
export function bursts(random: Random, longest: number): (among: readonly number[]) => number {
  let running = -1;
  let at = 0;
  let left = 0;
  return (among) => {
    // Looking where it was before saves a search at almost every step.
    if (left-- > 0 && (among[at] === running || among.includes(running))) return running;
    at = random.int(among.length);
    running = among[at];
    left = longest <= 1 ? 0 : random.int(longest);
    return running;
  };
}

/** In half of the runs, adds crashes: some before the first step, which leaves fewer participants, the rest at random. */
export function withCrashes(run: RunView, { random, horizon }: StrategyContext<never>, strategy: Strategy): Strategy {
  if (run.crashesLeft === 0 || random.chance(0.5)) return strategy;
  // Were each moment drawn on its own, a run with few participants would be exponentially rare among many processes.
  const early = random.chance(0.125) ? 1 : 0.125;
  const moments = times(1 + random.int(run.crashesLeft), () => (random.chance(early) ? 0 : random.int(horizon + 1)));
  moments.sort((a, b) => b - a);
  let due = moments.pop() as number;
  return {
    observe: strategy.observe,
    next() {
      if (run.steps < due) return strategy.next();
      due = moments.pop() ?? Infinity;
      const last = run.last?.process ?? -1;
      return crash(run.isEnabled(last) && random.chance(0.5) ? last : random.pick(run.enabled));
    },
  };
}

/** The enabled process with the highest score. */
export function highest(enabled: readonly number[], scores: readonly number[]): number {
  let best = enabled[0];
  for (let i = 1; i < enabled.length; i++) if (scores[enabled[i]] > scores[best]) best = enabled[i];
  return best;
}

/** Places in a circle, some of which leave it for good. Passing over those costs nearly nothing. */
export class Ring {
  /** For a place that has left: a later one, with none in between that is still there. */
  private readonly skips: number[];

  constructor(
    private readonly size: number,
    private readonly hasLeft: (place: number) => boolean,
  ) {
    this.skips = times(size + 1, (place) => place);
  }

  /** The first place from `start`, round the circle, that passes the test; or -1. */
  find(start: number, test: (place: number) => boolean): number {
    for (let at = this.from(start); at < this.size; at = this.from(at + 1)) if (test(at)) return at;
    for (let at = this.from(0); at < start; at = this.from(at + 1)) if (test(at)) return at;
    return -1;
  }

  private from(start: number): number {
    const { skips, size } = this;
    let at = start;
    while (at < size && (skips[at] !== at || this.hasLeft(at))) {
      skips[at] = skips[Math.max(skips[at], at + 1)];
      at = skips[at];
    }
    return at;
  }
}
