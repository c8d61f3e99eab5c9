// The adversary `optimal`. It is no strategy of its own: a campaign that meets it solves the instance, and plays that.
import type { Adversary } from "../model/adversary.ts";
import { UsageError } from "../model/basics/errors.ts";
import type { AnyRule, Instance } from "../run/instance.ts";

export interface Optimal extends Adversary {
  /** The adversary that its runs are shown beside. */
  readonly beside: Adversary;
}

export function optimalBeside(beside: Adversary): Optimal {
  return {
    name: "optimal",
    about: "solves the instance for --claim, and plays the worst strategy with real coins",
    beside,
    start() {
      throw new UsageError("The adversary optimal plays in campaigns only.");
    },
  };
}

/** `defineAdversary` refuses the field, so a plug-in of the same name is not taken for it. */
export const isOptimal = (adversary: Adversary): adversary is Optimal => "beside" in adversary;

const isSolvable = ({ chance, progress }: AnyRule): boolean => chance !== undefined || progress?.almostSurely === true;

/** `instance` has all of its claims. */
export function requireSolvable({ claims, algorithm }: Instance, claim: string | undefined): void {
  const ids = claims.flatMap(({ id, rule }) => (isSolvable(rule) ? id : []));
  if (claim !== undefined && ids.includes(claim)) return;
  const offer = ids.length > 0 ? `Give --claim with one of ${ids.join(", ")}.` : `${algorithm.name} has none here.`;
  throw new UsageError(
    `optimal plays against one claim: a probability, an expectedTotal or almostSurely progress. ${offer}`,
  );
}
