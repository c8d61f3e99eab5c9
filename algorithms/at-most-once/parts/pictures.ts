// Job strips: a tile for each job, which tells what became of it.
import { type BaseParams, jobsOf, type Picture, type Scene, type Step, type Tile } from "../../../harness/authoring.ts";
import type { LevelMemory } from "./iterate.ts";
import { type LevelParams, map, sizesOf } from "./levels.ts";

function strip(title: string, jobs: number, tileOf: (job: number) => Tile): Picture {
  return { type: "strip", title, first: 1, tiles: Array.from({ length: jobs }, (_, i) => tileOf(i + 1)) };
}

/** For each job, the processes whose steps touched it, in order. */
function processesByJob(steps: readonly Step[], touched: (step: Step) => readonly number[]): Map<number, number[]> {
  const byJob = new Map<number, number[]>();
  for (const step of steps) for (const job of touched(step)) byJob.set(job, [...(byJob.get(job) ?? []), step.process]);
  return byJob;
}

/** `holders` gives the process whose announcement kept the others from a job, and `held` says what that means. */
function doneStrip(steps: readonly Step[], jobs: number, holders: ReadonlyMap<unknown, number>, held: string): Picture {
  const performers = processesByJob(steps, (step) => (step.operation.kind === "job" ? jobsOf(step) : []));
  return strip("Jobs", jobs, (job) => {
    const by = performers.get(job) ?? [];
    if (by.length > 1) return { tone: "bad", meaning: "done twice", text: by.join("+") };
    if (by.length === 1) return { tone: "good", meaning: "done, by this process", text: `${by[0]}` };
    if (!holders.has(job)) return { tone: "empty", meaning: "undone" };
    return { tone: "warning", meaning: held, text: `${holders.get(job)}` };
  });
}

/** Who performed each job, and which are stuck behind an announcement, undone or done twice. */
export function jobStrip({ steps, params, crashed }: Scene<unknown, BaseParams & { jobs: number }, unknown>): Picture {
  const announced = new Map<number, unknown>();
  for (const { process, operation, response } of steps) {
    const { object, argument } = operation;
    if (object.group === "next") announced.set(process, argument);
    else if (object.group === "taken" && response === false) announced.set(process, object.index);
  }
  const holders = new Map(crashed.map((p) => [announced.get(p), p]));
  return doneStrip(steps, params.jobs, holders, "stuck: this process stopped while holding it");
}

/** The same for IterativeKK, where an announcement holds a whole super-job, even after its process has moved on. */
export function superJobStrip({ steps, params, memory }: Scene<LevelMemory, LevelParams, unknown>): Picture {
  const holders = new Map<number, number>();
  for (const [level, size] of sizesOf(params).entries()) {
    for (let p = 0; p < params.procs; p++) {
      const superJob = memory.next.at(level).at(p).value;
      if (superJob > 0) for (const job of map(superJob, size, 1, params.jobs)) holders.set(job, p);
    }
  }
  return doneStrip(steps, params.jobs, holders, "stuck: in the last announcement of this process at some level");
}

/** Who wrote each cell of Write-All. */
export function writeStrip({ steps, params }: Scene<unknown, LevelParams, unknown>): Picture {
  const writers = processesByJob(steps, ({ operation: { object } }) => (object.group === "wa" ? [object.index] : []));
  return strip("Cells", params.jobs, (job) => {
    const by = writers.get(job) ?? [];
    if (by.length > 1) return { tone: "warning", meaning: "written again: wasted work", text: by.join("+") };
    if (by.length === 1) return { tone: "good", meaning: "written, by this process", text: `${by[0]}` };
    return { tone: "empty", meaning: "not written" };
  });
}
