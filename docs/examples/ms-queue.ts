// The queue of Michael and Scott (1996), with nodes from a heap. If nobody swings a lagging tail, one stalled enqueuer
// makes the others retry for ever.
//   fuzz explore --algo ./ms-queue.ts --variant no-help
import {
  type CompareAndSwap,
  defineAlgorithm,
  linearizable,
  lockFree,
  type Shared,
  type Spec,
  type Steps,
} from "schedfuzz";

interface Node {
  readonly item: number;
  readonly next: CompareAndSwap<Node | null>;
}

function memoryOf(shared: Shared) {
  const nodes = shared.heap((item: number): Node => ({ item, next: shared.compareAndSwap<Node | null>(null) }));
  const dummy = nodes.allocate(0);
  return { nodes, head: shared.compareAndSwap(dummy), tail: shared.compareAndSwap(dummy) };
}
type Memory = ReturnType<typeof memoryOf>;

function* enqueue({ tail, nodes }: Memory, helps: boolean, item: number): Steps {
  const node = nodes.allocate(item);
  for (;;) {
    const last = yield* tail.read();
    const next = yield* last.next.read();
    if (last !== (yield* tail.read())) continue;
    if (next !== null) {
      if (helps) yield* tail.compareAndSwap(last, next);
    } else if (yield* last.next.compareAndSwap(null, node)) {
      yield* tail.compareAndSwap(last, node);
      return;
    }
  }
}

function* dequeue({ head, tail }: Memory, helps: boolean): Steps<number | null> {
  for (;;) {
    const first = yield* head.read();
    const last = yield* tail.read();
    const next = yield* first.next.read();
    if (first !== (yield* head.read())) continue;
    if (next === null) return null;
    if (first === last) {
      if (helps) yield* tail.compareAndSwap(last, next);
    } else if (yield* head.compareAndSwap(first, next)) return next.item;
  }
}

const queue: Spec<readonly number[], "deq" | { enq: number }, number | null | undefined> = {
  initial: [],
  apply(items, input, output, pending) {
    if (input !== "deq") return [[...items, input.enq]];
    return pending || output === (items[0] ?? null) ? [items.slice(1)] : [];
  },
};

export default defineAlgorithm({
  name: "ms-queue",
  params: {
    procs: { min: 2, default: 2 },
    workload: { operations: ["enq", "deq"], length: 3, default: "enq,deq/enq,deq" },
  },
  variants: {
    "no-help": { about: "leaves a lagging tail to the process that linked the node", violates: "lock-free" },
  },
  memory: memoryOf,
  *process(memory, me) {
    const { procs, workload, variant } = me.params;
    const helps = variant !== "no-help";
    for (const [i, name] of workload[me.id].entries()) {
      const item = 1 + i * procs + me.id;
      if (name === "enq") yield* me.operation({ enq: item }, enqueue(memory, helps, item));
      else yield* me.operation("deq", dequeue(memory, helps));
    }
  },
  claims: [linearizable({ spec: () => queue }), lockFree()],
});
