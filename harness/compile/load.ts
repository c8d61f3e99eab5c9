// harness/compile/: from a user's file to an algorithm: loading, checks on the source, and source lines.
// May import: model.
//
// jiti compiles and resolves, but the user's files are run here. Left to itself it hands .mjs and .cjs files to
// Node, which would give them the project's own copy of this package, or none, and run them in sloppy mode.
import { ok } from "node:assert";
import { Console } from "node:console";
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, sep } from "node:path";
import { runInThisContext } from "node:vm";
import { createJiti } from "jiti";
import { messageOf, suggest, UsageError } from "../model/basics/errors.ts";
import { DEFAULT_WATCHDOG_SECONDS, guarded, isTimeout } from "../model/basics/watchdog.ts";
import { idleCalls, REFUSE_IDLE, refuseIdle } from "./idle-calls.ts";
import { shortPath, siteOf } from "./site.ts";

const SOURCE = /\.[cm]?[jt]s$/i;

interface Module {
  exports: { default?: unknown; __esModule?: boolean };
}

/** By real path, so that an algorithm and an adversary share the files that both import. */
const modules = new Map<string, Module>();

/** What a plug-in prints goes to stderr, clear of `--json`. `console.assert` throws, since a printed failure passes. */
const pluginConsole = Object.assign(new Console(process.stderr), {
  assert: (holds: unknown, ...words: unknown[]) => ok(holds, words.join(" ") || "console.assert failed"),
});

/** A plug-in that ended the command with code 0 would look like a pass. */
const pluginProcess = new Proxy(process, {
  get(target, key): unknown {
    if (key === "stdout") return target.stderr;
    if (key !== "exit") return Reflect.get(target, key);
    return () => {
      throw new UsageError("it calls process.exit. Throw an error instead");
    };
  },
});

/** Compiled imports are looked up on use, so a misspelt one would throw inside a run, and count as a violation. */
function refusingMissing(schedfuzz: object): object {
  const missing = new Proxy(
    {},
    {
      get(target, key): unknown {
        if (typeof key === "symbol" || key in target || ["then", "default", "toJSON"].includes(key))
          return Reflect.get(target, key);
        throw new UsageError(`schedfuzz has no export "${key}". ${suggest(key, Object.keys(schedfuzz))}`);
      },
    },
  );
  return Object.setPrototypeOf({ ...schedfuzz, __esModule: false }, missing);
}

// The cache is off because it is a folder of code in the shared temporary folder, keyed by the source alone.
const jitiFor = (file: string, schedfuzz: object): ReturnType<typeof createJiti> =>
  createJiti(file, { fsCache: false, virtualModules: { schedfuzz } });

/** An error that already names its place. */
class SourceError extends UsageError {}

/** Lines are kept, so that stacks need no source map. */
function compile(jiti: ReturnType<typeof createJiti>, file: string): string {
  const source = readFileSync(file, "utf8");
  const code = jiti.transform({ source, filename: file, ts: /ts$/i.test(file), babel: { plugins: [idleCalls] } });
  const failure = /^exports\.__JITI_ERROR__ = (.*)$/s.exec(code);
  if (!failure) return code;
  const { line, message } = JSON.parse(failure[1]) as { line: number; message: string };
  const reason = message.replace(`${file}: `, "").trim().split("\n")[0];
  throw new SourceError(`syntax error at ${shortPath(file)}${line > 0 ? `:${line}` : ""}: ${reason}`);
}

/** Runs a file. Only the plug-in's own file may use `await` at its top level, and then this gives a promise. */
function evaluate(file: string, module: Module, mayAwait: boolean, schedfuzz: object): unknown {
  const jiti = jitiFor(file, schedfuzz);
  const load = (id: string): unknown => {
    if (id === "schedfuzz") return refusingMissing(schedfuzz);
    if (id === "process" || id === "node:process") return pluginProcess;
    if (isBuiltin(id)) return createRequire(file)(id);
    const found = jiti.esmResolve(id, { try: true });
    if (found === undefined) throw new UsageError(`it imports "${id}", which is not found`);
    const path = realpathSync(new URL(found));
    const isOwn = SOURCE.test(path) && (id.startsWith(".") || !path.includes(`${sep}node_modules${sep}`));
    return isOwn ? required(path, schedfuzz).exports : jiti(path);
  };
  const scope = {
    module,
    exports: module.exports,
    require: Object.assign(load, { resolve: jiti.resolve }),
    __filename: file,
    __dirname: dirname(file),
    console: pluginConsole,
    process: pluginProcess,
    // The compiled code calls these two for `import()` and `import.meta.resolve`.
    jitiImport: async (id: string) => load(id),
    jitiESMResolve: jiti.esmResolve,
    [REFUSE_IDLE]: refuseIdle,
  };
  const code = compile(jiti, file).replace(/^#!/, "//");
  const wrapped = `(${Object.keys(scope)}) => ${mayAwait ? "async " : ""}function () { "use strict"; ${code}\n}`;
  let enclose: (...values: unknown[]) => () => unknown;
  try {
    enclose = runInThisContext(wrapped, { filename: file });
  } catch (error) {
    const line = /^.*?(:\d+)\n/.exec((error as Error).stack ?? "")?.[1] ?? "";
    throw new SourceError(`syntax error at ${shortPath(file)}${line}: ${messageOf(error)}`);
  }
  modules.set(file, module);
  return enclose(...Object.values(scope)).call(module.exports);
}

function required(file: string, schedfuzz: object): Module {
  const module = modules.get(file) ?? { exports: {} };
  if (!modules.has(file)) evaluate(file, module, false, schedfuzz);
  return module;
}

async function defaultExport(file: string, schedfuzz: object, seconds: number): Promise<unknown> {
  const module = modules.get(file) ?? { exports: {} };
  if (!modules.has(file)) {
    let timer: NodeJS.Timeout | undefined;
    const running = guarded(() => evaluate(file, module, true, schedfuzz), seconds);
    const late = new Promise((_, reject) => {
      timer = setTimeout(() => reject(new SourceError(`it awaits something for over ${seconds} s`)), 1000 * seconds);
    });
    await Promise.race([running, late]).finally(() => clearTimeout(timer));
  }
  const { exports } = module;
  const isEmpty = exports?.__esModule || Object.keys(exports ?? {}).length === 0;
  const exported = exports?.default ?? (isEmpty ? undefined : exports);
  if (exported !== undefined) return exported;
  throw new SourceError(
    "it has no default export. Write `export default defineAlgorithm({ … })`, or `defineAdversary`",
  );
}

function reasonFor(error: unknown, seconds: number): string {
  if (isTimeout(error)) return `its top level ran for ${seconds} s: an endless loop?`;
  const message = messageOf(error).split("\n")[0].replace(/\.$/, "");
  const site = error instanceof SourceError ? undefined : siteOf(error);
  const what =
    error instanceof UsageError ? message : `it throws ${error instanceof Error ? `${error.name}: ` : ""}${message}`;
  return `${site ? `at ${site}: ` : ""}${what}${what.endsWith("?") ? "" : "."}`;
}

/** Runs a plug-in's file, and gives its default export once `check` accepts it. `schedfuzz` is what it imports. */
export async function loadPlugin<T>(
  path: string,
  check: (value: unknown) => T,
  schedfuzz: object,
  seconds = DEFAULT_WATCHDOG_SECONDS,
): Promise<T> {
  if (!existsSync(path)) throw new UsageError(`Cannot load ${path}: no such file.`);
  if (!statSync(path).isFile() || !SOURCE.test(path))
    throw new UsageError(`Cannot load ${path}: a plug-in is a .ts, .js, .mjs or .cjs file.`);
  const before = new Set(modules.keys());
  try {
    // The compiler is loaded on first use, and that time is not the plug-in's.
    jitiFor(import.meta.url, schedfuzz).transform({ source: "" });
    return check(await defaultExport(realpathSync(path), schedfuzz, seconds));
  } catch (error) {
    for (const file of modules.keys()) if (!before.has(file)) modules.delete(file);
    throw new UsageError(`Cannot load ${path}: ${reasonFor(error, seconds)}`);
  }
}
