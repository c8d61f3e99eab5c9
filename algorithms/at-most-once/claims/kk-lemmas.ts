// Lemmas 5.1 to 5.4 of Kentros and Kiayias, on which the bound on collisions rests. They speak of the sets DONE at
// each compNext. No step lies between that and the announcement, and DONE is a prefix of each row of `done`, so the
// oracles rebuild it from the reads and writes as the lengths of those prefixes.
// Two processes that collide with each other over the same two choices meet once. Counted twice, that refutes Lemma 5.3.
import { type BaseParams, type Claim, monitor } from "../../../harness/authoring.ts";
import { announcements, boundsCollisions, isCollision, type KkSize } from "./kk-bounds.ts";

/** The oracles remember every choice of a run. */
const MOST_JOBS = 10_000;

type Done = readonly number[];

interface Choice {
  readonly process: number;
  /** Counts that process's choices, from 1. */
  readonly round: number;
  readonly DONE: Done;
}

/** A collision of the process `by`, with the choices of the lower process and of the higher. */
interface Meeting {
  readonly by: number;
  readonly job: number;
  readonly choices: readonly [Choice, Choice];
}

/** Each gives a fault, if it sees one. */
interface Checks {
  /** Of two choices of one job. */
  choices?(job: number, a: Choice, b: Choice): string | undefined;
  /** `earlier` has the last few collisions of the same two processes, the oldest first. */
  meeting?(now: Meeting, earlier: readonly Meeting[]): string | undefined;
}

/** Two meetings, each of which may be a collision of both. */
const REMEMBERED = 5;

const sum = (counts: Done): number => counts.reduce((total, count) => total + count);
const beyond = (a: Done, b: Done): number => sum(a.map((count, row) => Math.max(0, count - b[row])));
const union = ({ choices: [a, b] }: Meeting): Done => a.DONE.map((count, row) => Math.max(count, b.DONE[row]));
const spanOf = (a: Choice, b: Choice): number => a.DONE.length * Math.abs(a.process - b.process);
const pairOf = (a: Choice, b: Choice): string => `p${a.process} and p${b.process}`;
const isSame = (a: Meeting, b: Meeting): boolean => a.choices.every(({ round }, i) => round === b.choices[i].round);

function lemma<Memory, Params extends BaseParams & KkSize, Output>(
  id: string,
  source: string,
  says: string,
  checks: Checks,
): Claim<Memory, Params, Output> {
  return monitor(id, {
    source,
    says,
    when: (params) => boundsCollisions(params) && params.jobs <= MOST_JOBS,
    sampledOnly: true,
    ghost: (ghost) => ({
      ...announcements(ghost),
      rounds: ghost.table(0),
      known: ghost.table(0),
      /** By job: the last choice of it by each process. */
      chosen: ghost.table<readonly Choice[]>([]),
      met: ghost.table<readonly Meeting[]>([]),
    }),
    on: ["read", "write"],
    onStep(step, judge) {
      if (step.response === 0) return;
      const { rounds, known, chosen, met } = judge.ghost;
      const { process: p, operation } = step;
      const { group, writer: q, index } = operation.object;
      const m = judge.params.procs;
      let fault: string | undefined;
      if (group === "done") known.set(p * m + q, Math.max(known.get(p * m + q), index));
      if (isCollision(step, judge.ghost)) {
        const job = step.response as number;
        const choices = chosen.get(job).filter(({ process }) => process === p || process === q);
        const now: Meeting = { by: p, job, choices: choices.sort((a, b) => a.process - b.process) as [Choice, Choice] };
        const pair = Math.min(p, q) * m + Math.max(p, q);
        fault = checks.meeting?.(now, met.get(pair));
        met.set(pair, [...met.get(pair), now].slice(-REMEMBERED));
      } else if (group === "next" && operation.kind === "write") {
        const job = operation.argument as number;
        rounds.set(p, rounds.get(p) + 1);
        const DONE: number[] = [];
        for (let row = 0; row < m; row++) DONE.push(known.get(p * m + row));
        const choice = { process: p, round: rounds.get(p), DONE };
        const others = chosen.get(job).filter(({ process }) => process !== p);
        for (const other of others) fault ??= checks.choices?.(job, other, choice);
        chosen.set(job, [...others, choice]);
      }
      if (fault !== undefined) judge.fail(fault);
    },
  });
}

function tooAlike(job: number, a: Choice, b: Choice): string | undefined {
  const gap = Math.max(beyond(a.DONE, b.DONE), beyond(b.DONE, a.DONE));
  if (gap > spanOf(a, b)) return undefined;
  return `${pairOf(a, b)} both choose job ${job}, though neither DONE has more than ${gap} jobs that the other lacks`;
}

function outOfOrder(now: Meeting, before: Meeting | undefined): string | undefined {
  const late = before && now.choices.find(({ round }, i) => round <= before.choices[i].round);
  if (!late) return undefined;
  return `${pairOf(...now.choices)} collide in job ${before.job} and then in job ${now.job}, which p${late.process} chose no later`;
}

function tooSoon(third: Meeting, earlier: readonly Meeting[]): string | undefined {
  const others = earlier.filter((meeting) => !isSame(meeting, third));
  const first = others.findLast((meeting) => !isSame(meeting, others[others.length - 1]));
  if (first === undefined) return undefined;
  const between = `from the collision of ${pairOf(...third.choices)} in job ${first.job} to their next but one, in job ${third.job}`;
  const behind = third.choices.find(({ DONE }) => beyond(union(first), DONE) > 0);
  if (behind) return `${between}, p${behind.process} does not learn all that the two knew`;
  const growth = sum(union(third)) - sum(union(first));
  return growth < spanOf(...third.choices) ? `${between}, their DONE sets gain only ${growth} jobs` : undefined;
}

export function collisionLemmas<Memory, Params extends BaseParams & KkSize, Output>(): Claim<Memory, Params, Output>[] {
  return [
    lemma(
      "choice-gap",
      "Lemma 5.1",
      "if p and q choose one job, one's DONE has over m·|q − p| jobs that the other's lacks",
      {
        choices: tooAlike,
      },
    ),
    lemma("collision-order", "Lemma 5.2", "p collides with q in jobs that both chose in that order", {
      meeting: (now, earlier) =>
        outOfOrder(
          now,
          earlier.findLast(({ by }) => by === now.by),
        ),
    }),
    lemma("mutual-order", "Lemma 5.3", "if p collides with q and then q with p, both chose those jobs in that order", {
      meeting: (now, earlier) =>
        outOfOrder(
          now,
          earlier.findLast((one) => one.by !== now.by && !isSame(one, now)),
        ),
    }),
    lemma("collision-progress", "Lemma 5.4", "over three collisions of p and q, their DONE sets gain m·|q − p| jobs", {
      meeting: tooSoon,
    }),
  ];
}
