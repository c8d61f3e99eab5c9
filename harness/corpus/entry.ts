import * as v from "valibot";
import { LIMITS } from "../model/basics/limits.ts";
import type { Finding } from "../model/result.ts";
import { lengthOf } from "../model/schedule.ts";
import { type Format, readJsonFile, validate } from "./json-file.ts";
import { variantOfVersion1 } from "./renamed.ts";
import type { Trail } from "./trail.ts";

const FORMAT: Format = { format: "schedfuzz-corpus", version: 2, noun: "corpus entry" };
const WORDS_PER_LINE = 12;

const Name = v.pipe(v.string(), v.nonEmpty());
export const Count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
export const ParamValue = v.union([v.number(), v.string(), v.array(v.array(v.string()))]);
export const Params = v.record(v.string(), ParamValue);
const Lines = v.pipe(
  v.array(v.string()),
  v.transform((lines) => lines.join(" ")),
);

const EntryFile = v.object({
  version: v.picklist([1, 2]),
  algorithm: Name,
  plugin: v.optional(Name),
  variant: Name,
  params: Params,
  claim: Name,
  kind: v.picklist(["violation", "witness", "cut", "sample"]),
  outcome: v.object({
    message: v.string(),
    steps: Count,
    cycle: v.optional(Count),
    value: v.optional(v.number()),
    bound: v.optional(v.number()),
  }),
  schedule: Lines,
  loop: v.optional(Lines),
  trail: v.optional(v.object({ every: v.pipe(Count, v.minValue(1)), marks: v.string() })),
});

/** One saved schedule. docs/reference/corpus.md gives the file format. */
export interface Entry {
  readonly algorithm: string;
  /** For a plug-in: its file, relative to the entry's folder, with forward slashes. */
  readonly plugin?: string;
  readonly variant: string;
  readonly finding: Finding;
  readonly trail?: Trail;
}

function linesOf(schedule: string): string[] {
  const words = schedule.split(" ").filter(Boolean);
  return Array.from({ length: Math.ceil(words.length / WORDS_PER_LINE) }, (_, line) =>
    words.slice(line * WORDS_PER_LINE, (line + 1) * WORDS_PER_LINE).join(" "),
  );
}

export function formatEntry({ algorithm, plugin, variant, finding, trail }: Entry): string {
  const { params, claim, kind, message, steps, cycle, value, bound, schedule, loop } = finding;
  const needsVersion2 = kind === "cut" || variantOfVersion1(algorithm, variant, plugin !== undefined) !== variant;
  const file = {
    format: FORMAT.format,
    // The oldest version that can hold it, so that more releases read it.
    version: needsVersion2 || kind === "sample" ? 2 : 1,
    algorithm,
    plugin,
    variant,
    params,
    claim,
    kind,
    outcome: { message, steps, cycle, value, bound },
    schedule: linesOf(schedule),
    loop: loop === undefined ? undefined : linesOf(loop),
    trail,
  };
  return `${JSON.stringify(file, null, 2)}\n`;
}

export function entryFrom(data: unknown): Entry {
  const {
    version,
    algorithm,
    plugin,
    variant: named,
    params,
    claim,
    kind,
    outcome,
    schedule,
    loop,
    trail,
  } = validate(data, FORMAT, EntryFile);
  lengthOf(`${schedule} ${loop ?? ""}`);
  const variant = version === 1 ? variantOfVersion1(algorithm, named, plugin !== undefined) : named;
  return { algorithm, plugin, variant, trail, finding: { kind, claim, params, schedule, loop, ...outcome } };
}

export function readEntry(path: string): Entry {
  return readJsonFile(path, entryFrom, { mostParts: LIMITS.entryParts });
}
