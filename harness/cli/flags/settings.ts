import type { Adversary } from "../../model/adversary.ts";
import type { Algorithm } from "../../model/algorithm.ts";
import { suggest, UsageError } from "../../model/basics/errors.ts";
import { isInteger, type ParamValue, withCommonParams } from "../../model/params.ts";
import type { Range } from "../../search/instances.ts";
import type { Controls, Settings } from "../../search/plan.ts";
import type { Flags } from "./flags.ts";
import { parseWhole, parseWholeOrRange } from "./numbers.ts";

/** Sorts the flags that the command does not know into the algorithm's parameters and the adversaries' options. */
export function sortFlags(
  flags: Flags,
  algorithm: Algorithm,
  adversaries: readonly Adversary[],
): Record<"params" | "options", Record<string, string>> {
  const params = Object.keys(withCommonParams(algorithm.params));
  const options = adversaries.flatMap((adversary) => Object.keys(adversary.options ?? {}));
  const own = Object.keys(flags.command.options);
  const clash = [...params, ...options].find((name) => [...own, "help", "version", "h"].includes(name.toLowerCase()));
  if (clash)
    throw new UsageError(
      `A parameter cannot be called "${clash}", since --${clash} is a flag of fuzz itself. Rename it.`,
    );
  const sorted = { params: {} as Record<string, string>, options: {} as Record<string, string> };
  for (const [flag, text] of Object.entries(flags.others)) {
    const [param, option] = [params, options].map((names) => names.find((name) => name.toLowerCase() === flag));
    if (param === undefined && option === undefined) {
      const near = suggest(flag, [...params, ...options, ...own]).match(/^Did you mean "(.*)"/)?.[1];
      const takes = `It takes ${params.map((name) => `--${name}`).join(", ")}.`;
      throw (
        flags.misplaced(flag) ??
        new UsageError(
          `${algorithm.name} has no parameter --${flag}. ${takes}${near && flag.length > 2 ? ` Did you mean --${near}?` : ""}`,
        )
      );
    }
    if (text === "") throw new UsageError(`--${flag} needs a value.`);
    if (param === undefined) sorted.options[option as string] = text;
    else sorted.params[param] = text;
  }
  return sorted;
}

function mapValues<T>(texts: Record<string, string>, parse: (name: string, text: string) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, parse(name, text)]));
}

/** All the settings but the parameters. */
export function commonSettings(flags: Flags, options: Record<string, string>): Settings {
  return {
    variant: flags.text("variant"),
    claim: flags.text("claim"),
    seed: flags.whole("seed"),
    maxSteps: flags.whole("max-steps"),
    adversaryOptions: mapValues(options, parseWhole),
  };
}

export function settingsFrom(flags: Flags, algorithm: Algorithm, adversaries: readonly Adversary[] = []): Settings {
  const { params, options } = sortFlags(flags, algorithm, adversaries);
  const specs = withCommonParams(algorithm.params);
  const parse = (name: string, text: string): ParamValue | Range =>
    isInteger(specs[name]) ? parseWholeOrRange(name, text) : text;
  return { ...commonSettings(flags, options), params: mapValues(params, parse) };
}

export function controlsFrom(flags: Flags): Controls {
  return { watchdog: flags.seconds("watchdog"), shrinkSeconds: flags.seconds("shrink-time") };
}
