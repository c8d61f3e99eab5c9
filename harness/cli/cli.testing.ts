import { execFile } from "node:child_process";
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const MAIN = join(ROOT, "dist/harness/cli/main.js");

/** An empty folder that is removed when the test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "schedfuzz "));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Files in version 1 of each format, and `bits.mjs`, the plug-in that they belong to. */
export const FIXTURES = join(ROOT, "harness/corpus/fixtures/v1");

/** A scratch folder with a copy of `bits.mjs`. */
export function scratchWithBits() {
  const folder = scratch();
  copyFileSync(join(FIXTURES, "bits.mjs"), join(folder, "bits.mjs"));
  return folder;
}

/** The text of every file under a folder, by its relative path. */
export function filesIn(folder: string) {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  const files = paths.filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(files.map((path) => [path, readFileSync(join(folder, path), "utf8")]));
}

export const untimed = ({ seconds: _, ...result }: Record<string, unknown>) => result;

/** Like `fuzz`, but in this process, which is far cheaper. One call at a time, and no worker threads. */
export async function fuzzHere(cwd: string, args: string | string[]) {
  const words = typeof args === "string" ? args.split(" ") : args;
  const [{ dispatch }, { streams }] = await Promise.all([import("./dispatch.ts"), import("./terminal/terminal.ts")]);
  const printed = { stdout: "", stderr: "" };
  const spies = [
    vi.spyOn(streams, "out").mockImplementation((text) => {
      printed.stdout += text;
    }),
    vi.spyOn(streams, "err").mockImplementation((text) => {
      printed.stderr += text;
    }),
    // The test runner must still be able to end this process.
    vi.spyOn(process, "on").mockReturnThis(),
  ];
  const before = process.cwd();
  process.chdir(cwd);
  try {
    const code = await dispatch(words);
    const json = words.includes("--json") && printed.stdout !== "" ? JSON.parse(printed.stdout) : undefined;
    return { code, ...printed, json };
  } finally {
    process.chdir(before);
    for (const spy of spies) spy.mockRestore();
  }
}

/** Runs the built command in `cwd`. A string is split at spaces. */
export function fuzz(cwd: string, args: string | string[], env = {}) {
  const words = typeof args === "string" ? args.split(" ") : args;
  return new Promise<{ code: number; stdout: string; stderr: string; json: ReturnType<typeof JSON.parse> }>(
    (resolve) => {
      execFile(
        process.execPath,
        [MAIN, ...words],
        { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 28 },
        (error, stdout, stderr) => {
          const json = words.includes("--json") && stdout !== "" ? JSON.parse(stdout) : undefined;
          resolve({ code: error ? Number(error.code ?? -1) : 0, stdout, stderr, json });
        },
      );
    },
  );
}
