// Finds where a sweep compares algorithms on instances that differ in more than the user asked for.
import { describeParams, formatParam, type ParamValues } from "../../model/params.ts";
import { equal } from "../../model/values/values.ts";
import type { Plan } from "../plan.ts";

const labelOf = ({ algorithm, variant }: Plan): string =>
  variant === "default" ? algorithm.name : `${algorithm.name} (${variant})`;

const areLevel = (a: ParamValues, b: ParamValues, swept: readonly string[]): boolean =>
  swept.every((name) => a[name] === undefined || b[name] === undefined || equal(a[name], b[name]));

/** All but one process may crash in both, so the note on `procs` says it all. */
const followsProcs = (name: string, homes: readonly ParamValues[]): boolean =>
  name === "crashes" && homes.every(({ procs, crashes }) => crashes === Number(procs) - 1);

/** A default may depend on a swept parameter, so only points at the same place in the grid are compared. */
export function unlikeDefaults(plans: readonly Plan[], given: readonly string[], swept: readonly string[]): string[] {
  const notes = new Map<string, string>();
  for (const plan of plans) {
    const { home } = plan.space;
    const rivals = plans.filter((other) => labelOf(other) !== labelOf(plan) && areLevel(home, other.space.home, swept));
    for (const [name, value] of Object.entries(home)) {
      // A workload that is not given is generated, so its default is not what the runs use.
      if (given.includes(name) || notes.has(name) || typeof value === "object") continue;
      const compared = [plan, ...rivals.filter(({ space }) => space.home[name] !== undefined)];
      const homes = compared.map(({ space }) => space.home);
      if (homes.every((other) => other[name] === value) || followsProcs(name, homes)) continue;
      const values = new Set(compared.map((one) => `${formatParam(one.space.home[name])} for ${labelOf(one)}`));
      const varies = plans.some((other) =>
        compared.some((one) => labelOf(one) === labelOf(other) && one.space.home[name] !== other.space.home[name]),
      );
      const place = Object.fromEntries(Object.entries(home).filter(([other]) => swept.includes(other)));
      const where = varies && Object.keys(place).length > 0 ? `at ${describeParams(place)}, ` : "";
      notes.set(
        name,
        `The defaults differ: ${where}${name} is ${[...values].join(", ")}. Give --${name} to make them equal.`,
      );
    }
  }
  return [...notes.values()];
}
