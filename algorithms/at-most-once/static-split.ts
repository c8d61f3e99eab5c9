// The trivial solution of Kentros and Kiayias, section 2.2: each process performs its own share of the jobs.
import { atMostOnce, defineAlgorithm, effectiveness, total, waitFree } from "../../harness/authoring.ts";
import { ceiling, JOBS } from "./parts/common.ts";
import { jobStrip } from "./parts/pictures.ts";

export default defineAlgorithm({
  name: "static-split",
  about: "baseline: a fixed share of the jobs for each process",
  source: "Kentros and Kiayias, section 2.2",
  params: { procs: { default: 4, sample: [2, 5] }, jobs: JOBS },
  variants: {
    "short-share": { about: "planted: stops one job before the end of its share", violates: "effectiveness" },
    "takes-over": {
      about: "planted: goes through all the shares, from its own on",
      violates: "at-most-once",
      alsoViolates: ["ceiling"],
    },
  },
  memory: (shared) => ({ jobs: shared.jobs() }),

  *process({ jobs }, { id: p, params: { procs: m, jobs: n, variant } }) {
    const first = Math.floor((p * n) / m);
    const end =
      variant === "takes-over" ? first + n : Math.floor(((p + 1) * n) / m) - Number(variant === "short-share");
    for (let i = first; i < end; i++) yield* jobs.perform((i % n) + 1);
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
  maxSteps: (p) => 2 * (p.jobs + p.procs) * (p.variant === "takes-over" ? p.procs : 1),
  exhaustive: { procs: 3, jobs: 12 },
  scoreboard: {
    explore: [{ procs: 4, jobs: 12 }],
    weak: { "wait-free": "a process reads nothing, so no bug can make it wait for another" },
  },
  picture: jobStrip,
});
