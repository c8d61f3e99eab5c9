// The models that schedfuzz, SPIN and Rumur all check, step for step, and how each peer is built for them.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execute, FUZZ } from "./measure.ts";

/** One of SPIN's exhaustive searches: the flags that build it, and those that run it. */
export interface SpinSearch {
  readonly gcc: string;
  readonly pan: string;
}

export interface Model {
  readonly name: string;
  /** The name of its files in fixtures/. */
  readonly file: string;
  readonly fuzz: string;
  readonly spin: string;
  readonly searches: Readonly<Record<string, SpinSearch>>;
  /** The constants of its Murphi model, if it has one. */
  readonly rumur?: Readonly<Record<string, number>>;
  /** How many times faster than the faster peer it should be. */
  readonly target: number;
  /** For a model on which a peer takes minutes. */
  readonly rounds?: number;
}

/**
 * SPIN's two searches on all cores, with a table of 2 to the `bits` places. Neither is the faster on every model. Its
 * reduction finds nothing to save in these, where every step is a shared one.
 */
function safety(bits: number, flags: string): Model["searches"] {
  const gcc = "-DSAFETY -DNOREDUCE -DNOFAIR -DNOBOUNDCHECK";
  const cores = availableParallelism();
  return {
    "SPIN depth first": { gcc: `${gcc} -DNCORE=${cores}`, pan: `-w${bits} ${flags}` },
    "SPIN breadth first": { gcc: `${gcc} -DBFS_PAR`, pan: `-w${bits} -u${cores} ${flags}` },
  };
}

export const SUITE: readonly Model[] = [
  {
    name: "kk, 6 jobs, 3 processes, 2 crashes",
    file: "kk",
    fuzz: "--algo kk --procs 3 --jobs 6 --crashes 2",
    spin: "-DN=6 -DM=3 -DBETA=3 -DF=2",
    searches: safety(23, "-m1000"),
    target: 2,
  },
  {
    name: "filter lock, 5 processes",
    file: "filter",
    fuzz: "--algo ./filter.ts --procs 5",
    spin: "-DN=5",
    searches: safety(25, "-E -m10000000"),
    rumur: { N: 5 },
    target: 3,
  },
  {
    name: "fast mutex, 5 processes",
    file: "fast",
    fuzz: "--algo ./fast.ts --procs 5",
    spin: "-DN=5",
    searches: safety(24, "-E -m3000000"),
    rumur: { N: 5 },
    target: 3,
  },
  {
    name: "stack of records, 3 processes, 3 rounds",
    file: "stack",
    fuzz: "--algo ./stack.ts --procs 3 --rounds 3",
    spin: "-DN=3 -DROUNDS=3",
    searches: safety(24, "-E -m1000"),
    rumur: { N: 3, ROUNDS: 3 },
    target: 2,
  },
  {
    name: "starvation freedom of MCS, 6 processes",
    file: "mcs",
    fuzz: "--algo ./mcs.ts --procs 6",
    spin: "-DN=6",
    // Its search for cycles on two cores takes as long, in twice the memory.
    searches: { SPIN: { gcc: "-DNFAIR=3 -DNOREDUCE -DNOBOUNDCHECK", pan: "-a -f -m10000000 -w25" } },
    rounds: 1,
    target: 2,
  },
];

const fixture = (name: string): string =>
  fileURLToPath(new URL(`../../../harness/bench/fixtures/${name}`, import.meta.url));
const words = (line: string): string[] => line.split(" ");

/** A command, and what its output must have if it has checked the whole model and found it right. */
export interface Checker {
  readonly command: readonly string[];
  /** 0 unless given. */
  readonly exitCode?: number;
  isComplete(output: string): boolean;
}

export function prepareOurs(folder: string, { file, fuzz }: Pick<Model, "file" | "fuzz">): Checker {
  if (fuzz.includes("./")) copyFileSync(fixture(`${file}.ts`), join(folder, `${file}.ts`));
  return {
    command: [...FUZZ, ...words(`explore ${fuzz} --json --no-report`)],
    isComplete: (output) => JSON.parse(output).complete,
  };
}

export function prepareSpin(folder: string, { file, spin, searches }: Model): Record<string, Checker> {
  copyFileSync(fixture(`${file}.pml`), join(folder, `${file}.pml`));
  execute(folder, words(`spin ${spin} -a ${file}.pml`));
  // pan cuts its search short with only a warning.
  const isComplete = (output: string): boolean => /errors: 0/.test(output) && !/not completed|too small/i.test(output);
  const checkers = Object.entries(searches).map(([name, { gcc, pan }], i) => {
    execute(folder, words(`gcc -w -O3 -march=native -DMEMLIM=12000 ${gcc} -o pan${i} pan.c`));
    return [name, { command: words(`./pan${i} -n ${pan}`), isComplete }];
  });
  return Object.fromEntries(checkers);
}

export function prepareRumur(folder: string, { file, rumur = {} }: Model): Checker {
  const text = readFileSync(fixture(`${file}.m`), "utf8");
  writeFileSync(
    join(folder, "model.m"),
    text.replace(/^const (\w+): (\d+)/gm, (_, name, usual) => `const ${name}: ${rumur[name] ?? usual}`),
  );
  execute(folder, words("rumur --deadlock-detection off --counterexample-trace off -o model.c model.m"));
  execute(folder, words("gcc -std=c11 -O3 -march=native -mcx16 -o verifier model.c -lpthread"));
  return { command: ["./verifier"], isComplete: (output) => /No error found/.test(output) };
}
