// harness/bench/: the benchmarks. They are no part of the package.
// May import: model, compile, run, search, algorithms, adversaries, the public API.
//
// `npm run bench [-- NAME…]` prints the tables of docs/reference/performance.md.

import { cpus } from "node:os";
import { automata } from "./automata.ts";
import { chance } from "./chance.ts";
import { jobs, startup, workers } from "./commands.ts";
import { firstViolations } from "./first-violation.ts";
import type { Row } from "./measure.ts";
import { peers, scaling } from "./peers.ts";
import { crowds, values } from "./sampling.ts";
import { steps } from "./steps.ts";

const TIMED: Record<string, () => Promise<Row[]>> = {
  steps,
  automata,
  chance,
  peers,
  scaling,
  values,
  crowds,
  jobs,
  workers,
  startup,
};
const COUNTED = "adversaries";

function print(cells: readonly string[], isHeader = false): void {
  console.log(`| ${cells.join(" | ")} |`);
  if (isHeader) print(cells.map(() => "---"));
}

const known = [...Object.keys(TIMED), COUNTED];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TIMED);
const unknown = wanted.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". There are ${known.join(", ")}.`);
  process.exit(2);
}

const timed = wanted.filter((name) => name !== COUNTED);
if (timed.length > 0) {
  console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}\n`);
  print(["measure", "schedfuzz", "beside", "ratio", "target"], true);
}
for (const name of timed) {
  for (const { measure, ours, beside, ratio, target } of await TIMED[name]())
    print([measure, ours, beside, ratio, target]);
}
if (wanted.includes(COUNTED)) {
  let rows = 0;
  for (const cells of firstViolations()) print(cells, rows++ === 0);
}
