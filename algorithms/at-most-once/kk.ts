// KKβ: Kentros and Kiayias, "Solving the At-Most-Once Problem with Nearly Optimal Effectiveness", Figures 1 and 2.
// n is `jobs` and m is `procs`. Jobs count from 1. kk-state.ts has the actions; this is their order.
import { atMostOnce, defineAlgorithm, effectiveness, total, waitFree } from "../../harness/authoring.ts";
import { collisions, hasWorkBound, logOf, stepBound, workBound, workOf } from "./claims/kk-bounds.ts";
import { ceiling, JOBS } from "./parts/common.ts";
import { JobSet } from "./parts/job-set.ts";
import { KkState } from "./parts/kk-state.ts";
import { jobStrip } from "./parts/pictures.ts";

/** The actions between compNext and check. Each planted bug is another order of them. */
const ORDERS = {
  default: ["setNext", "gatherTry", "gatherDone"],
  "late-announce": ["gatherTry", "gatherDone", "setNext"],
  "done-before-try": ["setNext", "gatherDone", "gatherTry"],
} as const;

export default defineAlgorithm({
  name: "kk",
  about: "at-most-once from registers; leaves at most β + m − 2 jobs undone",
  source: "Kentros and Kiayias, Figures 1 and 2",
  family: "kk",
  params: {
    procs: { default: 4, sample: [2, 5] },
    beta: {
      about: "a process stops when fewer jobs than this are free",
      min: 1,
      default: (p) => p.procs,
      sample: (p) => [p.procs, 3 * p.procs ** 2],
    },
    jobs: { ...JOBS, sample: (p) => [p.beta, 2 * p.beta + 40] },
  },
  variants: {
    "late-announce": { about: "writes next after both gathers instead of before", violates: "at-most-once" },
    "done-before-try": { about: "gathers done before next", violates: "at-most-once" },
  },
  memory: (shared) => ({
    next: shared.registers(0, { singleWriter: true }),
    done: shared.matrix(0, { singleWriter: true }),
    jobs: shared.jobs(),
  }),

  *process({ next, done, jobs }, me) {
    const { procs: m, jobs: n, variant } = me.params;
    const rows = { done, POS: new Array<number>(m).fill(1) };
    const kk = new KkState(me, new JobSet(n), rows.POS);
    const order = ORDERS[variant];
    while (kk.compNext()) {
      for (let i = 0; i < order.length; i++) {
        const action = order[i];
        if (action === "setNext") {
          yield* kk.setNext(next);
        } else if (action === "gatherTry") {
          for (let q = 0; q < m; q++) if (q !== me.id) kk.gatherTry(yield* kk.readNext(next, q));
        } else {
          for (let q = 0; q < m; q++) if (q !== me.id) while (kk.gatherDone(rows, q, yield* kk.readDone(rows, q)));
        }
      }
      if (kk.check()) {
        kk.checkpoint();
        yield* jobs.perform(kk.NEXT);
        yield* kk.done(rows, kk.NEXT);
      }
    }
  },

  claims: [
    atMostOnce({ source: "Lemma 4.1" }),
    waitFree({ source: "Lemma 4.3", when: (p) => p.beta >= p.procs }),
    effectiveness({
      source: "Theorem 4.4",
      says: "at least n − (β + m − 2) jobs are performed",
      when: (p) => p.beta >= p.procs,
      atLeast: ({ params: p }) => p.jobs - (p.beta + p.procs - 2),
    }),
    collisions(),
    total("steps", {
      source: "Theorem 5.6",
      says: "steps of all processes; bounded for β ≥ 3m²",
      atMost: (p) => (hasWorkBound(p) ? stepBound(p) : Infinity),
    }),
    total("work", {
      source: "Theorem 5.6",
      says: "work in the paper's cost model; O(nm log n log m) for β ≥ 3m²",
      cost: workOf,
      curve: { label: "nm log n log m", at: (p) => p.jobs * p.procs * logOf(p.jobs) * logOf(p.procs) },
      atMost: (p) => (hasWorkBound(p) ? workBound(p) : Infinity),
    }),
    ceiling(),
  ],
  // Past the bound on steps, so that a run can violate it before it is cut.
  maxSteps: (p) => 100_000 + 2 * stepBound(p),
  exhaustive: { procs: 3, jobs: 5 },
  picture: jobStrip,
});
