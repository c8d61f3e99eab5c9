// Lemma 6.2 of Kentros and Kiayias. A process emits "output" with the set that each level returns.
import { type Claim, jobsOf, monitor } from "../../../harness/authoring.ts";
import { type LevelParams, sizesOf } from "../parts/levels.ts";

const NOBODY = -1;

export function outputUndone<Memory, Params extends LevelParams, Output>(): Claim<Memory, Params, Output> {
  const fault = (performer: number, returner: number, superJob: number, level: number): string =>
    `p${performer} performs super-job ${superJob} of level ${level}, which is in the output of p${returner}`;
  const placeOf = (superJob: number, level: number, { levels }: Params): number => superJob * (levels + 2) + level;
  return monitor("output-undone", {
    source: "Lemma 6.2",
    says: "nobody performs a super-job that its level returns to some process",
    sampledOnly: true,
    ghost: (ghost, params) => ({
      sizes: ghost.cell(sizesOf(params)),
      levels: ghost.table(0),
      performers: ghost.table(NOBODY),
      returners: ghost.table(NOBODY),
    }),
    on: ["job"],
    onStep(step, judge) {
      const { sizes, levels, performers, returners } = judge.ghost;
      const level = levels.get(step.process);
      const superJob = Math.ceil(jobsOf(step)[0] / sizes.value[level]);
      const place = placeOf(superJob, level, judge.params);
      performers.set(place, step.process);
      if (returners.get(place) !== NOBODY) judge.fail(fault(step.process, returners.get(place), superJob, level));
    },
    onEvent({ process, name, value }, judge) {
      if (name !== "output") return;
      const { levels, performers, returners } = judge.ghost;
      const level = levels.get(process);
      levels.set(process, level + 1);
      for (const superJob of value as readonly number[]) {
        const place = placeOf(superJob, level, judge.params);
        returners.set(place, process);
        if (performers.get(place) !== NOBODY) judge.fail(fault(performers.get(place), process, superJob, level));
      }
    },
  });
}
