import { ALGORITHMS } from "../../../algorithms/index.ts";
import type { Adversary } from "../../model/adversary.ts";
import type { Algorithm } from "../../model/algorithm.ts";
import {
  formatParam,
  isChoice,
  type ParamSpecs,
  type ParamValue,
  resolveParams,
  withCommonParams,
} from "../../model/params.ts";
import type { Flags } from "../flags/flags.ts";
import { adversaryReferences, loadAdversaries, loadSubject } from "../inputs/catalogue.ts";
import { EXIT } from "../terminal/exit.ts";
import { paint, print, printJson, table } from "../terminal/terminal.ts";

interface Listed {
  readonly name: string;
  readonly about?: string;
  readonly source?: string;
  readonly params: readonly { name: string; default: ParamValue; choices?: readonly string[]; about?: string }[];
  readonly variants?: readonly {
    name: string;
    about: string;
    violates?: string;
    alsoViolates?: readonly string[];
    repair?: true;
  }[];
  readonly claims?: readonly { id: string; source?: string; says?: string }[];
}

function paramsOf(owner: string, specs: ParamSpecs): Listed["params"] {
  const defaults = resolveParams(owner, specs, {});
  return Object.entries(specs).map(([name, spec]) => ({
    name,
    default: defaults[name],
    choices: isChoice(spec) ? spec.choices : undefined,
    about: spec.about,
  }));
}

function describeAlgorithm({ name, about, source, params, variants = {}, claims }: Algorithm): Listed {
  return {
    name,
    about,
    source,
    params: paramsOf(name, withCommonParams(params)),
    variants: Object.entries(variants).map(([variant, { about: change, violates, alsoViolates, repair }]) => ({
      name: variant,
      about: change,
      violates,
      alsoViolates,
      repair,
    })),
    claims: claims.map(({ id, source: where, says }) => ({ id, source: where, says })),
  };
}

const describeAdversary = ({ name, about, options = {} }: Adversary): Listed => ({
  name,
  about,
  params: paramsOf(name, options),
});
const flagOf = (param: Listed["params"][number]): string => `--${param.name} ${formatParam(param.default)}`;

function briefly({ name, about, params, variants = [], claims = [] }: Listed): string {
  const rows = [
    ["parameters", params.map(flagOf).join(" ")],
    ["claims", [...new Set(claims.map(({ id }) => id))].join(", ")],
    ["variants", variants.map((variant) => variant.name).join(", ")],
  ];
  return `${paint("bold", name)}${about ? `: ${about}` : ""}\n${table(rows.filter(([, text]) => text !== ""))}`;
}

function fully({ name, about, source, params, variants = [], claims = [] }: Listed): string {
  const sections = [
    [
      ["parameter", "meaning"],
      ...params.map((param) => [flagOf(param), [param.about, param.choices?.join(" or ")].filter(Boolean).join(": ")]),
    ],
    [["claim", "source", "says"], ...claims.map(({ id, source: where = "", says = "" }) => [id, where, says])],
    [
      ["variant", "violates", "change"],
      ...variants.map((variant) => [variant.name, variant.violates ?? "nothing: a repair", variant.about]),
    ],
  ];
  const head = `${paint("bold", name)}${about ? `: ${about}` : ""}${source ? `\n${source}` : ""}`;
  return [head, ...sections.filter((rows) => rows.length > 1).map((rows) => table(rows))].join("\n\n");
}

export async function run(flags: Flags): Promise<number> {
  const [algo, adv] = [flags.text("algo"), flags.text("adv")];
  const chosen = algo === undefined ? undefined : (await loadSubject(algo)).algorithm;
  const algorithms = (chosen ? [chosen] : adv === undefined ? ALGORITHMS : []).map(describeAlgorithm);
  const adversaries = (await loadAdversaries(adv === undefined ? undefined : adversaryReferences(adv), chosen)).map(
    describeAdversary,
  );
  if (flags.toggle("json")) printJson({ algorithms, adversaries });
  else {
    const rows = adversaries.map(({ name, about = "", params }) => [
      name,
      [about, ...params.map((param) => `(${flagOf(param)})`)].join(" "),
    ]);
    print([...algorithms.map(chosen ? fully : briefly), table([["adversary", "strategy"], ...rows], "")].join("\n\n"));
  }
  return EXIT.pass;
}
