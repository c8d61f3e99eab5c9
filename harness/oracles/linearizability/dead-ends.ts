import { stateKey } from "../../model/values/state.ts";
import type { Frontier } from "./frontier.ts";

/** The most sets of pending operations kept for one key, so that each look-up stays short. */
const KEPT = 256;
/** Roughly what a map entry and its arrays take, in bytes, besides their contents. */
const OVERHEAD = 200;

type Table = Map<string, (readonly number[])[]>;

/** Both lists are in order of call. */
function isWithin(some: readonly number[], all: readonly number[]): boolean {
  let found = 0;
  for (let i = 0; i < all.length && found < some.length; i++) if (all[i] === some[found]) found++;
  return found === some.length;
}

/** `join` makes a flat string. V8 keeps a concatenation as a tree of its parts, at many times the size. */
const keyOf = ({ due }: Frontier, state: unknown): string => [due.join(), stateKey(state)].join(" ");

/**
 * The prefixes of a linearization that are known to lead nowhere. A pending operation need never take effect, so a
 * prefix is also dead if it differs from a dead one only by having fewer of them left.
 * Past `capacity` bytes the older half is forgotten. That costs steps, and never changes a verdict but to unknown.
 */
export class DeadEnds {
  private recent: Table = new Map();
  private older: Table | undefined;
  private recentBytes = 0;
  /** Keys are costly, and needless for a prefix with more completed operations than every dead one. */
  private longest = -1;

  constructor(private readonly capacity: number) {}

  add(frontier: Frontier, state: unknown, completed: number): void {
    if (2 * this.recentBytes > this.capacity) {
      this.older = this.recent;
      this.recent = new Map();
      this.recentBytes = 0;
    }
    const key = keyOf(frontier, state);
    const pending = [...frontier.pending];
    const others = this.recent.get(key)?.filter((other) => !isWithin(other, pending));
    this.recent.set(key, others ? [pending, ...others.slice(0, KEPT)] : [pending]);
    this.recentBytes += OVERHEAD + key.length + 8 * pending.length;
    this.longest = Math.max(this.longest, completed);
  }

  has(frontier: Frontier, state: unknown, completed: number): boolean {
    if (completed > this.longest) return false;
    const key = keyOf(frontier, state);
    const covers = (other: readonly number[]): boolean => isWithin(frontier.pending, other);
    return Boolean(this.recent.get(key)?.some(covers) || this.older?.get(key)?.some(covers));
  }
}
