import type { Subject } from "../../corpus/store.ts";
import { Plan, type Settings } from "../../search/plan.ts";
import { commandLine, flagsOf } from "../flags/command-line.ts";
import { adversaryReferences, loadAdversaries, loadSubject } from "./catalogue.ts";

/** A campaign as plain data, from which another thread or machine makes the same plan. */
export interface Recipe {
  /** The values of --algo and --adv. */
  readonly algo: string;
  readonly adv?: string;
  readonly settings: Settings;
}

export async function planOf({ algo, adv, settings }: Recipe): Promise<{ subject: Subject; plan: Plan }> {
  const subject = await loadSubject(algo);
  const adversaries = await loadAdversaries(
    adv === undefined ? undefined : adversaryReferences(adv),
    subject.algorithm,
  );
  return { subject, plan: new Plan(subject.algorithm, adversaries, settings) };
}

/** The command that plays the first `runs` runs of a campaign again. */
export function commandOf({ algo, adv, settings }: Recipe, runs: number): string {
  return commandLine([], { algo, adv, ...flagsOf(settings), runs: Math.max(1, runs) });
}
