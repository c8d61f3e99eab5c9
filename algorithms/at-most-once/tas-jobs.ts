// Kentros and Kiayias, section 1: with a test-and-set bit for each job, a crash loses at most one job.
import { atMostOnce, defineAlgorithm, effectiveness, total, waitFree } from "../../harness/authoring.ts";
import { ceiling, JOBS } from "./parts/common.ts";
import { jobStrip } from "./parts/pictures.ts";

export default defineAlgorithm({
  name: "tas-jobs",
  about: "baseline: a test-and-set bit for each job",
  source: "Kentros and Kiayias, section 1",
  params: { procs: { default: 4, sample: [2, 5] }, jobs: JOBS },
  variants: {
    "set-after": {
      about: "planted: reads the bit, performs the job, and only then sets the bit",
      violates: "at-most-once",
      alsoViolates: ["ceiling"],
    },
    "as-lock": { about: "planted: waits for a bit that is set, as for a lock", violates: "wait-free" },
    "gives-up": { about: "planted: stops at the first bit that it loses", violates: "effectiveness" },
  },
  memory: (shared) => ({ taken: shared.array(() => shared.testAndSet()), jobs: shared.jobs() }),

  *process({ taken, jobs }, me) {
    const { variant } = me.params;
    for (let job = 1; job <= me.params.jobs; job++) {
      const bit = taken.at(job);
      if (!(yield* variant === "set-after" ? bit.read() : bit.testAndSet())) yield* jobs.perform(job);
      else if (variant === "gives-up") return;
      else if (variant === "as-lock") job--;
      if (variant === "set-after") yield* bit.testAndSet();
    }
  },

  claims: [
    atMostOnce({ source: "section 1" }),
    waitFree({ source: "section 1" }),
    effectiveness({
      source: "section 1",
      says: "at least n − f jobs are performed, with f crashes",
      atLeast: ({ params, crashed }) => params.jobs - crashed.length,
    }),
    total("steps", { says: "steps of all processes" }),
    ceiling(),
  ],
  maxSteps: (p) => 3 * p.jobs * (p.procs + 1),
  exhaustive: { procs: 3, jobs: 6 },
  scoreboard: { explore: [{ procs: 4, jobs: 6 }] },
  picture: jobStrip,
});
