// harness/cli/inputs/: from names and paths to algorithms, adversaries, plans and saved schedules.
// May import: model, compile, run, search, corpus, cli/flags, algorithms, adversaries, the public API.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { ADVERSARIES, BASELINE } from "../../../adversaries/index.ts";
import type { Subject } from "../../corpus/store.ts";
import { type Adversary, checkAdversary } from "../../model/adversary.ts";
import { type Algorithm, checkAlgorithm } from "../../model/algorithm.ts";
import { resolveName, UsageError } from "../../model/basics/errors.ts";
import { optimalBeside } from "../../search/optimal.ts";
import { parseWords } from "../flags/lists.ts";

/** `optimal` plays only when it is asked for. */
const NAMED = [...ADVERSARIES, optimalBeside(BASELINE)];

export const isPath = (reference: string): boolean => /[/\\]|\.[cm]?[jt]sx?$/i.test(reference);

function named<T extends { readonly name: string }>(what: string, wanted: string, among: readonly T[]): T {
  const names = among.map(({ name }) => name);
  return among[names.indexOf(resolveName(what, wanted, names))];
}

async function loaded<T>(path: string, check: (value: unknown) => T): Promise<T> {
  const [{ loadPlugin }, schedfuzz] = await Promise.all([import("../../compile/load.ts"), import("../../index.ts")]);
  return loadPlugin(path, check, schedfuzz);
}

export async function builtIn(name: string): Promise<Algorithm> {
  const { ALGORITHMS } = await import("../../../algorithms/index.ts");
  return named("algorithm", name, ALGORITHMS);
}

/** A built-in algorithm by its name, or a plug-in by its path. */
export async function loadSubject(reference: string): Promise<Subject> {
  if (!isPath(reference)) return { algorithm: await builtIn(reference) };
  return { algorithm: await loaded(reference, checkAlgorithm), file: resolve(reference) };
}

/** The names and paths in the value of `--adv`. A path that exists is taken whole, commas and all. */
export function adversaryReferences(list: string): string[] {
  return isPath(list) && existsSync(list) ? [list] : list.split(",").map((reference) => reference.trim());
}

/** With no references, or `mix` as results call it, all built-in adversaries that can play against the algorithm. */
export async function loadAdversaries(
  references: readonly string[] | undefined,
  algorithm?: Algorithm,
): Promise<Adversary[]> {
  if (references === undefined || references.join().toLowerCase() === "mix")
    return ADVERSARIES.filter((adversary) => !(algorithm && adversary.refuses?.(algorithm)));
  const adversaries: Adversary[] = [];
  for (const reference of references) {
    adversaries.push(
      isPath(reference) ? await loaded(reference, checkAdversary) : named("adversary", reference, NAMED),
    );
  }
  return adversaries;
}

/** An algorithm, with the name or path that it was given by. */
export type Entrant = Subject & { readonly reference: string };

/** The algorithms in the value of `--algo`. A path that exists is taken whole, commas and all. */
export async function loadEntrants(list: string): Promise<Entrant[]> {
  const entrants: Entrant[] = [];
  for (const reference of existsSync(list) ? [list] : parseWords("algo", list)) {
    const subject = await loadSubject(reference);
    const { name } = subject.algorithm;
    if (entrants.some(({ algorithm }) => algorithm.name === name))
      throw new UsageError(`--algo has two algorithms called ${name}. Rename one, or leave it out.`);
    entrants.push({ ...subject, reference });
  }
  return entrants;
}
