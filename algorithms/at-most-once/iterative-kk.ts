// IterativeKK(ε): Kentros and Kiayias, Figure 3, with the sizes of levels.ts and the repair of iterate.ts.
// Performing a super-job is one step.
import { atMostOnce, defineAlgorithm, effectiveness, waitFree } from "../../harness/authoring.ts";
import { lossBound, maxSteps, steps, work } from "./claims/iterative-bounds.ts";
import { outputUndone } from "./claims/level-output.ts";
import { CEILING_IS_WEAK, ceiling } from "./parts/common.ts";
import { iterate, levelMemory } from "./parts/iterate.ts";
import { LARGE, LEVEL_PARAMS } from "./parts/levels.ts";
import { superJobStrip } from "./parts/pictures.ts";

export default defineAlgorithm({
  name: "iterative-kk",
  about: "at-most-once with linear work: KK on ever smaller groups of jobs",
  source: "Kentros and Kiayias, Figure 3",
  family: "kk",
  params: LEVEL_PARAMS,
  variants: {
    printed: {
      about: "an error in Figure 3: processes that enter a level with different FREE sets can livelock",
      violates: "wait-free",
      params: { procs: 2, jobs: 4096, levels: 1 },
    },
    unnested: {
      about: "a slip in Figure 3: each size is rounded on its own, so a super-job can straddle two coarser ones",
      violates: "at-most-once",
      params: { procs: 2, jobs: 300, levels: 1, beta: 12, divisor: 1 },
    },
    "no-last-gather": {
      about: "planted: returns FREE from a level without gathering once more",
      violates: "output-undone",
      alsoViolates: ["at-most-once"],
    },
    "no-last-level": {
      about: "planted: leaves out the level of single jobs",
      violates: "effectiveness",
      params: LARGE,
    },
    rescan: {
      about: "planted: reads each row of done from its start in every round",
      violates: "work",
      alsoViolates: ["steps"],
      params: LARGE,
    },
  },
  memory: (shared) => ({ ...levelMemory(shared), jobs: shared.jobs() }),

  *process(memory, me) {
    yield* iterate(memory, me, { perform: (jobs) => memory.jobs.perform(jobs), leavesTry: true });
  },

  claims: [
    atMostOnce({ source: "Theorem 6.3" }),
    waitFree({ source: "Theorem 6.4" }),
    effectiveness({
      source: "Theorem 6.4",
      says: "n − O(m² log n log m) jobs are performed",
      atLeast: ({ params }) => params.jobs - lossBound(params),
    }),
    steps("at-most-once"),
    work("at-most-once"),
    ceiling(),
    outputUndone(),
  ],
  maxSteps,
  exhaustive: { procs: 2, beta: 3, divisor: 2, jobs: 12 },
  scoreboard: { explore: [{ procs: 2, beta: 2, divisor: 2, jobs: 5 }], sample: [LARGE], weak: CEILING_IS_WEAK },
  picture: (scene) => superJobStrip(scene),
});
