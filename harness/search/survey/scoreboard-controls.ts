// A pass means little unless the same search fails on a wrong algorithm. That wrong variant is the pass's control.
import type { Algorithm } from "../../model/algorithm.ts";
import type { ParamValues } from "../../model/params.ts";
import type { Result } from "../../model/result.ts";
import type { Settings } from "../plan.ts";

export interface Control {
  readonly variant: string;
  /** The search that caught it: one of those that the claim passed, with the same budget. */
  readonly command: "explore" | "campaign";
  /** Absent for a campaign on generated instances. */
  readonly params?: ParamValues;
  readonly message?: string;
}

/** A search to repeat on a variant. */
export interface Probe {
  readonly command: Control["command"];
  readonly params?: Settings["params"];
}

/** Runs a probe on one claim of a variant, unless the search was interrupted or the variant does not make the claim. */
export type Prober = (
  algorithm: Algorithm,
  variant: string,
  claim: string,
  probe: Probe,
) => Promise<Result | undefined>;

/** The variants that are declared to violate a claim. */
export function suspectsOf({ variants = {} }: Algorithm, id: string): string[] {
  return Object.keys(variants).filter((name) =>
    [variants[name].violates, ...(variants[name].alsoViolates ?? [])].includes(id),
  );
}

/** Explorations come first, since theirs is the stronger pass. */
export async function controlOf(
  algorithm: Algorithm,
  id: string,
  probes: readonly Probe[],
  run: Prober,
): Promise<{ control?: Control; weak?: string }> {
  const weak = algorithm.scoreboard?.weak?.[id];
  const suspects = suspectsOf(algorithm, id);
  const explored = (probe: Probe): number => Number(probe.command === "explore");
  for (const probe of probes.toSorted((a, b) => explored(b) - explored(a))) {
    for (const variant of suspects) {
      // With an instance of its own, a variant would be sampled elsewhere than the default.
      const { params: _, ...declared } = algorithm.variants?.[variant] ?? { about: "" };
      const result = await run({ ...algorithm, variants: { [variant]: declared } }, variant, id, probe);
      const caught = result?.claims.find((claim) => claim.id === id && claim.verdict === "violated");
      if (result === undefined || caught === undefined) continue;
      const params = probe.params && result.params;
      return { control: { variant, command: probe.command, params, message: caught.message }, weak };
    }
  }
  const usual = suspects.length > 0 ? `the same search misses ${suspects.join(" and ")}` : "no variant violates it";
  return { weak: weak ?? usual };
}
