import type { Run } from "../../../run/run.ts";

/**
 * What one stopped run adds to a claim on a probability (0 or 1) or on an expected total. A run that was cut leaves a
 * probability open, and gives the total so far. For a progress claim it is 1 if the run was left to go on for ever.
 */
export function outcomeOf({ instance, marks, status }: Run, claim: number): number | undefined {
  const { chance, direction } = instance.claims[claim].rule;
  const { reached, worst } = marks[claim];
  if (chance?.of === "total") return worst?.value ?? 0;
  if (status === "cut") return undefined;
  if (chance === undefined) return Number(status === "livelock");
  // In a deadlock whose processes could all crash, the adversary has the choice.
  return Number(reached && (status === "ended" || direction === "at-most"));
}
