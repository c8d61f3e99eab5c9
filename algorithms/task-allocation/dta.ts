// Dynamic task allocation: Methods 1 to 3 of an unfinished thesis, after Alistarh, Aspnes, Bender, Gelashvili and
// Gilbert (SODA 2014). Line numbers are the thesis's. The default has all of `Repairs`:
// five that the methods need, and an answer for a full tree, which the draft does not consider.
// Deviations: the capacity need not be a power of two, and a coin that can fall only one way is not flipped.
// Invariants of the default: counts only grow; a leaf's surplus is 0 or 1; an inner node holds a sum of past counts of
// its leaves. An operation takes effect when the root counts it or, if it returns ⊥ or "full", when it reads the root.
import { defineAlgorithm, lockFree, type Steps } from "../../harness/authoring.ts";
import { drains, linearizableBag, meanSteps, type Reply, uniqueness, validity } from "./claims/dta.ts";
import { expectedSteps } from "./claims/expected-steps.ts";
import { type Counts, leavesBelow, makeTree, ROOT } from "./parts/tree.ts";

interface Repairs {
  /** Mark-up continues to the root. */
  readonly climb: boolean;
  /** A descent that finds both weights zero starts again from the root. */
  readonly restart: boolean;
  /** DoTask neither tries nor counts at a leaf with no surplus. */
  readonly skipEmpty: boolean;
  /** InsertTask neither puts nor counts at an occupied leaf. */
  readonly skipOccupied: boolean;
  /** A child of v holds 2^(height(v) − 1) tasks, not 2^height(v). */
  readonly halve: boolean;
  /** InsertTask returns "full" when the root's surplus has reached the capacity. */
  readonly refuse: boolean;
}

function repairsOf(variant: string): Repairs {
  const unless = (...variants: string[]): boolean => variant !== "printed" && !variants.includes(variant);
  return {
    climb: unless("no-climb"),
    restart: unless("no-restart"),
    skipEmpty: unless("empty-leaf"),
    skipOccupied: unless("full-leaf", "double-capacity"),
    halve: unless("double-capacity"),
    refuse: unless("full-tree"),
  };
}

const surplus = ([x, y]: Counts): number => x - y;

const SOLO = { procs: 1, capacity: 4, workload: "insert" };
const OVERFULL = { procs: 1, capacity: 2, workload: "insert,insert,insert" };
/** More processes than leaves, so that they meet at one. */
const CROWD = { procs: 4, capacity: 2, workload: "insert,do,insert,do" };

const NO_CONSTANT = "the source bounds an expectation up to an unknown constant, so it is only measured";

export default defineAlgorithm({
  name: "dta",
  about: "a randomized bag of tasks on a tree of counters; lock-free, not wait-free",
  source: "a thesis on dynamic task allocation, Methods 1 to 3",
  params: {
    procs: { default: 3, sample: [2, 4] },
    capacity: { about: "leaves, each holding one task at a time", min: 1, max: 2 ** 20, default: 4, sample: [2, 8] },
    workload: {
      about: "each process's calls of InsertTask and DoTask",
      operations: ["insert", "do"],
      length: 6,
      default: "insert,insert,do/insert,do,insert/do,insert,do",
    },
    rounds: {
      about: "times that each process goes through its workload",
      min: 1,
      max: 10_000,
      default: 1,
      sample: [1, 1],
    },
    drainers: {
      about: "processes that then call DoTask until it returns nothing",
      max: (p) => p.procs,
      default: (p) => p.procs,
      sample: (p) => [0, p.procs],
    },
  },
  variants: {
    printed: {
      about: "errors in an unfinished draft: Methods 1 to 3 with no repair",
      violates: "linearizable",
      params: SOLO,
    },
    "no-climb": { about: "Mark-up updates one node and stops", violates: "linearizable", params: SOLO },
    "no-restart": { about: "a descent stays at a node whose weights are both zero", violates: "lock-free" },
    "empty-leaf": {
      about: "DoTask tries and counts at a leaf with no surplus",
      violates: "linearizable",
      params: CROWD,
    },
    "full-leaf": { about: "InsertTask puts and counts at an occupied leaf", violates: "linearizable", params: CROWD },
    "double-capacity": {
      about: "leaves out two repairs: as full-leaf, and a child of v holds 2^height(v) tasks",
      violates: "linearizable",
      params: CROWD,
    },
    "full-tree": {
      about: "planted: InsertTask keeps trying while the tree is full",
      violates: "lock-free",
      params: OVERFULL,
    },
    "reused-slot": {
      about: "planted: PutTask succeeds at a slot whose task was performed",
      violates: "drains",
      params: CROWD,
    },
    "printed-validity": {
      about: "planted: claims of overlapping calls that InsertTask returns before its task is returned",
      violates: "validity",
    },
    unmarked: { about: "planted: TryTask does not mark its task as performed", violates: "uniqueness", params: CROWD },
  },
  memory: (shared, { variant }) => makeTree(shared, variant),

  *process({ node, task }, me) {
    const { procs, capacity, workload, rounds, drainers, variant } = me.params;
    const repairs = repairsOf(variant);
    const calls = workload[me.id];
    const room = (child: number): number => leavesBelow(child, capacity) * (repairs.halve ? 1 : 2);

    /** Method 3. */
    function* markUp(from: number): Steps {
      for (let v = from; v >= ROOT; v = repairs.climb ? v >> 1 : 0) {
        for (let i = 0; i < 2; i++) {
          const [x, y] = yield* node.at(v).read();
          const [xL, yL] = yield* node.at(2 * v).read();
          const [xR, yR] = yield* node.at(2 * v + 1).read();
          yield* node.at(v).compareAndSwap([x, y], [Math.max(x, xL + xR), Math.max(y, yL + yR)]);
        }
      }
    }

    /** Lines 7 to 20 and 35 to 48: the leaf that it reaches, or an inner node whose weights are both zero. */
    function* descend(weight: (tasks: number, room: number) => number): Steps<number> {
      const weigh = (child: number, counts: Counts): number =>
        weight(Math.min(surplus(counts), room(child)), room(child));
      let v = ROOT;
      while (v < capacity) {
        const sL = weigh(2 * v, yield* node.at(2 * v).read());
        const sR = weigh(2 * v + 1, yield* node.at(2 * v + 1).read());
        if (sL + sR === 0) {
          if (repairs.restart) return v;
          yield* markUp(v);
          continue;
        }
        // Without `skipEmpty` a surplus can be negative, and then this may fall outside [0, 1].
        const left = sL / (sL + sR);
        const side = left >= 1 ? 0 : left <= 0 ? 1 : yield* me.coin([Math.abs(sL), Math.abs(sR)]);
        v = 2 * v + side;
      }
      return v;
    }

    /** What DoTask does at a leaf: the task that it has performed, if any. */
    function* take(v: number): Steps<number | null> {
      const [x, y] = yield* node.at(v).read();
      if (x <= y && repairs.skipEmpty) return null;
      const slot = task.at(v).at(y + 1);
      const done = yield* slot.tryTask();
      yield* node.at(v).compareAndSwap([x, y], [x, y + 1]);
      return done;
    }

    /** What InsertTask does at a leaf: whether it has put its task. */
    function* put(v: number, id: number): Steps<boolean> {
      const [x, y] = yield* node.at(v).read();
      if (x > y && repairs.skipOccupied) return false;
      const slot = task.at(v).at(x + 1);
      const isPut = yield* slot.putTask(id);
      yield* node.at(v).compareAndSwap([x, y], [x + 1, y]);
      return isPut;
    }

    /** Method 1. */
    function* doTask(): Steps<Reply> {
      for (;;) {
        if (surplus(yield* node.at(ROOT).read()) <= 0) return null;
        const v = yield* descend((tasks) => tasks);
        const done = v < capacity ? null : yield* take(v);
        yield* markUp(v < capacity ? v : v >> 1);
        if (done !== null) return done;
      }
    }

    /** Method 2. */
    function* insertTask(id: number): Steps<Reply> {
      for (;;) {
        if (repairs.refuse && surplus(yield* node.at(ROOT).read()) >= capacity) return "full";
        const v = yield* descend((tasks, room) => room - tasks);
        const isPut = v >= capacity && (yield* put(v, id));
        yield* markUp(v < capacity ? v : v >> 1);
        if (isPut) return "success";
      }
    }

    for (let turn = 0; turn < rounds * calls.length; turn++) {
      const id = turn * procs + me.id + 1;
      if (calls[turn % calls.length] === "insert") yield* me.operation(["InsertTask", id], insertTask(id));
      else yield* me.operation(["DoTask"], doTask());
    }
    if (me.id < drainers) while ((yield* me.operation(["DoTask"], doTask())) !== null);
  },

  claims: [
    validity(),
    uniqueness(),
    linearizableBag(),
    drains(),
    lockFree({ source: "implicit in section 2.4.2", almostSurely: true }),
    meanSteps(),
    expectedSteps("do"),
    expectedSteps("insert"),
  ],
  // An attempt takes at most 11 steps a level, and each process's operation can spoil an attempt of every other's.
  maxSteps: (p) =>
    5000 + 50 * p.procs * (p.rounds * p.workload.flat().length + p.procs) * Math.ceil(Math.log2(2 * p.capacity)),
  exhaustive: { procs: 2, capacity: 2, workload: "insert,do/insert,do", drainers: 1 },
  scoreboard: {
    explore: [{ procs: 2, capacity: 4, workload: "insert/do", drainers: 1 }],
    weak: { "steps-per-operation": NO_CONSTANT, "do-steps": NO_CONSTANT, "insert-steps": NO_CONSTANT },
  },
});
