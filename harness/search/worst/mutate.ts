import type { Random } from "../../model/basics/random.ts";
import { crash, isCrash, processOf, stepOf } from "../../model/schedule.ts";

type Mutation = (decisions: number[], at: number, process: number, length: number, random: Random) => number[];

/** Splits a stretch into the decisions of one process and those of the others, and joins them in either order. */
function regroup(ownFirst: boolean): Mutation {
  return (decisions, at, process, length) => {
    const stretch = decisions.slice(at, at + length);
    const parts = [stretch.filter((d) => processOf(d) === process), stretch.filter((d) => processOf(d) !== process)];
    return decisions.slice(0, at).concat(...(ownFirst ? parts : parts.reverse()), decisions.slice(at + length));
  };
}

const MUTATIONS: readonly Mutation[] = [
  regroup(true),
  regroup(false),
  (decisions, at, process, length) =>
    decisions.slice(0, at).concat(new Array(length).fill(process), decisions.slice(at)),
  (decisions, at, _, length) => decisions.toSpliced(at, length),
  (decisions, at) => decisions.slice(0, at),
  (decisions, at, process) => decisions.toSpliced(at, 0, crash(process)),
  (decisions, _, process) => decisions.filter((decision) => decision !== crash(process)),
  (decisions, at, _, __, random) =>
    at < decisions.length && !isCrash(decisions[at])
      ? decisions.with(at, stepOf(processOf(decisions[at]), random.int(64)))
      : decisions,
];

/** One to a few random edits. The result may not be a legal schedule: its player skips what does not fit. */
export function mutate(decisions: readonly number[], procs: number, random: Random): number[] {
  let mutant = [...decisions];
  for (let edits = random.scale(4); edits > 0; edits--) {
    // The end of a run often decides a metric, so half of the edits land near it.
    const at = random.chance(0.5)
      ? random.int(mutant.length + 1)
      : Math.max(0, mutant.length - random.scale(mutant.length));
    mutant = random.pick(MUTATIONS)(mutant, at, random.int(procs), random.scale(mutant.length), random);
  }
  return mutant;
}
