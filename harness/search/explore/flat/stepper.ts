// Steps and judgements on packed states, from integer tables alone. Where a table has no answer yet, it says what is
// missing and changes nothing. Like the kernel, it is compiled from its text, so it may use nothing around it.
import type { FORMAT, Setup, Tables } from "./tables.ts";

/** What is missing: the edges of a node, or a branch of the tree at `root`, for the state at `at` in `work`. */
export interface Miss {
  /** -1 for edges. */
  root: number;
  process: number;
  at: number;
  /** The step that was being taken from the state, or -1 if the state itself was being judged. */
  edge: number;
}

export interface Stepper {
  /** States being worked on. The first is the one being expanded. */
  readonly work: Int32Array;
  /** What the last `step` came to: the two halves of its change to the fingerprint, its steps, and its totals. */
  readonly effect: Int32Array;
  /** The edges of the last `step`. */
  readonly taken: Int32Array;
  readonly miss: Miss;
  /** Reads the round's settings. */
  refresh(): void;
  read(field: number, at: number): number;
  /** The place of two keys in the memo, or the complement of the free place that they would take. */
  find(a: number, b: number): number;
  /** Sets `masks` for the first state, but for its end. False at a miss. */
  survey(): boolean;
  /** Also judges it. */
  judge(): boolean;
  /** Of the state last judged: who is live, blocked and idle, who may step, whether a run may end there, and has thrown. */
  readonly masks: Int32Array;
  /** The place in the memo of a process's edges from the first state, or -1 at a miss. */
  edgesOf(process: number): number;
  /** Writes, at `at`, the state after an edge from the first and the quiet steps that follow. False at a miss. */
  step(process: number, edge: number, at: number): boolean;
}

export function makeStepper(tables: Tables, setup: Setup, format: typeof FORMAT): Stepper {
  const { control, memo, nodes, edges, layout, changers, trusted } = tables;
  const { procs, crashes, totals, reduces, watchesChanges, watchesEnds } = setup;
  const { CONTROL, NODE, EDGE, ROOT, VIEW } = format;
  const { live: LIVE, started: STARTED, waits: WAITS, idle: IDLE, threw: THREW } = NODE;
  const { high: HIGH, low: LOW, traits: TRAITS, calm: CALM, words: WORDS, own: OWN, object: OBJECT } = EDGE;
  const { target: TARGET, root: TREE, head: HEAD } = EDGE;
  const { quiet: QUIET, changes: CHANGES, commutes: COMMUTES } = format.TRAIT;
  const GHOST = procs;
  const LONGEST_QUIET = 64;
  const work = new Int32Array((format.BATCH + procs * format.MOST_RESPONSES + 2) * format.MOST_WORDS);
  const effect = new Int32Array(3 + totals);
  const taken = new Int32Array(1 + procs * LONGEST_QUIET);
  const masks = new Int32Array(6);
  const nodeOf = new Int32Array(procs);
  const slotOf = new Int32Array(procs);
  const miss = { root: 0, process: 0, at: 0, edge: 0 };
  const round = new Int32Array(3);

  function refresh(): void {
    round[0] = control[CONTROL.words];
    round[1] = control[CONTROL.memoShift];
  }

  function field(index: number, at: number): number {
    const l = index << 2;
    return (work[at + layout[l]] >>> layout[l + 1]) & layout[l + 2];
  }

  function setField(index: number, at: number, value: number): void {
    const l = index << 2;
    const word = at + layout[l];
    work[word] = (work[word] & ~(layout[l + 2] << layout[l + 1])) | (value << layout[l + 1]);
  }

  function read(index: number, at: number): number {
    if (index >= 0) return field(index, at);
    if (index === VIEW.resting) return masks[1] & masks[2];
    if (index <= VIEW.output) return nodes[(field(VIEW.output - index, at) << 2) + 2];
    const flag = index === VIEW.live ? LIVE : STARTED;
    let mask = 0;
    for (let p = 0; p < procs; p++) if ((nodes[(field(p, at) << 2) + 1] & flag) !== 0) mask |= 1 << p;
    return mask;
  }

  function find(a: number, b: number): number {
    const shift = round[1];
    for (let i = (Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b)) >>> shift; ; i = (i + 1) & (-1 >>> shift)) {
      const at = i << 2;
      if (memo[at] === a && memo[at + 1] === b) return at;
      if (memo[at] === 0) return ~at;
    }
  }

  function missing(root: number, process: number, at: number): -1 {
    miss.root = root;
    miss.process = process;
    miss.at = at;
    return -1;
  }

  /** The leaf of a decision tree for a state, or -1. A branch is a positive value, with the field that it tests. */
  function decide(root: number, process: number, at: number): number {
    for (let place = find(-1, root); place >= 0; place = find(-memo[place + 2], read(memo[place + 3], at)))
      if (memo[place + 2] < 0) return ~memo[place + 2];
    return missing(root, process, at);
  }

  function countOf(mask: number): number {
    let count = 0;
    for (let left = mask; left !== 0; left &= left - 1) count++;
    return count;
  }

  function survey(): boolean {
    miss.edge = -1;
    let live = 0;
    let waiting = 0;
    let idle = 0;
    let all = 0;
    for (let p = 0; p < procs; p++) {
      const node = field(p, 0);
      const flags = nodes[(node << 2) + 1];
      nodeOf[p] = node;
      slotOf[p] = nodes[node << 2];
      all |= flags;
      live |= (flags & LIVE) << p;
      if ((flags & WAITS) !== 0) waiting |= 1 << p;
      if ((flags & IDLE) !== 0) idle |= 1 << p;
    }
    masks[0] = live;
    masks[1] = masks[3] = masks[4] = 0;
    masks[2] = idle;
    masks[5] = all & THREW;
    if (masks[5] !== 0) return true;
    let blocked = 0;
    for (let p = 0; waiting >>> p !== 0; p++) {
      if (((waiting >>> p) & 1) === 0) continue;
      const isBlocked = decide(ROOT.others + 2 * nodeOf[p], p, 0);
      if (isBlocked < 0) return false;
      blocked |= isBlocked << p;
    }
    masks[1] = blocked;
    masks[3] = live & ~blocked;
    return true;
  }

  function judge(): boolean {
    if (!survey() || (watchesChanges && decide(ROOT.change, 0, 0) < 0)) return false;
    if (masks[5] !== 0) return true;
    const live = masks[0];
    const blocked = masks[1];
    const idle = masks[2];
    if ((blocked & ~idle) !== 0 && decide(countOf(live & ~blocked) <= crashes ? ROOT.deadlock : ROOT.blocked, 0, 0) < 0)
      return false;
    const going = live & ~(blocked & idle);
    if (going !== 0 && (crashes === 0 || countOf(going) > crashes)) return true;
    masks[4] = 1;
    return (!watchesEnds || decide(ROOT.end, 0, 0) >= 0) && (live !== 0 || decide(ROOT.outcome, 0, 0) >= 0);
  }

  function edgesOf(process: number): number {
    const place = find(nodeOf[process] + 1, field(slotOf[process], 0));
    if (place >= 0) return place;
    miss.edge = -1;
    return missing(-1, process, 0);
  }

  function takeQuiet(edge: number, at: number): void {
    work[at + (edges[edge + WORDS] & 0xffff)] ^= edges[edge + OWN];
    effect[0] ^= edges[edge + HIGH];
    effect[1] ^= edges[edge + LOW];
    taken[effect[2]++] = edge;
    for (let i = 0; i < totals; i++) effect[3 + i] = Math.min(2 ** 31 - 1, effect[3 + i] + edges[edge + HEAD + i]);
  }

  /** Takes the quiet steps of one process that no other can affect, as Machine.settle does. False at a miss. */
  function settle(process: number, live: number, at: number): boolean {
    const others = live & ~(1 << process);
    const first = field(process, at);
    for (let steps = 0, node = first; steps < LONGEST_QUIET; steps++) {
      const slot = nodes[node << 2];
      const value = field(slot, at);
      const kind = 2 * slot + (value === 0 ? 0 : 1);
      if ((changers[kind] & others) !== 0 || (nodes[(node << 2) + 1] & (LIVE | WAITS | THREW)) !== LIVE) return true;
      const place = find(node + 1, value);
      if (place < 0) return missing(-1, process, at) >= 0;
      const edge = memo[place + 2];
      const target = edges[edge + TARGET];
      if ((edges[edge + TRAITS] & QUIET) === 0 || target === node || target === first) return true;
      if ((others & ~trusted[kind]) !== 0) Atomics.or(trusted, kind, others);
      takeQuiet(edge, at);
      node = target;
    }
    return true;
  }

  function scramble(id: number, salt: number): number {
    let h = Math.imul(id + salt, 0x9e3779b1);
    h = Math.imul(h ^ (h >>> 16), 0x85ebca6b);
    h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
    return h ^ (h >>> 16);
  }

  function step(process: number, edge: number, at: number): boolean {
    for (let w = 0, words = round[0]; w < words; w++) work[at + w] = work[w];
    const words = edges[edge + WORDS];
    work[at + (words & 0xffff)] ^= edges[edge + OWN];
    work[at + (words >> 16)] ^= edges[edge + OBJECT];
    effect[0] = edges[edge + HIGH];
    effect[1] = edges[edge + LOW];
    effect[2] = 1;
    taken[0] = edge;
    for (let i = 0; i < totals; i++) effect[3 + i] = edges[edge + HEAD + i];
    return (edges[edge + CALM] & masks[0]) !== 0 || followUp(process, edge, at);
  }

  /** What a step brings with it: the oracles' hearing of it, and quiet steps. */
  function followUp(process: number, edge: number, at: number): boolean {
    miss.edge = edge;
    if (edges[edge + TREE] !== 0) {
      const before = field(GHOST, at);
      const after = decide(edges[edge + TREE], process, at);
      if (after < 0) return false;
      setField(GHOST, at, after);
      effect[0] ^= scramble(before, 0x3c6ef372) ^ scramble(after, 0x3c6ef372);
      effect[1] ^= scramble(scramble(before, 7), 0x1b873593) ^ scramble(scramble(after, 7), 0x1b873593);
    }
    if (!reduces) return true;
    if ((edges[edge + TRAITS] & COMMUTES) !== 0) return settle(process, masks[0], at);
    const flags = nodes[(edges[edge + TARGET] << 2) + 1];
    if ((flags & THREW) !== 0) return true;
    const isLive = (flags & LIVE) !== 0;
    const live = isLive ? masks[0] : masks[0] & ~(1 << process);
    if ((edges[edge + TRAITS] & CHANGES) === 0) return settle(process, live, at);
    // Another's step can have become quiet only by a change to its object, or by this process's end.
    for (let p = 0; p < procs; p++)
      if ((!isLive || slotOf[p] === slotOf[process]) && !settle(p, live, at)) return false;
    return true;
  }

  return { work, effect, taken, miss, masks, refresh, read, find, survey, judge, edgesOf, step };
}
