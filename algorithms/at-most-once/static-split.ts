// The trivial solution of Kentros and Kiayias, section 2.2: each process performs its own share of the jobs.
import { atMostOnce, defineAlgorithm, effectiveness, total, waitFree } from "../../harness/authoring.ts";
import { ceiling, JOBS } from "./parts/common.ts";
import { jobStrip } from "./parts/pictures.ts";

export default defineAlgorithm({
  name: "static-split",
  about: "baseline: a fixed share of the jobs for each process",
  source: "Kentros and Kiayias, section 2.2",
  params: { procs: { default: 4, sample: [2, 5] }, jobs: JOBS },
  memory: (shared) => ({ jobs: shared.jobs() }),

  *process({ jobs }, { id: p, params: { procs: m, jobs: n } }) {
    for (let job = Math.floor((p * n) / m) + 1; job <= Math.floor(((p + 1) * n) / m); job++) yield* jobs.perform(job);
  },

  claims: [
    atMostOnce({ source: "section 2.2" }),
    waitFree({ source: "section 2.2" }),
    effectiveness({
      source: "section 2.2",
      says: "at least (m − f)·⌊n/m⌋ jobs are performed, with f crashes",
      atLeast: ({ params: p, crashed }) => (p.procs - crashed.length) * Math.floor(p.jobs / p.procs),
    }),
    total("steps", { says: "steps of all processes" }),
    ceiling(),
  ],
  maxSteps: (p) => 2 * (p.jobs + p.procs),
  exhaustive: { procs: 3, jobs: 12 },
  picture: jobStrip,
});
