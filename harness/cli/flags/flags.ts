// harness/cli/flags/: from words to values and settings, and back. specs.ts lists the flags of each command.
// May import: model, search.
import { suggest, UsageError } from "../../model/basics/errors.ts";
import { parseMegabytes, parseSeconds, parseWhole } from "./numbers.ts";
import { COMMANDS, type CommandSpec } from "./specs.ts";

/** A parsed command line. Each getter checks its value and names the flag if it is wrong. */
export class Flags {
  readonly operands: readonly string[];
  /** The flags that the command does not declare: parameters of the algorithm or of an adversary. */
  readonly others: Readonly<Record<string, string>>;
  private readonly values: Readonly<Record<string, unknown>>;

  constructor(
    readonly command: CommandSpec,
    { _: words, $0: _script, ...values }: { readonly _: readonly (string | number)[]; readonly $0?: string },
  ) {
    this.values = values;
    this.operands = words.map(String).slice(words[0] === command.name ? 1 : 0);
    const others = Object.keys(values).filter((name) => !Object.hasOwn(command.options, name));
    if (!command.takesParams && others.length > 0) {
      const known = Object.keys(command.options).map((flag) => `--${flag}`);
      throw (
        this.misplaced(others[0]) ??
        new UsageError(`Unknown flag --${others[0]} for ${command.name}. ${suggest(`--${others[0]}`, known)}`)
      );
    }
    if (command.operands === undefined && this.operands.length > 0) {
      throw new UsageError(
        `Unexpected word "${this.operands[0]}". Values go after their flags, and a command comes first.`,
      );
    }
    this.others = Object.fromEntries(
      others.map((name) => [name, typeof this.values[name] === "boolean" ? "" : this.single(name)]),
    );
  }

  /** The error for a flag that belongs to other commands, if it does. */
  misplaced(name: string): UsageError | undefined {
    const owners = COMMANDS.filter(({ options }) => Object.hasOwn(options, name)).map((owner) => owner.name);
    return owners.length === 0
      ? undefined
      : new UsageError(`${this.command.name} has no flag --${name}. It belongs to ${owners.join(", ")}.`);
  }

  text(name: string): string | undefined {
    if (this.values[name] === undefined) return undefined;
    const value = this.single(name);
    if (value === "" || this.values[name] === false) throw new UsageError(`--${name} needs a value.`);
    return value;
  }

  required(name: string, example: string): string {
    const value = this.text(name);
    if (value === undefined)
      throw new UsageError(`--${name} is missing. Try --${name} ${example}; \`fuzz list\` shows the choices.`);
    return value;
  }

  whole(name: string): number | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : parseWhole(name, text);
  }

  seconds(name: string): number | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : parseSeconds(name, text);
  }

  megabytes(name: string): number | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : parseMegabytes(name, text);
  }

  toggle(name: string, usual = false): boolean {
    return this.values[name] === undefined ? usual : Boolean([this.values[name]].flat().at(-1));
  }

  private single(name: string): string {
    const value = this.values[name];
    if (Array.isArray(value)) throw new UsageError(`--${name} is given ${value.length} times. Give it once.`);
    return String(value);
  }
}
