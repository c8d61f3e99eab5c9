// The adaptive adversary for KK and its kin (Kentros and Kiayias). It reads each process's choice from its
// pending write to `next`. Even runs play the strategy of Theorem 4.4 for effectiveness; odd runs force
// collisions, for work.
import { crash, defineAdversary, type Random, type RunView, type Strategy } from "../harness/authoring.ts";

/** The job that a process is about to announce, if that is its next step. */
function choiceOf(run: RunView, process: number): number | undefined {
  const pending = run.pending(process);
  const announces =
    pending?.kind === "write" && pending.object.group === "next" && typeof pending.argument === "number";
  return announces ? (pending.argument as number) : undefined;
}

/** Each process that may crash announces a job and crashes, so that the survivors never dare to perform it. */
function strandJobs(run: RunView): Strategy {
  let announcer = -1;
  return {
    next() {
      const [first] = run.enabled;
      if (run.crashesLeft > 0 && first === announcer) return crash(first);
      if (choiceOf(run, first) !== undefined) announcer = first;
      return first;
    },
  };
}

interface Tactics {
  /** Whether everyone announces at the start. That leaves jobs in `next`, which cost the others work in every round. */
  readonly opens: boolean;
  /** The process that is never held. */
  readonly sweeper: number;
  /** The jobs after which `endgame` takes over. */
  readonly sweepUntil: number;
}

/**
 * Which of the last few jobs get done, and who reads of them, decides the worst work of a small instance. In the exact
 * worst schedules, a process is interrupted only just before or just after an announcement. This picks such turns at random.
 */
function endgame(run: RunView, random: Random): () => number {
  const stay = random.fraction();
  return () => {
    const last = run.last?.process ?? -1;
    if (!run.isEnabled(last)) return random.pick(run.enabled);
    const hasAnnounced = run.last?.operation.kind === "write" && run.last.operation.object.group === "next";
    const isAtTurn = hasAnnounced || choiceOf(run, last) !== undefined;
    return isAtTurn && !random.chance(stay) ? random.pick(run.enabled) : last;
  };
}

/**
 * Holds every process just before its announcement but the sweeper, which works its way up to each held choice. There,
 * all who have chosen that job announce it before any of them reads, so that each collides. They choose again, higher
 * up, and are held again.
 */
function forceCollisions(run: RunView, random: Random, { opens, sweeper, sweepUntil }: Tactics): Strategy {
  const finish = endgame(run, random);
  let announcing: number[] = [];
  let performed = 0;
  let allGo = opens;
  return {
    next() {
      if (announcing.length === 0) {
        if (performed >= sweepUntil && !allGo) return finish();
        const busy = run.enabled.find((process) => choiceOf(run, process) === undefined);
        if (busy !== undefined) return busy;
        const job = choiceOf(run, run.isEnabled(sweeper) ? sweeper : run.enabled[0]);
        announcing = run.enabled.filter((process) => allGo || choiceOf(run, process) === job);
        allGo = false;
      }
      return announcing.pop() as number;
    },
    observe({ operation, response }) {
      if (operation.kind === "job") performed++;
      // When a level of an iterated algorithm has ended, everyone announces once, which brings the held ones along.
      if (operation.object.group === "flag" && response !== false) allGo = true;
    },
  };
}

/** The first two are plain sweeps by process 0, which always chooses the lowest free job. The rest vary them. */
function tacticsOf(attempt: number, { params }: RunView, random: Random): Tactics {
  if (attempt < 2) return { opens: attempt === 0, sweeper: 0, sweepUntil: Infinity };
  // Once so many jobs are done, nobody who knows of them all chooses another.
  const last = Number(params.jobs) - Number(params.beta) + 1;
  return {
    opens: random.chance(0.75),
    sweeper: random.chance(0.75) ? 0 : random.int(params.procs),
    sweepUntil: last - random.scale(Math.max(1, Math.min(last, 16 * params.procs))),
  };
}

export default defineAdversary({
  name: "kk-worst",
  about: "adaptive, for the KK family: plays Theorem 4.4, and forces collisions",
  refuses: ({ family }) =>
    family === "kk" ? undefined : "it understands only the KK family (kk, iterative-kk, write-all)",
  start: (run, { index, random }) =>
    index % 2 === 0 ? strandJobs(run) : forceCollisions(run, random, tacticsOf(index >> 1, run, random)),
});
