// The shared coin of docs/examples/, solved, beside the same states explored with no claim on probabilities.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { loadPlugin } from "../compile/load.ts";
import * as schedfuzz from "../index.ts";
import { checkAlgorithm } from "../model/algorithm.ts";
import type { ExploreResult } from "../model/result.ts";
import { execute, FUZZ, figure, inScratch, median, type Row } from "./measure.ts";

const ROOT = dirname(createRequire(import.meta.url).resolve("schedfuzz/package.json"));
const COIN = join(ROOT, "docs/examples/shared-coin.ts");
const ROUNDS = 7;
/** For 6 processes and k = 2, from the model `consensus` of the Quantitative Verification Benchmark Set. */
const PUBLISHED = { "most-steps": 867, "fewest-steps": 432 };

/** Median processor seconds with all claims, and with none on chances. Start-up would flatter the ratio, so it is left out. */
async function solvingAndExploring(): Promise<number[]> {
  const coin = await loadPlugin(COIN, checkAlgorithm, schedfuzz);
  const samples: number[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [i, claim] of [undefined, "no-throw"].entries()) {
      const before = process.cpuUsage();
      const { verdict } = await schedfuzz.explore(coin, { params: { procs: 4, k: 4 }, claim, workers: 1 });
      const { user, system } = process.cpuUsage(before);
      if (verdict !== "pass") throw new Error(`shared-coin is ${verdict}, and should pass.`);
      samples[i].push((user + system) / 1e6);
    }
  }
  return samples.map(median);
}

export function chance(): Promise<Row[]> {
  return inScratch(async (folder) => {
    const [solving, exploring] = await solvingAndExploring();
    const flags = "--procs 6 --k 2 --json --no-report".split(" ");
    const { stdout, megabytes } = execute(folder, [...FUZZ, "explore", "--algo", COIN, ...flags]);
    const large: ExploreResult = JSON.parse(stdout);
    for (const [id, value] of Object.entries(PUBLISHED)) {
      const [low, high] = large.claims.find((claim) => claim.id === id)?.interval ?? [0, 0];
      if (!(low <= value && value <= high)) throw new Error(`${id} is from ${low} to ${high}, and should be ${value}.`);
    }
    return [
      {
        measure: "four claims of shared-coin solved, 4 processes, k = 4",
        ours: `${figure(solving)} s`,
        beside: `exploring it: ${figure(exploring)} s`,
        ratio: `${figure(solving / exploring)}×`,
        target: "≤ 20×",
      },
      {
        measure: `peak memory with 6 processes, k = 2: ${figure(large.states)} states in ${figure(large.seconds)} s`,
        ours: `${figure(megabytes)} MB`,
        beside: "",
        ratio: "",
        target: "< 2 GB",
      },
    ];
  });
}
