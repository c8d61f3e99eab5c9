import type { Task } from "../../../run/task.ts";
import type { Pace } from "./mdp.ts";

/** The arcs of state s are `target[from[s]]` up to `target[to[s]]`. A negative target is no arc. */
export interface Arcs {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly target: Int32Array;
}

const UNSEEN = 0;
const CLOSED = 2 ** 31 - 1;

/** Strongly connected components, by Tarjan's algorithm without recursion. Its arrays serve one search after another. */
export class Components {
  /** Component c is `members[first[c]]` up to `members[first[c + 1]]`. Arcs lead only to it and to earlier ones. */
  readonly members: Int32Array;
  readonly first: Int32Array;
  count = 0;
  private readonly lowest: Int32Array;
  private readonly calls: Int32Array;
  private readonly cursors: Int32Array;
  private readonly orders: Int32Array;
  /** States that the search has left and whose component is still open, in the order in which it left them. */
  private readonly open: Int32Array;

  constructor(private readonly size: number) {
    this.members = new Int32Array(size);
    this.first = new Int32Array(size + 1);
    this.lowest = new Int32Array(size);
    this.calls = new Int32Array(size);
    this.cursors = new Int32Array(size);
    this.orders = new Int32Array(size);
    this.open = new Int32Array(size);
  }

  /** Of all states, or of `among`, which no arc may leave. In a component, a state mostly follows its successors. */
  *find({ from, to, target }: Arcs, pace: Pace, among?: Int32Array): Task<void> {
    const { members, first, lowest, calls, cursors, orders, open } = this;
    const roots = among?.length ?? this.size;
    if (among) for (const state of among) lowest[state] = UNSEEN;
    else lowest.fill(UNSEEN);
    let visited = 0;
    let opened = 0;
    let count = 0;
    for (let i = 0; i < roots; i++) {
      let next = among ? among[i] : i;
      if (lowest[next] !== UNSEEN) continue;
      for (let top = -1; next >= 0 || top >= 0; ) {
        if (next >= 0) {
          calls[++top] = next;
          cursors[top] = from[next];
          orders[top] = lowest[next] = ++visited;
          next = -1;
          if (pace.isDue()) yield* pace.pause();
        }
        const state = calls[top];
        const end = to[state];
        let low = lowest[state];
        let arc = cursors[top];
        // The arc that a call goes down is looked at again on the way back, for what the call found.
        for (; arc < end; arc++) {
          const other = target[arc];
          if (other < 0) continue;
          if (lowest[other] === UNSEEN) {
            next = other;
            break;
          }
          if (lowest[other] < low) low = lowest[other];
        }
        lowest[state] = low;
        cursors[top] = arc;
        if (next >= 0) continue;
        open[opened++] = state;
        if (low < orders[top--]) continue;
        let start = opened - 1;
        while (start > 0 && lowest[open[start - 1]] >= low) start--;
        let at = first[count];
        for (let k = start; k < opened; k++) {
          members[at++] = open[k];
          lowest[open[k]] = CLOSED;
        }
        first[++count] = at;
        opened = start;
      }
    }
    this.count = count;
  }
}
