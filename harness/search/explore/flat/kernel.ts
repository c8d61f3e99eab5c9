// The inner loop of a flat search, which every thread runs: it expands states of the frontier, and enters their
// successors in the shared table. It is compiled from its text, so it may use nothing around it. That lets a thread
// start without loading a module, and gives each search code that is specialized to its own tables.
import type { Measurer } from "./measurer.ts";
import type { Stepper } from "./stepper.ts";
import type { FORMAT, Setup, Tables } from "./tables.ts";

export interface Kernel {
  readonly stepper: Stepper;
  readonly measurer: Measurer;
  /** Reads the round's settings. The batch must be empty. */
  refresh(): void;
  /** Claims and does items of the round until none is left. */
  work(): void;
  /** Batches the successors of one place in the frontier. False at a miss, and then nothing is batched. */
  expand(place: number): boolean;
  flush(): void;
  /** Moves the entries between two places to their homes in a table that has grown; see state-table.ts. */
  rehash(from: number, to: number): void;
  /** Enters a fingerprint that is not in the table. */
  put(high: number, low: number, id: number): void;
}

export function makeKernel(
  stepper: Stepper,
  measurer: Measurer,
  tables: Tables,
  setup: Setup,
  format: typeof FORMAT,
): Kernel {
  const { control, table, frontiers, memo, edges, deferred, log } = tables;
  const { firstArc, endArc, live, blocked, idle, targets, via } = tables;
  const { work, effect, masks, judge, edgesOf, step } = stepper;
  const { procs, totals, keepsGraph } = setup;
  const { CONTROL, STATE_HEAD, BATCH, PROBED, CHUNK, ID_BLOCK } = format;
  const logged = log.length >> 1;
  const STRIDE = keepsGraph ? 3 : 2;
  const { changes: CHANGES, commutes: COMMUTES, process: PROCESS, field: FIELD } = format.TRAIT;
  const { traits: TRAITS } = format.EDGE;
  const EDGE_SIZE = format.EDGE.head + totals;
  /** A successor in the batch: its fingerprint's halves, its parent and edge, and its number. */
  const ITEM = 5;
  const batch = new Int32Array(ITEM * (BATCH + procs * format.MOST_RESPONSES));
  const fresh = new Int32Array(batch.length / ITEM);
  const own = {
    size: 0,
    words: 0,
    from: 0,
    isThreaded: false,
    nextId: 0,
    idsLeft: 0,
    steps: 0,
    ends: 0,
    touched: 0,
  };

  /** The places in the table, over 2³². */
  const scale = new Float64Array(1);

  function refresh(): void {
    stepper.refresh();
    own.words = control[CONTROL.words];
    own.from = control[CONTROL.from];
    scale[0] = control[CONTROL.tableSize] / 2 ** 32;
    own.isThreaded = control[CONTROL.isThreaded] !== 0;
  }

  function homeOf(low: number): number {
    return (((low >>> 0) * scale[0]) | 0) * STRIDE;
  }

  /**
   * Whether an edge can be skipped in a state that was reached by `last`, of a higher process. The two commute, so the
   * successor is also that of a state no deeper, by the higher process; see docs/reference/exploration.md.
   */
  function isCovered(traits: number, last: number): boolean {
    return (traits & last & COMMUTES) !== 0 && (traits >> FIELD !== last >> FIELD || ((traits | last) & CHANGES) === 0);
  }

  function expand(place: number): boolean {
    const { words } = own;
    const at = own.from + place * (STATE_HEAD + words);
    for (let w = 0; w < words; w++) work[w] = frontiers[at + STATE_HEAD + w];
    if (!judge()) return false;
    const high = frontiers[at];
    const low = frontiers[at + 1];
    const id = frontiers[at + 2];
    const last = frontiers[at + 3];
    const lower = keepsGraph ? 0 : (last >> PROCESS) & 31;
    let { size } = own;
    let steps = 0;
    for (let p = 0, going = masks[3]; going !== 0; p++, going >>>= 1) {
      if ((going & 1) === 0) continue;
      const found = edgesOf(p);
      if (found < 0) return false;
      for (let edge = memo[found + 2], left = memo[found + 3]; left > 0; left--, edge += EDGE_SIZE) {
        steps++;
        if (p < lower && isCovered(edges[edge + TRAITS], last)) continue;
        if (!step(p, edge, (size + 1) * words)) return false;
        if (!keepsGraph && (effect[0] | effect[1]) === 0) continue;
        const item = ITEM * size++;
        batch[item] = high ^ effect[0];
        batch[item + 1] = low ^ effect[1];
        batch[item + 2] = id;
        batch[item + 3] = edge;
      }
    }
    if (keepsGraph) {
      live[id] = masks[0];
      blocked[id] = masks[1];
      idle[id] = masks[2];
    }
    own.size = size;
    own.steps += steps;
    own.ends += masks[4];
    return true;
  }

  function newId(): number {
    if (own.idsLeft-- === 0) {
      own.nextId = Atomics.add(control, CONTROL.ids, ID_BLOCK);
      own.idsLeft = ID_BLOCK - 1;
    }
    return own.nextId++;
  }

  /** A half that is 0 marks an empty place, or one that another thread is still filling. So is a number that is 0. */
  function enter(item: number): boolean {
    const high = batch[item] || 1;
    const low = batch[item + 1] || 1;
    for (let at = homeOf(low); ; at += STRIDE) {
      let seen = table[at];
      if (seen === 0) {
        if (own.isThreaded) seen = Atomics.compareExchange(table, at, 0, high);
        else table[at] = high;
        if (seen === 0) {
          batch[item + 4] = newId();
          if (keepsGraph) table[at + 2] = batch[item + 4] + 1;
          table[at + 1] = low;
          return true;
        }
      }
      if (seen !== high) continue;
      let other = table[at + 1];
      while (other === 0) other = Atomics.load(table, at + 1);
      if (other !== low) continue;
      if (keepsGraph) {
        let id = table[at + 2];
        while (id === 0) id = Atomics.load(table, at + 2);
        batch[item + 4] = id - 1;
      }
      return false;
    }
  }

  function keepArcs(size: number): void {
    const first = Atomics.add(control, CONTROL.arcs, size);
    for (let i = 0, arc = first, last = -1; i < size; i++, arc++) {
      const item = ITEM * i;
      const parent = batch[item + 2];
      if (parent !== last) firstArc[parent] = arc;
      last = parent;
      endArc[parent] = arc + 1;
      targets[arc] = batch[item + 4];
      via[arc] = batch[item + 3];
    }
  }

  function flush(): void {
    const { size, words } = own;
    own.size = 0;
    // These loads do not depend on one another, so the processor fetches their lines together.
    let touched = 0;
    for (let i = 0; i < size; i++) {
      const home = homeOf(batch[ITEM * i + 1]);
      touched ^= table[home] ^ table[home + PROBED];
    }
    own.touched = touched & 1;
    let count = 0;
    for (let i = 0; i < size; i++) if (enter(ITEM * i)) fresh[count++] = i;
    if (keepsGraph) keepArcs(size);
    if (count === 0) return;
    Atomics.add(control, CONTROL.states, count);
    let to = control[CONTROL.to] + Atomics.add(control, CONTROL.queued, count) * (STATE_HEAD + words);
    for (let k = 0; k < count; k++) {
      const item = ITEM * fresh[k];
      const id = batch[item + 4];
      frontiers[to++] = batch[item];
      frontiers[to++] = batch[item + 1];
      frontiers[to++] = id;
      frontiers[to++] = edges[batch[item + 3] + TRAITS];
      for (let w = 0, at = (fresh[k] + 1) * words; w < words; w++) frontiers[to++] = work[at + w];
      if (id >= logged) continue;
      log[2 * id] = batch[item + 2];
      log[2 * id + 1] = batch[item + 3];
    }
  }

  function expandAll(from: number, to: number): void {
    let isFull = false;
    for (let place = from; place < to; place++) {
      if (isFull || !expand(place)) deferred[Atomics.add(control, CONTROL.deferred, 1)] = place;
      if (own.size < BATCH) continue;
      flush();
      isFull = control[CONTROL.states] > control[CONTROL.mostStates];
    }
  }

  function put(high: number, low: number, id: number): void {
    let at = homeOf(low);
    while (table[at] !== 0) at += STRIDE;
    table[at] = high;
    table[at + 1] = low;
    if (keepsGraph) table[at + 2] = id;
  }

  function rehash(from: number, to: number): void {
    for (let at = from * STRIDE; at < to * STRIDE; at += STRIDE) {
      if (table[at] === 0) continue;
      put(table[at], table[at + 1], keepsGraph ? table[at + 2] : 0);
      for (let k = 0; k < STRIDE; k++) table[at + k] = 0;
    }
  }

  function settleUp(): void {
    flush();
    Atomics.add(control, CONTROL.steps, own.steps);
    Atomics.add(control, CONTROL.ends, own.ends);
    own.steps = own.ends = 0;
  }

  function doRound(): void {
    refresh();
    const end = control[CONTROL.end];
    if (control[CONTROL.job] === format.JOB.measure) {
      measurer.work();
      return;
    }
    if (control[CONTROL.job] === format.JOB.rehash) {
      for (
        let piece = Atomics.add(control, CONTROL.cursor, 1);
        piece < end;
        piece = Atomics.add(control, CONTROL.cursor, 1)
      )
        rehash(deferred[piece], deferred[piece + 1]);
      return;
    }
    while (control[CONTROL.states] <= control[CONTROL.mostStates]) {
      const from = Atomics.add(control, CONTROL.cursor, CHUNK);
      if (from >= end) break;
      expandAll(from, Math.min(end, from + CHUNK));
    }
    settleUp();
  }

  return { stepper, measurer, refresh, work: doRound, expand, flush: settleUp, rehash, put };
}

/** What a thread does from its start to the end of the search. */
export function serve(kernel: Kernel, { control }: Tables, { CONTROL, JOB }: typeof FORMAT): void {
  for (let epoch = 0; ; ) {
    // Rounds follow each other closely, and waking takes longer than most gaps between them.
    for (let spins = 0; spins < 20_000 && Atomics.load(control, CONTROL.epoch) === epoch; spins++);
    Atomics.wait(control, CONTROL.epoch, epoch);
    epoch = Atomics.load(control, CONTROL.epoch);
    if (control[CONTROL.job] === JOB.quit) return;
    Atomics.add(control, CONTROL.busy, 1);
    try {
      if (Atomics.load(control, CONTROL.isOpen) !== 0) kernel.work();
    } catch {
      Atomics.store(control, CONTROL.hasFailed, 1);
    }
    Atomics.sub(control, CONTROL.busy, 1);
    Atomics.notify(control, CONTROL.busy);
  }
}
