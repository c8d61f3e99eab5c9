/** A number as pages show it: whole ones in full, others to three digits. */
export function figure(value: number): string {
  return value.toLocaleString(
    "en",
    Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}

/** A measured value or a bound, which must not be rounded: the reader compares the two. */
export function exactly(value: number): string {
  // A small probability would be rounded to nothing.
  if (value !== 0 && Math.abs(value) < 1e-4) return Number(value.toPrecision(6)).toExponential();
  return value.toLocaleString("en", { maximumFractionDigits: 6 });
}

/** "≥ 94" */
export function limitOf({
  bound,
  direction,
  worst,
}: {
  readonly bound?: number;
  readonly direction?: string;
  readonly worst?: number;
}): string {
  if (direction === "at-least" && Number(bound) < 0 && Number(worst) >= 0) return "below 0";
  return bound === undefined ? "" : `${direction === "at-least" ? "≥" : "≤"} ${exactly(bound)}`;
}

/** Text from a plug-in can be of any length, and a page has a size to keep. */
export function clip(text: string, width: number): string {
  return text.length <= width ? text : `${text.slice(0, width - 1)}…`;
}

/** Adds the full stop. The first letter stays, since it may be part of a name: `p1`, `next[0]`. */
export function sentence(text: string): string {
  return /[.!?…]$/.test(text) ? text : `${text}.`;
}

/** "kk", or "kk (late-announce)" */
export function nameOf({ algorithm, variant }: { readonly algorithm: string; readonly variant: string }): string {
  return variant === "default" ? algorithm : `${algorithm} (${variant})`;
}
