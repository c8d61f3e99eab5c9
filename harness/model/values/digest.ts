import { hashText, mix } from "../basics/hash.ts";
import { Stamp } from "./freeze.ts";
import { referenceOf } from "./named.ts";
import { isRecord, MAX_DEPTH, tooDeep } from "./plain.ts";
import { canonical } from "./values.ts";

/**
 * A hash of a stored value's content, for guessing that two are alike. A new value mostly shares its parts with an
 * old one, so each part keeps its own.
 */
export function digestOf(value: unknown, depth = 0): number {
  if (typeof value === "number") return value | 0;
  if (typeof value !== "object" || value === null) return hashText(String(value), 1);
  const kept = Stamp.digestOn(value);
  if (kept) return kept;
  if (depth > MAX_DEPTH) throw tooDeep();
  const reference = referenceOf(value);
  if (reference) return reference.key;
  let digest = 2;
  if (Array.isArray(value)) for (let i = 0; i < value.length; i++) digest = mix(digest, digestOf(value[i], depth + 1));
  else if (isRecord(value))
    for (const key in value) digest = mix(hashText(key, digest), digestOf(value[key], depth + 1));
  else digest = hashText(canonical(value));
  if (kept === 0) Stamp.keepDigest(value, digest);
  return digest;
}
