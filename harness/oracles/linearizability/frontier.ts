/** When an operation is called, and when it returns: null while it is pending. */
export interface Interval {
  readonly call: number;
  readonly return: number | null;
}

/**
 * The operations that real time lets come next in an order that is being built. They also identify the set placed so
 * far: it is all the others that are called by the time the first of `due` returns. It changes in place, since a copy
 * for each prefix would take memory quadratic in the number of concurrent operations.
 */
export class Frontier {
  /** The completed ones, by time of return and then of call. It is empty only once all completed ones are placed. */
  readonly due: number[] = [];
  /** The pending ones, by time of call. */
  readonly pending: number[] = [];
  private readonly byCall: readonly number[];
  /** How many of `byCall` are placed or in the frontier. */
  private admitted = 0;
  /** Three numbers for each placed operation: itself, its position, and `admitted` before it. */
  private readonly trail: number[] = [];

  constructor(private readonly history: readonly Interval[]) {
    this.byCall = history.map((_, i) => i).sort((a, b) => history[a].call - history[b].call);
    this.admit();
  }

  /** Positions run through `due`, and then through `pending`. */
  at(position: number): number | undefined {
    const { due, pending } = this;
    return position < due.length ? due[position] : pending[position - due.length];
  }

  place(position: number): void {
    const { due, pending } = this;
    const [operation] = position < due.length ? due.splice(position, 1) : pending.splice(position - due.length, 1);
    this.trail.push(operation, position, this.admitted);
    this.admit();
  }

  /** Takes back the last `place`. */
  undo(): void {
    const { due, pending, history } = this;
    const [operation, position, admitted] = this.trail.splice(-3);
    while (this.admitted > admitted) {
      const last = this.byCall[--this.admitted];
      if (history[last].return === null) pending.pop();
      else due.splice(due.lastIndexOf(last), 1);
    }
    if (history[operation].return === null) pending.splice(position - due.length, 0, operation);
    else due.splice(position, 0, operation);
  }

  private admit(): void {
    const { due, history, byCall } = this;
    for (; this.admitted < byCall.length; this.admitted++) {
      const next = byCall[this.admitted];
      const { call, return: end } = history[next];
      if (due.length > 0 && call > (history[due[0]].return as number)) return;
      if (end === null) {
        this.pending.push(next);
        continue;
      }
      let at = due.length;
      for (; at > 0 && (history[due[at - 1]].return as number) > end; at--) due[at] = due[at - 1];
      due[at] = next;
    }
  }
}
