import { createHash } from "node:crypto";

/** Folds `value` into a 32-bit hash, with the avalanche of MurmurHash3's finalizer. */
export function mix(hash: number, value: number): number {
  let h = (Math.imul(hash, 0x9e3779b1) + value + 0x7f4a7c15) | 0;
  h = Math.imul(h ^ (h >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return h ^ (h >>> 16);
}

/** Corpus entries store these hashes, so neither function may change. */
export function hashText(text: string, seed = 0): number {
  let hash = seed;
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

const SHOWN = 200;

/** Stands for a text that is kept only to be compared. A long one becomes its start and a hash of the whole. */
export function digest(text: string): string {
  if (text.length <= 2 * SHOWN) return text;
  // A slice would keep the whole text alive, so the start is copied.
  return `${Buffer.from(text.slice(0, SHOWN))}…${createHash("sha256").update(text).digest("base64")}`;
}
