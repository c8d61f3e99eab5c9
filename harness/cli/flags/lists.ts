import { UsageError } from "../../model/basics/errors.ts";
import { isChoice, isWorkload, type ParamSpec } from "../../model/params.ts";
import { MOST_POINTS } from "../../search/survey/sweep-grid.ts";
import { parseWhole } from "./numbers.ts";

export function parseWords(flag: string, text: string, separator = ","): string[] {
  const words = text.split(separator).map((word) => word.trim());
  if (words.includes("")) throw new UsageError(`--${flag} has an empty item in "${text}".`);
  return [...new Set(words)];
}

function parseRange(flag: string, text: string): number[] {
  if (/^0\d/.test(text))
    throw new UsageError(
      `In --${flag}, a comma separates values, so "${text}" is one. Write a thousand as 1000 or 1_000.`,
    );
  const [, first, last, sign = "+", by = "1"] = /^(.+?)\.\.([^:]+)(?::([x*+])?(.+))?$/i.exec(text) ?? [];
  if (first === undefined) return [parseWhole(flag, text)];
  const [from, to, step] = [first, last, by].map((part) => parseWhole(flag, part));
  if (from > to) throw new UsageError(`--${flag} ${text} is empty: put the smaller number first.`);
  const next = (value: number): number => (sign === "+" ? value + step : value * step);
  if (next(from) <= from || step < 1)
    throw new UsageError(`--${flag} ${text} never gets to ${to}. A range looks like 2..5, 10..50:10 or 10..1000:x10.`);
  const values: number[] = [];
  for (let value = from; value <= to; value = next(value)) {
    if (values.push(value) > MOST_POINTS)
      throw new UsageError(
        `--${flag} ${text} has over ${MOST_POINTS} values. Give it a step, as in 10..50:10 or 10..1000:x10.`,
      );
  }
  return values;
}

/** The values of a parameter in a sweep. A workload has commas of its own, so semicolons separate workloads. */
export function parseValues(flag: string, text: string, spec: ParamSpec): (number | string)[] {
  if (isWorkload(spec)) return parseWords(flag, text, ";");
  const words = parseWords(flag, text);
  return isChoice(spec) ? words : words.flatMap((word) => parseRange(flag, word)).sort((a, b) => a - b);
}
