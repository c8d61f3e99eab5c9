// The local state of a KK process and the actions on it: Kentros and Kiayias, Figures 1 and 2. kk.ts and
// iterate.ts put the actions in order. Processes count from 0, so the paper's p − 1 is `p` here.
// Where β < m the rank may not exist; the process then takes the last job of FREE \ TRY.
import type { Operation, Process, Register, SharedArray, SharedMatrix } from "../../../harness/authoring.ts";
import type { JobSet } from "./job-set.ts";

type Next = SharedArray<Register<number>>;

/** A `done` matrix as one process knows it. */
export interface DoneRows {
  readonly done: SharedMatrix<Register<number>>;
  /** For each row, the first column not yet read or written. */
  readonly POS: number[];
  /** The members of FREE that an entry stands for, if not for itself. */
  readonly expand?: (entry: number) => readonly number[];
}

export class KkState {
  /** Only its members in FREE matter, so only those are kept, in ascending order. */
  TRY: number[] = [];
  /** 0 once the process has stopped choosing. */
  NEXT = 0;
  private readonly state: () => unknown;

  /** DONE is the complement of `FREE`. `rest` is the caller's part of every checkpoint. */
  constructor(
    private readonly me: Process<{ readonly procs: number; readonly beta: number }>,
    readonly FREE: JobSet,
    rest: unknown,
  ) {
    // The pending operation tells the position in the code.
    this.state = () => [FREE.state(), this.TRY, this.NEXT, rest];
  }

  checkpoint(): void {
    this.me.checkpoint(this.state);
  }

  /** False if fewer than β jobs are left to choose from. */
  compNext(): boolean {
    const { id: p, params } = this.me;
    const { procs: m, beta } = params;
    const left = this.FREE.size - this.TRY.length;
    const spread = this.FREE.size - (m - 1);
    const rank = spread >= m ? Math.floor((p * spread) / m) + 1 : p + 1;
    this.NEXT = left < beta ? 0 : this.FREE.select(Math.min(rank, left), this.TRY);
    this.TRY = [];
    return this.NEXT > 0;
  }

  /** Gives up NEXT, and empties TRY for a last gather. */
  stop(): void {
    this.NEXT = 0;
    this.TRY = [];
  }

  setNext(next: Next): Operation<void> {
    this.checkpoint();
    return next.at(this.me.id).write(this.NEXT);
  }

  // Each gather is a read and its effect, with the loop left to the caller: a generator of its own for each gather
  // slows every step.
  readNext(next: Next, q: number): Operation<number> {
    this.checkpoint();
    return next.at(q).read();
  }

  gatherTry(job: number): void {
    if (this.FREE.has(job)) insertSorted(this.TRY, job);
  }

  readDone({ done, POS }: DoneRows, q: number): Operation<number> {
    this.checkpoint();
    return done.at(q, POS[q]).read();
  }

  /** False at the end of the row. */
  gatherDone({ POS, expand }: DoneRows, q: number, entry: number): boolean {
    if (entry === 0) return false;
    if (expand === undefined) this.remove(entry);
    else for (const job of expand(entry)) this.remove(job);
    POS[q]++;
    return true;
  }

  check(): boolean {
    return this.FREE.has(this.NEXT) && !this.TRY.includes(this.NEXT);
  }

  /** Appends the job to this process's row. */
  done({ done, POS }: DoneRows, job: number): Operation<void> {
    this.remove(job);
    return done.at(this.me.id, POS[this.me.id]++).write(job);
  }

  private remove(job: number): void {
    const { FREE, TRY } = this;
    FREE.remove(job);
    let kept = 0;
    for (let i = 0; i < TRY.length; i++) if (TRY[i] !== job) TRY[kept++] = TRY[i];
    if (kept < TRY.length) TRY.pop();
  }
}

function insertSorted(list: number[], job: number): void {
  if (list.includes(job)) return;
  let at = list.length;
  for (; at > 0 && list[at - 1] > job; at--) list[at] = list[at - 1];
  list[at] = job;
}
