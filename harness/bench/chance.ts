// The shared coin of docs/examples/, solved, beside the same states explored with no claim on probabilities.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { ExploreResult } from "../model/result.ts";
import { execute, FUZZ, figure, inScratch, median, type Row } from "./measure.ts";

const ROOT = dirname(createRequire(import.meta.url).resolve("schedfuzz/package.json"));
const ROUNDS = 5;
/** For 6 processes and k = 2, from the model `consensus` of the Quantitative Verification Benchmark Set. */
const PUBLISHED = { "most-steps": 867, "fewest-steps": 432 };

function exploreIn(folder: string, flags: string): ExploreResult & { megabytes: number } {
  const { stdout, megabytes } = execute(folder, [
    ...FUZZ,
    ...`explore --algo ./coin.ts --json --no-report ${flags}`.split(" "),
  ]);
  return { ...JSON.parse(stdout), megabytes };
}

export function chance(): Promise<Row[]> {
  return inScratch(async (folder) => {
    writeFileSync(join(folder, "coin.ts"), readFileSync(join(ROOT, "docs/examples/shared-coin.ts")));
    // The search's own time, since start-up would flatter the ratio.
    const rounds = Array.from({ length: ROUNDS }, () =>
      ["", " --claim no-throw"].map((claim) => exploreIn(folder, `--procs 4 --k 4${claim}`).seconds),
    );
    const [solving, exploring] = [0, 1].map((i) => median(rounds.map((round) => round[i])));
    const large = exploreIn(folder, "--procs 6 --k 2");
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
        ours: `${figure(large.megabytes)} MB`,
        beside: "",
        ratio: "",
        target: "< 2 GB",
      },
    ];
  });
}
