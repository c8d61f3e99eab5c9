import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import { mix } from "./hash.ts";

/** Seeded randomness, for adversaries. */
export interface Random {
  /** From 0 to count − 1. */
  int(count: number): number;
  /** From 0 up to, but not including, 1. */
  fraction(): number;
  chance(probability: number): boolean;
  pick<T>(items: readonly T[]): T;
  /** A shuffled copy. */
  shuffle<T>(items: readonly T[]): T[];
  /** From 1 to `most`, with every order of magnitude equally likely. */
  scale(most: number): number;
}

class SeededRandom implements Random {
  constructor(private readonly source: { next(): number }) {}

  fraction(): number {
    return (this.source.next() >>> 0) / 4294967296;
  }

  int(count: number): number {
    // Not through `fraction`: where that call is not inlined, its result is boxed.
    return Math.floor(((this.source.next() >>> 0) / 4294967296) * count);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.int(items.length)];
  }

  shuffle<T>(items: readonly T[]): T[] {
    const shuffled = [...items];
    for (let i = shuffled.length - 1; i > 0; i--) {
      const j = this.int(i + 1);
      [shuffled[i], shuffled[j]] = [shuffled[j], shuffled[i]];
    }
    return shuffled;
  }

  scale(most: number): number {
    return Math.max(1, Math.floor((most + 1) ** this.fraction()));
  }
}

/** An independent generator for each seed, index (of a run, say) and stream. */
export function randomFor(seed: number, index = 0, stream = 0): Random {
  const a = mix(mix(seed | 0, Math.floor(seed / 2 ** 32)), stream);
  const b = mix(mix(index | 0, Math.floor(index / 2 ** 32)), a);
  return new SeededRandom(xoroshiro128plusFromState([mix(a, b), b, mix(b, 1), mix(b, a) | 1]));
}
