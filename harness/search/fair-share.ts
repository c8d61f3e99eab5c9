// A claim that is made for few of the instances would be judged by few of the runs, so some blocks are set aside for it.
import type { Algorithm } from "../model/algorithm.ts";
import type { BaseParams, ParamValues } from "../model/params.ts";

type Condition = (values: ParamValues) => boolean;

/** For each claim, whether it is made for an instance: its `when` holds, and a total that can have a bound has one. */
export function conditionsOf({ claims }: Algorithm, variant: string): Condition[] {
  return claims.map((claim) => (values) => {
    const params = { ...values, variant } as unknown as BaseParams;
    if (!(claim.when?.(params) ?? true)) return false;
    const { total, measuresOnly = false } = claim(params);
    return measuresOnly || total?.bound !== Infinity;
  });
}

/** For each condition that fewer than a quarter of the instances meet, those that do. Equal lists count once. */
export function rareKinds(conditions: readonly Condition[], instances: readonly ParamValues[]): ParamValues[][] {
  const kinds = new Map<string, ParamValues[]>();
  for (const holds of conditions) {
    const meeting = instances.flatMap((values, i) => (holds(values) ? i : []));
    if (meeting.length > 0 && meeting.length < instances.length / 4)
      kinds.set(
        `${meeting}`,
        meeting.map((i) => instances[i]),
      );
  }
  return [...kinds.values()];
}
