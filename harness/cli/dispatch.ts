import yargs from "yargs";
import { resolveName, UsageError } from "../model/basics/errors.ts";
import { RUNNERS } from "./commands/index.ts";
import { Flags } from "./flags/flags.ts";
import { COMMANDS, type CommandSpec, RELEASE } from "./flags/specs.ts";
import { EXIT } from "./terminal/exit.ts";
import { print, warn } from "./terminal/terminal.ts";

/** Values stay text, since `Flags` reads them as people type them. */
const PARSING = {
  "parse-numbers": false,
  "parse-positional-numbers": false,
  "camel-case-expansion": false,
  "dot-notation": false,
};
const USAGE =
  "fuzz [command] [flags]\n\nTest what is claimed of a shared-memory algorithm. Try: fuzz --algo kk --adv stall";
const NAMES = COMMANDS.map(({ name }) => name);
const TOGGLES = COMMANDS.flatMap(({ options }) =>
  Object.keys(options).filter((name) => options[name].type === "boolean"),
);
const SHORT: ReadonlyMap<string, string> = new Map([
  ["-h", "--help"],
  ["-v", "--version"],
]);

/** A flag in lower case. It refuses those that yargs would misread. */
function checkedWord(word: string): string {
  const [, flag, value] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
  if (flag === undefined) return SHORT.get(word) ?? word;
  const name = flag.toLowerCase();
  if (name.replace(/^no-/, "") in Object.prototype || name === "_") throw new UsageError(`Unknown flag --${flag}.`);
  if (value === undefined) return `--${name}`;
  if (TOGGLES.includes(name) && value !== "true" && value !== "false")
    throw new UsageError(`--${name} takes no value. Write --${name} or --no-${name}.`);
  return `--${name}=${value}`;
}

async function commandNamed(word: string): Promise<string> {
  if (NAMES.includes(word.toLowerCase())) return word.toLowerCase();
  const [{ isPath }, { ALGORITHMS }] = await Promise.all([
    import("./inputs/catalogue.ts"),
    import("../../algorithms/index.ts"),
  ]);
  if (/\.json$/i.test(word)) throw new UsageError(`Unknown command "${word}". Did you mean "fuzz replay ${word}"?`);
  if (isPath(word) || ALGORITHMS.some(({ name }) => name === word.toLowerCase()))
    throw new UsageError(`Unknown command "${word}". Did you mean "fuzz --algo ${word}"?`);
  return resolveName("command", word, NAMES);
}

async function normalized(args: readonly string[]): Promise<string[]> {
  const [first, ...rest] = args.map(checkedWord);
  if (first === undefined) return ["--help"];
  if (first.startsWith("-")) return [first, ...rest];
  if (first.toLowerCase() === "help") return [...(await normalized(rest)), "--help"];
  return [await commandNamed(first), ...rest];
}

async function parseAndRun(args: readonly string[]): Promise<number> {
  let chosen: Flags | undefined;
  const words = await normalized(args);
  // yargs lays out the help for every command that it runs, which is slow if it has to wrap it.
  const mayNeedHelp = words.some((word) => /^(-+h|help$)/i.test(word));
  const parser = yargs()
    .scriptName("fuzz")
    .locale("en")
    .version(RELEASE)
    .parserConfiguration(PARSING)
    .wrap(mayNeedHelp ? Math.min(110, process.stdout.columns || 110) : null)
    .fail((message, error) => {
      throw error ?? new UsageError(message);
    });
  const register = (spec: CommandSpec): void => {
    const { name, about, operands, options, takesParams } = spec;
    const isDefault = name === "campaign";
    const epilogue = [
      takesParams && "Any other flag sets a parameter, such as --procs 4; `fuzz list` shows them.",
      "Exit codes: 0 pass, 1 violated, 2 bad input, 3 inconclusive.",
    ];
    parser.command(
      isDefault ? [name, "$0"] : name,
      about,
      (command) =>
        command
          .usage(isDefault ? USAGE : `fuzz ${name} ${operands ?? "[flags]"}\n\n${about}`)
          .options(options)
          .epilogue(epilogue.filter(Boolean).join("\n")),
      (parsed) => {
        chosen = new Flags(spec, parsed);
      },
    );
  };
  // Without a usage line at the top, yargs adds one of its own for the default command.
  parser.usage("");
  COMMANDS.forEach(register);
  await parser.parseAsync(words, {}, (_error, _parsed, help) => {
    if (help) print(help.trimStart());
  });
  return chosen ? (await RUNNERS[chosen.command.name]()).run(chosen) : EXIT.pass;
}

/** Says what went wrong: in one line if it is the input or a plug-in, and with a stack if it is our own bug. */
export async function complain(thrown: unknown): Promise<void> {
  // A plug-in's code also runs outside searches: a parameter's default, say.
  const error = thrown instanceof UsageError ? thrown : (await import("../run/driver.ts")).blame(thrown);
  warn(
    error instanceof UsageError
      ? error.message
      : `A bug in schedfuzz; please report it with the command.\n${(error as Error)?.stack ?? error}`,
  );
}

/** Runs a command line, and gives its exit code. */
export async function dispatch(args: readonly string[]): Promise<number> {
  try {
    return await parseAndRun(args);
  } catch (thrown) {
    await complain(thrown);
    return EXIT.usage;
  }
}
