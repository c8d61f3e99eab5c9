import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Bench } from "tinybench";

/** One line of the table: a measure, beside what it is compared with. */
export interface Row {
  readonly measure: string;
  readonly ours: string;
  readonly beside: string;
  readonly ratio: string;
  readonly target: string;
}

export const FUZZ = [process.execPath, fileURLToPath(new URL("../cli/main.js", import.meta.url))];
const GNU_TIME = "/usr/bin/time";

export const figure = (value: number): string => Number(value.toPrecision(3)).toLocaleString("en");

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median seconds of each task. The tasks take turns, so that a machine that slows down slows them all. */
export async function medianSeconds<Name extends string>(
  tasks: Record<Name, () => unknown>,
  rounds: number,
): Promise<Record<Name, number>> {
  const names = Object.keys(tasks) as Name[];
  const samples = names.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    const bench = new Bench({ time: 0, iterations: 1, warmup: false, throws: true });
    for (const name of names) bench.add(name, async () => tasks[name](), { async: true });
    for (const [i, { result }] of (await bench.run()).entries()) {
      if (result.state === "completed") samples[i].push(result.latency.mean / 1000);
    }
  }
  return Object.fromEntries(names.map((name, i) => [name, median(samples[i])])) as Record<Name, number>;
}

export async function inScratch<T>(action: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "schedfuzz-bench-"));
  try {
    return await action(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export interface Ran {
  readonly stdout: string;
  /** Peak resident memory; NaN without GNU time. */
  readonly megabytes: number;
}

export function execute(cwd: string, command: readonly string[], exitCode = 0): Ran {
  const peak = join(cwd, "peak");
  const isTimed = process.platform === "linux" && existsSync(GNU_TIME);
  const [file, ...args] = isTimed ? [GNU_TIME, "-q", "-f", "%M", "-o", peak, ...command] : command;
  const { status, stdout, stderr, error } = spawnSync(file, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== exitCode) throw new Error(`${command.join(" ")} failed: ${error?.message ?? stderr + stdout}`);
  return { stdout, megabytes: isTimed ? Number(readFileSync(peak, "utf8")) / 1024 : Number.NaN };
}

export const isInstalled = (program: string, flag: string): boolean => spawnSync(program, [flag]).error === undefined;
