// Kentros and Kiayias, section 1: with a test-and-set bit for each job, a crash loses at most one job.
import { atMostOnce, defineAlgorithm, effectiveness, total, waitFree } from "../../harness/authoring.ts";
import { ceiling, JOBS } from "./parts/common.ts";
import { jobStrip } from "./parts/pictures.ts";

export default defineAlgorithm({
  name: "tas-jobs",
  about: "baseline: a test-and-set bit for each job",
  source: "Kentros and Kiayias, section 1",
  params: { procs: { default: 4, sample: [2, 5] }, jobs: JOBS },
  memory: (shared) => ({ taken: shared.array(() => shared.testAndSet()), jobs: shared.jobs() }),

  *process({ taken, jobs }, me) {
    for (let job = 1; job <= me.params.jobs; job++) {
      if (!(yield* taken.at(job).testAndSet())) yield* jobs.perform(job);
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
  maxSteps: (p) => 2 * p.jobs * (p.procs + 1),
  exhaustive: { procs: 3, jobs: 6 },
  picture: jobStrip,
});
