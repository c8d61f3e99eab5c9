// The longest ways through the states of a finished search: in steps, and for each total. No arc was kept, so it takes
// every step again, depth first, and labels each state's place in the table with the longest ways on from it. Many
// walks go in different orders and use each other's labels; each thread has several, so that their cache misses overlap.
// Like the kernel, it is compiled from its text.
import type { Stepper } from "./stepper.ts";
import type { FORMAT, Setup, Tables } from "./tables.ts";

/** A way into a cycle, as the places of its edges. */
export interface Circuit {
  readonly edges: readonly number[];
  readonly lapFrom: number;
}

export interface Measurer {
  /** Goes on from where it was: the leader for a slice, and any other thread for as long as the leader does. */
  work(): void;
  /** Whether it has labelled the start, or met a cycle. */
  isOver(): boolean;
  circuit(): Circuit | undefined;
  longest(measure: number): number;
  /** The edges of a way that has that value. */
  wayOf(measure: number): number[];
}

interface Walk {
  /** Sets the order in which it tries the processes. */
  readonly salt: number;
  stack: Int32Array;
  top: number;
  /** The record of the state that is being gone through. */
  open: number;
  hasMetCycle: boolean;
}

/** The leader is thread 0. The start state must stand first in the present frontier. */
export function makeMeasurer(
  stepper: Stepper,
  tables: Tables,
  setup: Setup,
  format: typeof FORMAT,
  thread: number,
): Measurer {
  const { control, table, frontiers, memo } = tables;
  const { work, effect, masks, survey, edgesOf, step } = stepper;
  const { CONTROL, STATE_HEAD } = format;
  const WIDTH = 1 + setup.totals;
  const EDGE_SIZE = format.EDGE.head + setup.totals;
  const WALKS = 6;
  /** The turns that the leader's walks take in one round. */
  const SLICE = 1 << 13;
  const narrow = new Uint16Array(tables.labels.buffer);
  /** A record of a stack has these, then its edge's costs, the longest ways on that are known, and its fields. */
  const PLACE = 0;
  const HIGH = 1;
  const LOW = 2;
  const EDGE = 3;
  const PARENT = 4;
  const DEPTH = 5;
  const ANCHOR = 6;
  const COSTS = 7;
  const BEST = COSTS + WIDTH;
  const FIELDS = BEST + WIDTH;
  const own = { labels: narrow as Uint16Array | Int32Array, labelBytes: 0, size: 0, touched: 0 };
  const walks: Walk[] = [];
  const scale = new Float64Array(1);
  /** The number of states that were pushed in this turn, and their homes. */
  const homes = new Int32Array(WALKS * setup.procs * format.MOST_RESPONSES + 1);

  function restart(): void {
    stepper.refresh();
    scale[0] = control[CONTROL.tableSize] / 2 ** 32;
    own.labelBytes = control[CONTROL.labelBytes];
    own.labels = own.labelBytes === 2 ? narrow : tables.labels;
    own.size = FIELDS + control[CONTROL.words];
    const fields = control[CONTROL.from] + STATE_HEAD;
    for (let i = 0; i < WALKS; i++) {
      const stack = new Int32Array(2 * own.size * (2 + setup.procs * format.MOST_RESPONSES));
      stack.set([-1, 1, 1, 0, -1]);
      stack.set(frontiers.subarray(fields, fields + control[CONTROL.words]), FIELDS);
      walks[i] = {
        salt: Math.imul(2 * (WALKS * thread + i) + 1, 0x9e3779b1),
        stack,
        top: 0,
        open: -1,
        hasMetCycle: false,
      };
    }
  }

  function homeOf(low: number): number {
    return ((low >>> 0) * scale[0]) | 0;
  }

  function locate(stack: Int32Array, at: number): number {
    const high = stack[at + HIGH] || 1;
    const low = stack[at + LOW] || 1;
    let place = homeOf(low);
    for (; table[2 * place] !== high || table[2 * place + 1] !== low; place++)
      if (table[2 * place] === 0) throw new Error("a state that was reached is not in the table");
    stack[at + PLACE] = place;
    return place;
  }

  /** Writes a record for each successor of the one at the top. */
  function pushSuccessors(walk: Walk): void {
    const { size } = own;
    const { procs } = setup;
    const from = walk.top;
    if (from + size * (2 + procs * format.MOST_RESPONSES) > walk.stack.length) {
      const old = walk.stack;
      walk.stack = new Int32Array(2 * old.length);
      walk.stack.set(old);
    }
    const { stack } = walk;
    const words = size - FIELDS;
    for (let w = 0; w < words; w++) work[w] = stack[from + FIELDS + w];
    let isKnown = survey();
    let top = from;
    let p = ((Math.imul(walk.salt, stack[from + HIGH]) >>> 16) * procs) >>> 16;
    for (let i = 0; i < procs; i++, p = p + 1 === procs ? 0 : p + 1) {
      if (((masks[3] >>> p) & 1) === 0) continue;
      const found = edgesOf(p);
      isKnown &&= found >= 0;
      for (let edge = memo[found + 2], left = memo[found + 3]; isKnown && left > 0; left--, edge += EDGE_SIZE) {
        isKnown = step(p, edge, words);
        top += size;
        stack[top + HIGH] = stack[from + HIGH] ^ effect[0];
        stack[top + LOW] = stack[from + LOW] ^ effect[1];
        stack[top + EDGE] = edge;
        stack[top + PARENT] = from;
        for (let k = 0; k < WIDTH; k++) stack[top + COSTS + k] = effect[2 + k];
        for (let w = 0; w < words; w++) stack[top + FIELDS + w] = work[words + w];
        homes[++homes[0]] = homeOf(stack[top + LOW]);
      }
    }
    if (!isKnown) throw new Error("a step that was taken is not in the tables");
    walk.top = top;
  }

  /** The label for steps is one more than its value, so that 0 is no label. It is written last, and read first. */
  function isLabelled(place: number): boolean {
    return (WIDTH === 1 ? own.labels[place] : Atomics.load(own.labels, WIDTH * place)) !== 0;
  }

  function label(stack: Int32Array, at: number): void {
    const { labels } = own;
    const first = WIDTH * stack[at + PLACE];
    let all = stack[at + BEST] + 1;
    for (let k = 1; k < WIDTH; k++) {
      labels[first + k] = stack[at + BEST + k];
      all |= stack[at + BEST + k];
    }
    if (all > 0xffff) control[CONTROL.isLabelWide] = 1;
    if (WIDTH === 1) labels[first] = stack[at + BEST] + 1;
    else Atomics.store(labels, first, stack[at + BEST] + 1);
  }

  /** The longest way that begins with a record's edge. Its state must be located and labelled. */
  function lengthVia(stack: Int32Array, at: number, measure: number): number {
    const onward = own.labels[WIDTH * stack[at + PLACE] + measure] - (measure === 0 ? 1 : 0);
    return Math.min(2 ** 31 - 1, stack[at + COSTS + measure] + onward);
  }

  /**
   * From a state that can reach a cycle, a walk always goes on to the same such state. So it comes round for ever,
   * and meets again its anchor: the state at the last depth that was a power of two (Brent's method).
   */
  function enter(walk: Walk): void {
    const { stack, top } = walk;
    const parent = stack[top + PARENT];
    if (parent >= 0) {
      const anchor = stack[parent + ANCHOR];
      walk.hasMetCycle = stack[anchor + PLACE] === stack[top + PLACE];
      if (walk.hasMetCycle) return;
      const depth = stack[parent + DEPTH] + 1;
      stack[top + DEPTH] = depth;
      stack[top + ANCHOR] = (depth & (depth - 1)) === 0 ? top : anchor;
    }
    for (let k = 0; k < WIDTH; k++) stack[top + BEST + k] = 0;
    walk.open = top;
    pushSuccessors(walk);
  }

  /** Takes a walk on to the next state that has no label, and into it. */
  function advance(walk: Walk): void {
    const { stack } = walk;
    for (let { top } = walk; top >= 0; top = walk.top = top - own.size) {
      const parent = stack[top + PARENT];
      if (top === walk.open) {
        label(stack, top);
        walk.open = parent;
      } else if (!isLabelled(locate(stack, top))) {
        enter(walk);
        return;
      }
      for (let k = 0; k < WIDTH && parent >= 0; k++)
        stack[parent + BEST + k] = Math.max(stack[parent + BEST + k], lengthVia(stack, top, k));
    }
  }

  function isOver(): boolean {
    return walks[0].top < 0 || walks[0].hasMetCycle;
  }

  function takeTurns(turns: number): void {
    for (let left = turns; left > 0 && !isOver(); left--) {
      homes[0] = 0;
      for (let i = 0; i < WALKS; i++) if (!walks[i].hasMetCycle) advance(walks[i]);
      // These loads do not depend on one another, so the processor fetches their lines together.
      const { labels } = own;
      let touched = 0;
      for (let i = homes[0]; i > 0; i--)
        touched ^= table[2 * homes[i]] ^ table[2 * homes[i] + format.PROBED / 2] ^ labels[WIDTH * homes[i]];
      own.touched = touched & 1;
    }
  }

  function doRound(): void {
    if (own.labelBytes !== control[CONTROL.labelBytes]) restart();
    if (thread === 0) takeTurns(SLICE);
    else while (!isOver() && Atomics.load(control, CONTROL.isOpen) !== 0) takeTurns(16);
  }

  function circuit(): Circuit | undefined {
    const { stack, top, open, hasMetCycle } = walks[0];
    if (!hasMetCycle) return undefined;
    const edges: number[] = [];
    for (let at = top; at > 0; at = stack[at + PARENT]) edges.push(stack[at + EDGE]);
    return { edges: edges.reverse(), lapFrom: stack[stack[open + ANCHOR] + DEPTH] };
  }

  function longest(measure: number): number {
    restart();
    homes[0] = 0;
    locate(walks[0].stack, 0);
    return lengthVia(walks[0].stack, 0, measure);
  }

  function wayOf(measure: number): number[] {
    const edges: number[] = [];
    for (let wanted = longest(measure), [walk] = walks; ; walk.top = homes[0] = 0) {
      pushSuccessors(walk);
      if (walk.top === 0) return edges;
      const { stack } = walk;
      let at = walk.top;
      for (locate(stack, at); lengthVia(stack, at, measure) !== wanted; locate(stack, at)) at -= own.size;
      edges.push(stack[at + EDGE]);
      wanted -= stack[at + COSTS + measure];
      stack.copyWithin(0, at, at + own.size);
    }
  }

  return { work: doRound, isOver, circuit, longest, wayOf };
}
