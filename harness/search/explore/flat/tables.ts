// The integer tables that all threads of a flat search share. Each is reserved once at its greatest size: the system
// gives it pages only as they are touched, so nothing is ever copied to grow, and no thread needs telling.

/** Indexes into `control`. Those that threads raise often are a cache line apart. */
const CONTROL = {
  /** Set by the leader for a round. */
  job: 0,
  end: 1,
  words: 2,
  from: 3,
  to: 4,
  tableSize: 5,
  memoShift: 6,
  mostStates: 7,
  isThreaded: 8,
  labelBytes: 9,
  /** The next item of the round to be claimed. */
  cursor: 16,
  states: 32,
  /** The states in the next frontier. */
  queued: 33,
  ids: 34,
  arcs: 35,
  deferred: 48,
  /** Since the leader last took them. */
  steps: 49,
  ends: 50,
  epoch: 64,
  isOpen: 65,
  busy: 80,
  hasFailed: 81,
  /** Set when a label needs more than two bytes. */
  isLabelWide: 82,
} as const;

/** All that the kernel needs to know of the formats. It is passed in, since the kernel is compiled from its text. */
export const FORMAT = {
  CONTROL,
  JOB: { expand: 0, rehash: 1, measure: 2, quit: 3 },
  /** A node is its object's field, these flags, and its number as an output. */
  NODE: { size: 4, live: 1, started: 2, waits: 4, idle: 8, threw: 16 },
  /**
   * The columns of an edge, which its costs follow. Its process's field and its object's change by an exclusive or with
   * `own` and `object`, in the two words that `words` names. While a process in `calm` is live, that is all it does.
   */
  EDGE: { high: 0, low: 1, traits: 2, calm: 3, words: 4, own: 5, object: 6, target: 7, root: 8, head: 9 },
  /** An edge's traits are these flags, and its process and its object's field at these shifts. */
  TRAIT: { quiet: 1, changes: 2, commutes: 4, process: 3, field: 8 },
  /** The roots of the decision trees. The guard of node n is `others + 2n`, and a watched step has an odd one. */
  ROOT: { change: 0, end: 1, outcome: 2, blocked: 3, deadlock: 4, others: 6 },
  /** What a tree can test besides a field. The output of process p is `output - p`. */
  VIEW: { live: -1, started: -2, resting: -3, output: -4 },
  /** A state in a frontier is its fingerprint's two halves, its number, the traits of its last edge, and its fields. */
  STATE_HEAD: 4,
  /** The most responses of one step, and the most words of one state. */
  MOST_RESPONSES: 256,
  MOST_WORDS: 256,
  /** Successors are looked up so many at a time, so that their cache misses overlap. */
  BATCH: 96,
  /** Most probes end within so many integers of their home, which is often in the next cache line. */
  PROBED: 14,
  /** A thread takes so many states, and so many state numbers, at a time. */
  CHUNK: 128,
  ID_BLOCK: 512,
  MOST_ROUND: 1 << 16,
  /** Places past the end of the state table, so that a probe never wraps around. */
  PAD: 1 << 14,
} as const;

export interface Setup {
  readonly procs: number;
  readonly crashes: number;
  /** The number of totals. */
  readonly totals: number;
  readonly reduces: boolean;
  /** Whether it keeps the arcs as well as the states. Then it must not reduce. */
  readonly keepsGraph: boolean;
  /** The states for which the way from the start is kept. */
  readonly logged: number;
  readonly watchesChanges: boolean;
  readonly watchesEnds: boolean;
}

export interface Tables {
  readonly control: Int32Array;
  /** Open addressing on fingerprints: two halves and, if the graph is kept, the state's number. */
  readonly table: Int32Array;
  /** Two frontiers, one in each half. */
  readonly frontiers: Int32Array;
  /** A hash map from two keys to two values: the edges of a node for a value, and the branches of decision trees. */
  readonly memo: Int32Array;
  readonly nodes: Int32Array;
  readonly edges: Int32Array;
  /** For each field: its word, shift and mask, and a spare. */
  readonly layout: Int32Array;
  /** For each field, and for its initial value and all others: who changes it, and who was trusted not to. */
  readonly changers: Int32Array;
  readonly trusted: Int32Array;
  /** The places in the frontier that met something unknown; or, for a rehash, the bounds of its pieces. */
  readonly deferred: Int32Array;
  /** For each state: its parent, and the edge from there. */
  readonly log: Int32Array;
  /** For each state: its first arc and the one after its last; then masks of who is live, blocked and idle. */
  readonly firstArc: Int32Array;
  readonly endArc: Int32Array;
  readonly live: Int32Array;
  readonly blocked: Int32Array;
  readonly idle: Int32Array;
  /** For each arc: the state that it leads to, and its edge. */
  readonly targets: Int32Array;
  readonly via: Int32Array;
  /** For each place in `table`: the longest ways on from its state. */
  readonly labels: Int32Array;
}

/** This search does not suit flat tables, and is left to the depth-first one. */
export class Unfit extends Error {}

export const MOST_FIELDS = 1 << 14;
/** An array of 4 GiB or more reaches another thread with its length cut to 32 bits, and writes past that are dropped. */
const MOST_INTEGERS = 2 ** 30 - 2 ** 10;

/** What has been reserved since tables were last released. */
export const reserved = { bytes: 0 };

/** `states` is a generous guess of the most that will be needed. */
export function reserveTables(setup: Setup, states: number): Tables {
  const { keepsGraph, procs, totals, logged } = setup;
  const reserve = (length: number): Int32Array => {
    const bytes = 4 * Math.min(MOST_INTEGERS, Math.ceil(length));
    reserved.bytes += bytes;
    return new Int32Array(new SharedArrayBuffer(bytes));
  };
  const ids = states + 2 ** 20;
  const places = 2 * ids + FORMAT.PAD;
  const forGraph = (perState = 1): Int32Array => reserve(keepsGraph ? perState * ids : 1);
  try {
    return {
      control: reserve(96),
      table: reserve((keepsGraph ? 3 : 2) * places),
      frontiers: reserve(16 * ids + 2 ** 24),
      memo: reserve(2 ** 25),
      nodes: reserve(2 ** 24),
      edges: reserve(2 ** 25),
      layout: reserve(4 * MOST_FIELDS),
      changers: reserve(2 * MOST_FIELDS),
      trusted: reserve(2 * MOST_FIELDS),
      deferred: reserve(FORMAT.MOST_ROUND + 1),
      log: reserve(2 * Math.min(logged, ids)),
      firstArc: forGraph(),
      endArc: forGraph(),
      live: forGraph(),
      blocked: forGraph(),
      idle: forGraph(),
      targets: forGraph(2 * procs),
      via: forGraph(2 * procs),
      labels: reserve(keepsGraph ? 1 : (1 + totals) * places),
    };
  } catch (error) {
    // Some systems count reserved memory as used.
    if ((error as Error).name !== "RangeError") throw error;
    if (states <= 2 ** 20) throw new Unfit();
    return reserveTables(setup, states / 2);
  }
}
