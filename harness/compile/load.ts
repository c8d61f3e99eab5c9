// harness/compile/: from a user's file to an algorithm: loading, checks on the source, and source lines.
// May import: model.
//
// jiti compiles and resolves, but the user's files are run here. Left to itself it hands .mjs and .cjs files to
// Node, which would give them the project's own copy of this package, or none, and run them in sloppy mode.
import { ok } from "node:assert";
import { Console } from "node:console";
import { existsSync, realpathSync, statSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, sep } from "node:path";
import { runInThisContext } from "node:vm";
import { createJiti } from "jiti";
import { messageOf, suggest, UsageError } from "../model/basics/errors.ts";
import { awaitedWithin, DEFAULT_WATCHDOG_SECONDS, guarded, isTimeout } from "../model/basics/watchdog.ts";
import { collecting, type Declared } from "./declared.ts";
import { idleCalls, REFUSE_IDLE, refuseIdle } from "./idle-calls.ts";
import { type Linked, missingImport, type Target } from "./imports.ts";
import { resolverFor } from "./resolve.ts";
import { shortPath, siteOf } from "./site.ts";
import { readSource, SourceError, wideJson } from "./source.ts";

const SOURCE = /\.[cm]?[jt]s$/i;

interface Module {
  linked?: Linked;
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

/** The files whose imports are yet to be checked, which has to wait until a circle of imports is closed. */
const unchecked: Linked[] = [];
/** How many files are running their top level. */
let depth = 0;
/** The time that goes into compiling and resolving is not the plug-in's. */
let isEngineBusy = false;

function asEngine<T>(action: () => T): T {
  isEngineBusy = true;
  try {
    return action();
  } finally {
    isEngineBusy = false;
  }
}

function checkImports(): void {
  const fault = unchecked.splice(0).map(missingImport).find(Boolean);
  if (fault !== undefined) throw new SourceError(fault);
}

/** Lines are kept, so that stacks need no source map. */
function compile(jiti: ReturnType<typeof createJiti>, file: string): { code: string; declared: Declared } {
  const source = readSource(file);
  const { plugin, declared } = collecting(source);
  const code = jiti.transform({
    source,
    filename: file,
    ts: /ts$/i.test(file),
    babel: { plugins: [plugin, idleCalls] },
  });
  const failure = /^exports\.__JITI_ERROR__ = (.*)$/s.exec(code);
  if (!failure) return { code, declared };
  const { line, message } = JSON.parse(failure[1]) as { line: number; message: string };
  const reason = message.replace(`${file}: `, "").trim().split("\n")[0];
  throw new SourceError(`syntax error at ${shortPath(file)}${line > 0 ? `:${line}` : ""}: ${reason}`);
}

/** Runs a file. Only the plug-in's own file may use `await` at its top level, and then this gives a promise. */
function evaluate(file: string, module: Module, mayAwait: boolean, schedfuzz: object): unknown {
  const jiti = jitiFor(file, schedfuzz);
  const { code, declared } = asEngine(() => compile(jiti, file));
  const linked: Linked = { file, declared, targets: new Map() };
  const resolve = resolverFor(file, jiti);
  const open = (id: string): Target => {
    if (id === "schedfuzz") return { exports: refusingMissing(schedfuzz) };
    if (id === "process" || id === "node:process") return { exports: pluginProcess };
    if (isBuiltin(id)) return { exports: createRequire(file)(id) };
    const path = asEngine(() => resolve(id));
    const isOwn = SOURCE.test(path) && (id.startsWith(".") || !path.includes(`${sep}node_modules${sep}`));
    return isOwn ? required(path, schedfuzz) : { exports: wideJson(path) ?? jiti(path) };
  };
  const load = (id: string): unknown => {
    const target = open(id);
    linked.targets.set(id, target);
    return target.exports;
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
  const wrapped = `(${Object.keys(scope)}) => ${mayAwait ? "async " : ""}function () { "use strict"; ${code.replace(/^#!/, "//")}\n}`;
  let enclose: (...values: unknown[]) => () => unknown;
  try {
    enclose = runInThisContext(wrapped, { filename: file });
  } catch (error) {
    const line = /^.*?(:\d+)\n/.exec((error as Error).stack ?? "")?.[1] ?? "";
    throw new SourceError(`syntax error at ${shortPath(file)}${line}: ${messageOf(error)}`);
  }
  modules.set(file, module);
  module.linked = linked;
  unchecked.push(linked);
  depth++;
  try {
    return enclose(...Object.values(scope)).call(module.exports);
  } finally {
    depth--;
  }
}

function required(file: string, schedfuzz: object): Module {
  const module = modules.get(file) ?? { exports: {} };
  if (!modules.has(file)) evaluate(file, module, false, schedfuzz);
  if (depth === 0) checkImports();
  return module;
}

async function defaultExport(file: string, schedfuzz: object, seconds: number): Promise<unknown> {
  const module = modules.get(file) ?? { exports: {} };
  if (!modules.has(file)) {
    try {
      const running = guarded(
        () => evaluate(file, module, true, schedfuzz),
        seconds,
        () => !isEngineBusy,
      );
      await awaitedWithin(running, seconds, () => new SourceError(`it awaits something for over ${seconds} s`));
    } finally {
      depth = 0;
      // A missing name comes before whatever it made the file throw.
      checkImports();
    }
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
    return check(await defaultExport(realpathSync(path), schedfuzz, seconds));
  } catch (error) {
    for (const file of modules.keys()) if (!before.has(file)) modules.delete(file);
    throw new UsageError(`Cannot load ${path}: ${reasonFor(error, seconds)}`);
  }
}
