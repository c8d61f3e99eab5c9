// KKβ: Kentros and Kiayias, "Solving the At-Most-Once Problem with Nearly Optimal Effectiveness", Figures 1 and 2.
// Jobs count from 1 and processes from 0, so the paper's p − 1 is `p` here. DONE is the complement of FREE.
// Only the members of TRY that are in FREE matter, so only those are kept.
import { atMostOnce, defineAlgorithm, effectiveness, total, waitFree } from "../../harness/authoring.ts";
import { collisions, hasWorkBound, logOf, stepBound, workBound, workOf } from "./claims/kk-bounds.ts";
import { collisionLemmas } from "./claims/kk-lemmas.ts";
import { CEILING_IS_WEAK, ceiling, JOBS } from "./parts/common.ts";
import { drop, insert, JobSet } from "./parts/job-set.ts";
import { jobStrip } from "./parts/pictures.ts";

/** β = 3m², with enough jobs for the bounds of section 5 to be broken. */
const LARGE = { procs: 4, beta: 48, jobs: 1000 };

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
    "lowest-free": {
      about: "planted: every process chooses the lowest free job",
      violates: "collisions",
      alsoViolates: ["choice-gap", "collision-progress"],
      params: LARGE,
    },
    "forgets-try": {
      about: "planted: empties TRY before compNext, and so chooses the same job again",
      violates: "wait-free",
    },
    "early-stop": { about: "planted: stops with β jobs left to choose from", violates: "effectiveness" },
    rescan: {
      about: "planted: reads each row of done from its start in every round",
      violates: "work",
      alsoViolates: ["steps"],
      params: LARGE,
    },
    "one-entry": {
      about: "planted: reads one entry of each row of done in a round",
      violates: "collision-order",
      alsoViolates: ["mutual-order"],
      params: LARGE,
    },
  },
  memory: (shared) => ({
    next: shared.registers(0, { singleWriter: true }),
    done: shared.matrix(0, { singleWriter: true }),
    jobs: shared.jobs(),
  }),

  *process({ next, done, jobs }, me) {
    const { procs: m, jobs: n, beta, variant } = me.params;
    const p = me.id;
    const FREE = new JobSet(n);
    const POS = new Array<number>(m).fill(1);
    let TRY: number[] = [];

    while (FREE.size - TRY.length >= (variant === "early-stop" ? beta + 1 : beta)) {
      // compNext. TMP is spread / m, which floating point would round. Only where β < m can the rank be missing.
      const spread = FREE.size - (m - 1);
      const rank = spread >= m ? Math.floor((p * spread) / m) + 1 : p + 1;
      const NEXT = FREE.select(variant === "lowest-free" ? 1 : Math.min(rank, FREE.size - TRY.length), TRY);
      TRY = [];

      // setNext
      if (variant !== "late-announce") yield* next.at(p).write(NEXT);

      // gatherTry
      if (variant !== "done-before-try") {
        for (let Q = 0; Q < m; Q++) if (Q !== p) insert(TRY, yield* next.at(Q).read(), FREE);
      }

      // gatherDone
      for (let Q = 0; Q < m; Q++) {
        if (variant === "rescan" && Q !== p) POS[Q] = 1;
        while (Q !== p) {
          const TMP = yield* done.at(Q, POS[Q]).read();
          if (TMP === 0) break;
          FREE.remove(TMP);
          drop(TRY, TMP);
          POS[Q]++;
          if (variant === "one-entry") break;
        }
      }

      // The actions that two planted bugs put off.
      if (variant === "late-announce") yield* next.at(p).write(NEXT);
      if (variant === "done-before-try") {
        for (let Q = 0; Q < m; Q++) if (Q !== p) insert(TRY, yield* next.at(Q).read(), FREE);
      }

      // check
      const isSafe = FREE.has(NEXT) && !TRY.includes(NEXT);
      if (variant === "forgets-try") TRY = [];
      if (!isSafe) continue;

      // do
      yield* jobs.perform(NEXT);

      // done
      FREE.remove(NEXT);
      yield* done.at(p, POS[p]++).write(NEXT);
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
    ...collisionLemmas(),
  ],
  // Past the bound on steps, so that a run can violate it before it is cut.
  maxSteps: (p) => 100_000 + 2 * stepBound(p),
  exhaustive: { procs: 3, jobs: 5 },
  scoreboard: { explore: [{ procs: 2, jobs: 6 }], sample: [LARGE], weak: CEILING_IS_WEAK },
  picture: jobStrip,
});
