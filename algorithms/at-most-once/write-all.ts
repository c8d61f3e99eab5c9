// WA_IterativeKK(ε): Kentros and Kiayias, Figure 4, with the sizes of levels.ts and the repair of iterate.ts.
// Performing job i is one step, which writes 1 to wa[i].
import {
  defineAlgorithm,
  monitor,
  type Register,
  type SharedArray,
  type Steps,
  waitFree,
} from "../../harness/authoring.ts";
import { maxSteps, steps, work } from "./claims/iterative-bounds.ts";
import { iterate, levelMemory } from "./parts/iterate.ts";
import { LARGE, LEVEL_PARAMS } from "./parts/levels.ts";
import { writeStrip } from "./parts/pictures.ts";

function* writeOnes(wa: SharedArray<Register<number>>, jobs: readonly number[]): Steps {
  for (const job of jobs) yield* wa.at(job).write(1);
}

export default defineAlgorithm({
  name: "write-all",
  about: "writes 1 to every cell of an array with linear work, from registers",
  source: "Kentros and Kiayias, Figure 4",
  family: "kk",
  params: LEVEL_PARAMS,
  variants: {
    printed: {
      about: "an error in Figure 4: processes that enter a level with different FREE sets can livelock",
      violates: "wait-free",
      params: { procs: 2, jobs: 4096, levels: 1 },
    },
    "no-closing-loop": {
      about: "planted: does not write the cells that the last level leaves",
      violates: "all-written",
    },
    rescan: {
      about: "planted: reads each row of done from its start in every round",
      violates: "work",
      alsoViolates: ["steps"],
      params: LARGE,
    },
  },
  memory: (shared) => ({ ...levelMemory(shared), wa: shared.registers(0) }),

  *process(memory, me) {
    const perform = (jobs: readonly number[]): Steps => writeOnes(memory.wa, jobs);
    const left = yield* iterate(memory, me, { perform, leavesTry: false });
    if (me.params.variant !== "no-closing-loop") yield* perform(left);
  },

  claims: [
    monitor("all-written", {
      source: "Theorem 7.1",
      says: "every cell holds 1 once any process has finished",
      ghost: (ghost) => ghost.cell(false),
      onChange(judge) {
        // Nothing but 1 is ever written, so one look is enough.
        if (judge.ghost.value || judge.finished.length === 0) return;
        judge.ghost.value = true;
        for (let job = 1; job <= judge.params.jobs; job++) {
          const cell = judge.memory.wa.at(job);
          if (cell.value !== 1)
            return judge.fail(`p${judge.finished[0]} has finished, but ${cell.name} is ${cell.value}`);
        }
      },
    }),
    waitFree({ source: "Theorem 7.1" }),
    steps("write-all"),
    work("write-all"),
  ],
  maxSteps,
  exhaustive: { procs: 2, beta: 3, divisor: 2, jobs: 12 },
  scoreboard: { sample: [LARGE] },
  picture: (scene) => writeStrip(scene),
});
