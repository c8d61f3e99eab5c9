import { UsageError } from "../../model/basics/errors.ts";
import type { Range } from "../../search/instances.ts";

const AMOUNT = String.raw`(?:\d+(?:_\d+)*(?:\.\d+)?|\.\d+)`;
const COUNT = new RegExp(String.raw`^([+-]?${AMOUNT})(?:e([+-]?\d+)|([km]))?$`);
const QUANTITY = new RegExp(String.raw`(${AMOUNT}(?:e[+-]?\d+)?)\s*([a-z]*)\s*`, "gy");

/** Pairs of a pattern for a unit's spellings and its size. */
type Units = readonly (readonly [RegExp, number])[];

const SECONDS: Units = [
  [/^ms$/, 0.001],
  [/^(s|secs?|seconds?|)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
];
const MEGABYTES: Units = [
  [/^(mi?b?|)$/, 1],
  [/^gi?b?$/, 1024],
];

/** A whole number as people type it: `1000000`, `1_000_000`, `1,000,000`, `1e6`, `1M`. */
export function parseWhole(flag: string, text: string): number {
  let plain = text.trim().toLowerCase();
  if (/^\d{1,3}(,\d{3})+$/.test(plain)) {
    // No item of a list starts with 0, so such a group shows that the commas separate thousands.
    if (!plain.includes(",0")) {
      throw new UsageError(
        `--${flag} ${text} could be a list or one number. Write ${plain.replaceAll(",", "_")} for the number; lists are for \`fuzz sweep\`.`,
      );
    }
    plain = plain.replaceAll(",", "");
  }
  const [, amount, exponent, suffix] = COUNT.exec(plain) ?? [];
  const power = exponent ?? (suffix && (suffix === "k" ? 3 : 6));
  // In much of the world 1.000 is a thousand.
  const isFraction = power === undefined && amount?.includes(".");
  const value = isFraction ? Number.NaN : Number(`${amount?.replaceAll("_", "")}e${power ?? 0}`);
  if (Number.isSafeInteger(value)) return value + 0;
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) throw new UsageError(`--${flag} ${text} is too large.`);
  throw new UsageError(`--${flag} must be a whole number, not "${text}".`);
}

/** A whole number, or a range such as `2..5`. */
export function parseWholeOrRange(flag: string, text: string): number | Range {
  const ends = text.split("..");
  return ends.length === 2
    ? { from: parseWhole(flag, ends[0]), to: parseWhole(flag, ends[1]) }
    : parseWhole(flag, text);
}

/** A positive sum of amounts with units. Among several each needs its unit, since `1h30` has two readings. */
function quantityOf(text: string, units: Units): number | undefined {
  const plain = text.trim().toLowerCase();
  const parts = [...plain.matchAll(QUANTITY)];
  if (parts.map(([part]) => part).join("") !== plain) return undefined;
  let sum = 0;
  for (const [, amount, unit] of parts) {
    const size = units.find(([spellings]) => spellings.test(unit))?.[1];
    if (size === undefined || (unit === "" && parts.length > 1)) return undefined;
    sum += size * Number(amount.replaceAll("_", ""));
  }
  return sum > 0 && Number.isFinite(sum) ? sum : undefined;
}

/** A time in seconds, from `30`, `30s`, `500ms`, `2m` or `1h30m`. */
export function parseSeconds(flag: string, text: string): number {
  const seconds = quantityOf(text, SECONDS);
  if (seconds !== undefined) return seconds;
  throw new UsageError(`--${flag} must be a positive time such as 30s, 500ms, 2m or 1h30m, not "${text}".`);
}

/** Whole megabytes, from `500`, `500MB` or `4G`. */
export function parseMegabytes(flag: string, text: string): number {
  const megabytes = quantityOf(text, MEGABYTES);
  if (megabytes !== undefined) return Math.ceil(megabytes);
  throw new UsageError(`--${flag} must be a size such as 500MB or 4GB, not "${text}".`);
}
