// POS for many processes, with the same distribution of schedules. A race draws the priorities of all operations on an
// object again, but only the highest matters. So such operations share a pool, of which only the top is drawn: the
// highest of k priorities below m is m times the k-th root of a uniform number, and belongs to any of them alike.
import { Heap } from "heap-js";
import type { Operation, Random, RunView, SharedObject, Strategy } from "../harness/authoring.ts";
import { writes } from "./moves.ts";

/** The pending reads of one object, or its pending writes. */
class Pool {
  /** Those whose priorities are known only to be at most `top`, which is that of the last. */
  readonly undrawn: number[] = [];
  top = 1;
  /** Those that have come since the last race, each with a priority of its own. Some may have gone again. */
  readonly late: Ticket[] = [];
  ticket: Ticket | undefined;
}

/** An entry in the queue: for one process, or else for the top of a pool. */
interface Ticket {
  readonly pool: Pool;
  readonly process: number | undefined;
  readonly priority: number;
  isValid: boolean;
}

export function pooled(run: RunView, random: Random): Strategy {
  const pools = new Map<SharedObject, readonly [reads: Pool, writes: Pool]>();
  const queue = new Heap<Ticket>((a, b) => b.priority - a.priority);
  /** Those that came to the top while they could not step. */
  const passedOver: Ticket[] = [];

  function poolsOf({ object }: Operation): readonly [Pool, Pool] {
    if (!pools.has(object)) pools.set(object, [new Pool(), new Pool()]);
    return pools.get(object) as readonly [Pool, Pool];
  }

  function enter(process: number, pool: Pool, priority: number): void {
    const ticket = { pool, process, priority, isValid: true };
    while (pool.late.at(-1)?.isValid === false) pool.late.pop();
    pool.late.push(ticket);
    queue.add(ticket);
  }

  function arrive(process: number): void {
    const pending = run.pending(process);
    if (pending) enter(process, poolsOf(pending)[Number(writes(pending))], random.fraction());
  }

  function drawTop(pool: Pool, below: number): void {
    const { undrawn } = pool;
    if (pool.ticket) pool.ticket.isValid = false;
    if (undrawn.length === 0) return;
    const chosen = random.int(undrawn.length);
    [undrawn[chosen], undrawn[undrawn.length - 1]] = [undrawn[undrawn.length - 1], undrawn[chosen]];
    pool.top = below * random.fraction() ** (1 / undrawn.length);
    pool.ticket = { pool, process: undefined, priority: pool.top, isValid: true };
    queue.add(pool.ticket);
  }

  function race(pool: Pool): void {
    for (let ticket = pool.late.pop(); ticket; ticket = pool.late.pop()) {
      if (ticket.isValid) pool.undrawn.push(ticket.process as number);
      ticket.isValid = false;
    }
    drawTop(pool, 1);
  }

  for (let p = 0; p < run.params.procs; p++) arrive(p);
  return {
    next() {
      // Tickets that are no longer valid stay until they come to the top, or there are too many.
      if (queue.length > 4 * run.params.procs) queue.init(queue.toArray().filter(({ isValid }) => isValid));
      for (const ticket of passedOver) if (ticket.isValid) queue.add(ticket);
      passedOver.length = 0;
      for (;;) {
        const ticket = queue.pop() as Ticket;
        if (!ticket.isValid) continue;
        const { pool } = ticket;
        const process = ticket.process ?? (pool.undrawn.pop() as number);
        const isEnabled = run.isEnabled(process);
        if (ticket.process === undefined) {
          if (!isEnabled && run.pending(process)) enter(process, pool, pool.top);
          drawTop(pool, pool.top);
        } else if (!isEnabled && run.pending(process)) passedOver.push(ticket);
        else ticket.isValid = false;
        if (isEnabled) return process;
      }
    },
    observe({ process, operation }) {
      const [reads, writers] = poolsOf(operation);
      arrive(process);
      race(writers);
      if (writes(operation)) race(reads);
    },
  };
}
