import { UsageError } from "./errors.ts";

/** JSON and source code start with an ASCII character, so the first bytes tell even without a byte-order mark. */
export function encodingOf([first, second, third, fourth]: Uint8Array): string {
  const isMarked = (low: number, high: number): boolean => low === 0xff && high === 0xfe;
  if (isMarked(first, second) || (first !== 0 && second === 0))
    return third === 0 && fourth === 0 ? "utf-32" : "utf-16le";
  if (isMarked(second, first) || (first === 0 && second !== 0)) return "utf-16be";
  return first === 0 && second === 0 && fourth > 0 ? "utf-32" : "utf-8";
}

/** The text of a file in UTF-8 or UTF-16, without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  if (encoding === "utf-32") throw new UsageError("it is UTF-32 text. Save it as UTF-8");
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new UsageError(`it is not valid ${encoding.toUpperCase()} text. Save it as UTF-8`);
  }
}
