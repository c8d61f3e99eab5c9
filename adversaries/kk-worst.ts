// The adaptive adversary for KK and its kin (Kentros and Kiayias). It reads each process's choice from its
// pending write to `next`. Even runs play the strategy of Theorem 4.4 for effectiveness; odd runs force
// collisions, for work, and in the iterated algorithms some first leave a process behind, for a livelock.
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

/**
 * Process 0 stops just before its first super-job, while process 1 goes on to the last level. So only process 1 still
 * takes those jobs to be free, and as the sweep shrinks FREE, its choice comes to coincide with that of process 0.
 */
function leaveBehind(run: RunView, afterwards: Strategy): Strategy {
  let levelsLeft = Number(run.params.levels) + 1;
  let isOver = false;
  const isWorking = (): boolean => run.pending(0)?.kind === "job" || run.pending(0)?.object.group === "wa";
  return {
    next() {
      isOver ||= !run.isEnabled(0) || !run.isEnabled(1) || (levelsLeft <= 0 && choiceOf(run, 1) !== undefined);
      if (isOver) return afterwards.next();
      return isWorking() ? 1 : 0;
    },
    observe(step) {
      if (isOver) afterwards.observe?.(step);
      else if (step.process === 1 && step.operation.object.group === "flag" && step.response !== false) levelsLeft--;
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
  start(run, { index, random }) {
    if (index % 2 === 0) return strandJobs(run);
    const attempt = index >> 1;
    if (attempt % 4 !== 2 || run.params.levels === undefined || run.params.procs < 2)
      return forceCollisions(run, random, tacticsOf(attempt, run, random));
    return leaveBehind(run, forceCollisions(run, random, { opens: false, sweeper: 0, sweepUntil: Infinity }));
  },
});
