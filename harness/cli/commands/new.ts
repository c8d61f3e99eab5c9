import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, isAbsolute } from "node:path";
import { describeFileError } from "../../corpus/json-file.ts";
import { UsageError } from "../../model/basics/errors.ts";
import { commandLine } from "../flags/command-line.ts";
import type { Flags } from "../flags/flags.ts";
import { EXIT } from "../terminal/exit.ts";
import { print, table } from "../terminal/terminal.ts";

/** It has no type annotation, so that it is both TypeScript and JavaScript. */
function template(name: string, isCommonJs: boolean): string {
  const names = "{ atEnd, defineAlgorithm, waitFree }";
  return `${isCommonJs ? `const ${names} = require("schedfuzz");` : `import ${names} from "schedfuzz";`}

// Each process adds one to a shared counter. Replace it with your own algorithm.
${isCommonJs ? "module.exports =" : "export default"} defineAlgorithm({
  name: ${JSON.stringify(name)},
  // Each parameter is a flag: --procs 4, or --procs 2..5. All processes but one may crash.
  params: { procs: { min: 2, default: 3 } },
  // A planted bug shows that the claims can fail: --variant racy.
  variants: { racy: { about: "writes without comparing", violates: "no-lost-update" } },

  // All that the processes share.
  memory: (shared) => ({ count: shared.compareAndSwap(0) }),

  // Each \`yield*\` is one step. Between two steps, the adversary may run any other process, or crash this one.
  *process({ count }, me) {
    for (;;) {
      const seen = yield* count.read();
      if (me.params.variant === "racy") return yield* count.write(seen + 1);
      if (yield* count.compareAndSwap(seen, seen + 1)) return;
    }
  },

  // A condition gives true, or a sentence on what is wrong.
  claims: [
    atEnd("no-lost-update", ({ memory, finished }) => {
      const count = memory.count.value;
      return count >= finished.length || \`\${finished.length} processes finished, but the count is \${count}\`;
    }),
    waitFree(),
  ],
});
`;
}

export async function run(flags: Flags): Promise<number> {
  const [given] = flags.operands;
  if (flags.operands.length !== 1) throw new UsageError("new takes one name, as in `fuzz new my-lock`.");
  const path = /\.[cm]?[jt]s$/.test(given) ? given : `${given}.ts`;
  const name = basename(path, extname(path));
  if (!/^[\p{L}\p{N}_][^\p{Cc}]*$/u.test(name))
    throw new UsageError(`"${given}" is no name for an algorithm: start it with a letter or a digit.`);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, template(name, path.endsWith(".cjs")), { flag: "wx" });
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === "EEXIST" && syscall === "open")
      throw new UsageError(`${path} already exists, and is left as it is. Choose another name.`);
    throw new UsageError(`Cannot write ${path}: ${describeFileError(error)}.`);
  }
  const algo = isAbsolute(path) || path.startsWith(".") ? path : `./${path}`;
  const next = [
    [commandLine([], { algo }), "sample schedules"],
    [commandLine([], { algo, variant: "racy" }), "see a minimized violation"],
    [commandLine(["explore"], { algo }), "check every schedule"],
  ];
  print(`Wrote ${path}. Try:\n\n${table(next)}`);
  return EXIT.pass;
}
