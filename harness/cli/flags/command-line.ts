// Settings back to the command that gives them, for the lines that say how to reproduce a result.

import type { ParamValue } from "../../model/params.ts";
import { formatParam } from "../../model/params.ts";
import type { Range } from "../../search/instances.ts";
import { isRange } from "../../search/instances.ts";
import type { Settings } from "../../search/plan.ts";
/** A word as a POSIX shell needs it. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** A command line, from the flags that are set. */
export function commandLine(
  words: readonly string[],
  flags: Readonly<Record<string, ParamValue | Range | undefined>>,
): string {
  const textOf = (value: ParamValue | Range): string =>
    isRange(value) ? `${value.from}..${value.to}` : formatParam(value);
  const pairs = Object.entries(flags).flatMap(([name, value]) =>
    value === undefined ? [] : [`--${name}`, textOf(value)],
  );
  return ["fuzz", ...words, ...pairs].map(shellWord).join(" ");
}

/** The flags that give these settings. */
export function flagsOf({
  variant,
  params,
  claim,
  maxSteps,
  adversaryOptions,
  seed,
}: Settings): Record<string, ParamValue | Range | undefined> {
  return { variant, ...params, claim, "max-steps": maxSteps, ...adversaryOptions, seed };
}
