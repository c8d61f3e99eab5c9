/**
 * The jobs 1 to `capacity`, from which jobs are removed. A Fenwick tree over words of 32 jobs gives removal and rank
 * in O(log n), and stays small enough for the processor's cache at a million jobs.
 */
export class JobSet {
  /** Bit i of word w is set when job 32w + i + 1 has been removed. */
  private readonly removed: number[];
  /** Node i counts the removed jobs in the (i & −i) words that end with word i − 1. */
  private readonly tree: number[];
  size: number;

  constructor(private readonly capacity: number) {
    const words = (capacity + 31) >>> 5;
    this.removed = new Array(words).fill(0);
    this.tree = new Array(words + 1).fill(0);
    this.size = capacity;
  }

  /** A set of the given jobs alone, each from 1 to `capacity`. */
  static of(capacity: number, jobs: Iterable<number>): JobSet {
    const set = new JobSet(capacity);
    const { removed, tree } = set;
    removed.fill(-1);
    for (let node = 1; node < tree.length; node++) tree[node] = 32 * (node & -node);
    set.size = 0;
    for (const job of jobs) if (!set.has(job)) set.toggle(job, 1);
    return set;
  }

  has(job: number): boolean {
    return job >= 1 && job <= this.capacity && (this.removed[(job - 1) >>> 5] & (1 << (job - 1))) === 0;
  }

  remove(job: number): void {
    if (this.has(job)) this.toggle(job, -1);
  }

  /** The members, in ascending order. */
  members(): number[] {
    return Array.from({ length: this.size }, (_, i) => this.nth(i + 1));
  }

  /** The job of the given rank, from 1, among those not in `except`: members of this set, in ascending order. */
  select(rank: number, except: readonly number[] = []): number {
    for (let skipped = 0; ; ) {
      const job = this.nth(rank + skipped);
      const before = skipped;
      while (skipped < except.length && except[skipped] <= job) skipped++;
      if (skipped === before) return job;
    }
  }

  private toggle(job: number, change: 1 | -1): void {
    const word = (job - 1) >>> 5;
    this.removed[word] ^= 1 << (job - 1);
    for (let node = word + 1; node < this.tree.length; node += node & -node) this.tree[node] -= change;
    this.size += change;
  }

  private nth(rank: number): number {
    let word = 0;
    let left = rank;
    for (let span = 1 << (31 - Math.clz32(this.tree.length)); span > 0; span >>= 1) {
      if (word + span >= this.tree.length) continue;
      const present = 32 * span - this.tree[word + span];
      if (present < left) {
        left -= present;
        word += span;
      }
    }
    let bits = ~this.removed[word];
    while (--left > 0) bits &= bits - 1;
    return 32 * word + 32 - Math.clz32(bits & -bits);
  }
}

/** Adds a job to an ascending list, if it is one of `among` and not yet there. */
export function insert(list: number[], job: number, among: JobSet): void {
  if (!among.has(job) || list.includes(job)) return;
  let at = list.length;
  for (; at > 0 && list[at - 1] > job; at--) list[at] = list[at - 1];
  list[at] = job;
}

/** Takes a job out of a list, if it is there. */
export function drop(list: number[], job: number): void {
  let kept = 0;
  for (let i = 0; i < list.length; i++) if (list[i] !== job) list[kept++] = list[i];
  if (kept < list.length) list.pop();
}
