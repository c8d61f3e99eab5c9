export const EXIT = { pass: 0, violated: 1, usage: 2, inconclusive: 3 } as const;

/** One exit code for several outcomes: the one that most needs attention. */
export function gravest(codes: readonly number[]): number {
  return [EXIT.usage, EXIT.violated, EXIT.inconclusive].find((code) => codes.includes(code)) ?? EXIT.pass;
}
