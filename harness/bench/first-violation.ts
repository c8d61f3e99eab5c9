// How many runs each adversary needs to expose each bad variant. The default mix is set from this table.

import { ADVERSARIES } from "../../adversaries/index.ts";
import { ALGORITHMS } from "../../algorithms/index.ts";
import type { Adversary, Algorithm } from "../index.ts";
import { isPlanted, mustPass } from "../model/algorithm.ts";
import { finish } from "../run/task.ts";
import { Sampler } from "../search/campaign/sampler.ts";
import { Plan } from "../search/plan.ts";

const SEEDS = 9;
const MOST = { runs: 5000, steps: 3_000_000 };

/** As a campaign with no parameters given plays them. Infinity if the budget ends first. */
function runsToViolation(algorithm: Algorithm, variant: string, adversaries: Adversary[], seed: number): number {
  const claim = algorithm.variants?.[variant].violates as string;
  const sampler = new Sampler(new Plan(algorithm, adversaries, { variant, seed, claim }));
  for (let index = 0, steps = 0; index < MOST.runs && steps < MOST.steps; index++) {
    const { run } = finish(sampler.sample(index));
    if (run.marks[run.instance.claimIndex(claim)]?.violation) return index + 1;
    steps += run.steps;
  }
  return Infinity;
}

function medianRuns(algorithm: Algorithm, variant: string, among: readonly Adversary[]): string {
  const adversaries = among.filter((adversary) => !adversary.refuses?.(algorithm));
  if (adversaries.length === 0) return "";
  const counts: number[] = [];
  for (let seed = 1, misses = 0; seed <= SEEDS; seed++) {
    counts.push(runsToViolation(algorithm, variant, adversaries, seed));
    if (counts.at(-1) === Infinity && ++misses > SEEDS / 2) return "–";
  }
  return counts.sort((a, b) => a - b)[SEEDS >> 1].toLocaleString("en");
}

/** The header, then a row for each bad variant that is not merely a control. */
export function* firstViolations(): Generator<string[]> {
  yield ["algorithm", "variant", ...ADVERSARIES.map(({ name }) => name), "the mix"];
  const columns = [...ADVERSARIES.map((adversary) => [adversary]), ADVERSARIES];
  for (const algorithm of ALGORITHMS) {
    for (const variant of Object.keys(algorithm.variants ?? {})) {
      if (mustPass(algorithm, variant) || isPlanted(algorithm, variant)) continue;
      yield [algorithm.name, variant, ...columns.map((among) => medianRuns(algorithm, variant, among))];
    }
  }
}
