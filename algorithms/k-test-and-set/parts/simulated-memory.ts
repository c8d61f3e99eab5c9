// The local state of Algorithm 4 of Kuznetsov and Rieutord, which simulates a snapshot memory in the iterated model.
// While a process is undecided, its counters add up to at least the iteration. Vectors within an iteration form a
// chain, so one whose sum equals the iteration is the smallest, and every later snapshot contains it.

export interface Vectors<Value> {
  /** SIM_MEM: the last known update of each process. */
  readonly values: readonly (Value | null)[];
  /** SIM_counters: how many updates each process has begun. */
  readonly counters: readonly number[];
}

export const sumOf = (counters: readonly number[]): number => counters.reduce((sum, counter) => sum + counter);

export class SimulatedMemory<Value> {
  vectors: Vectors<Value>;

  constructor(
    private readonly i: number,
    procs: number,
  ) {
    this.vectors = { values: new Array(procs).fill(null), counters: new Array(procs).fill(0) };
  }

  get sum(): number {
    return sumOf(this.vectors.counters);
  }

  /** Lines 3 and 15. The update is complete at the end of the first iteration that equals `sum`. */
  beginUpdate(value: Value | null): void {
    const { values, counters } = this.vectors;
    this.vectors = { values: values.with(this.i, value), counters: counters.with(this.i, counters[this.i] + 1) };
  }

  /** Lines 7 to 9. */
  learn({ values: V, counters: C }: Vectors<Value>): void {
    const { values, counters } = this.vectors;
    this.vectors = {
      values: values.map((value, j) => (C[j] > counters[j] ? V[j] : value)),
      counters: counters.map((counter, j) => Math.max(counter, C[j])),
    };
  }

  /** Line 14. The counter stays, so no undecided process ever takes this ⊥ for an update. */
  terminate(): void {
    this.vectors = { ...this.vectors, values: this.vectors.values.with(this.i, null) };
  }
}
