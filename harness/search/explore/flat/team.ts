// The threads of a flat search. They work in rounds, and between two rounds only the leader touches the tables.
import { Worker } from "node:worker_threads";
import { type Kernel, makeKernel, serve } from "./kernel.ts";
import { makeMeasurer } from "./measurer.ts";
import { makeStepper } from "./stepper.ts";
import { FORMAT, type Setup, type Tables, Unfit } from "./tables.ts";

const { CONTROL, JOB } = FORMAT;
const KERNEL = `((stepper) =>
  (${makeKernel})(stepper, (${makeMeasurer})(stepper, tables, setup, format, thread), tables, setup, format)
)((${makeStepper})(tables, setup, format))`;
/** A thread that has not got the whole of every table would lose states, so it takes no part. */
const THREAD = `const { tables, lengths, setup, format, thread } = require("node:worker_threads").workerData;
if (Object.values(tables).every(({ length }, i) => length === lengths[i])) (${serve})(${KERNEL}, tables, format);`;
/** A round takes milliseconds. A thread that is busy for this many waits of a second has died. */
const MOST_WAITS = 60;

let compiled = 0;

export class Team {
  readonly kernel: Kernel;
  private readonly threads: Worker[] = [];

  constructor(
    private readonly tables: Tables,
    private readonly setup: Setup,
  ) {
    // V8 treats the tables as constants only in code that has a single closure, so each search has a text of its own.
    const make = new Function(
      "tables",
      "setup",
      "format",
      "thread",
      `"use strict"; return ${KERNEL}; // ${compiled++}`,
    );
    this.kernel = make(tables, setup, FORMAT, 0);
  }

  get size(): number {
    return 1 + this.threads.length;
  }

  /** Nobody waits for a thread to start. One that cannot is simply never there. */
  grow(size: number): void {
    const lengths = Object.values(this.tables).map(({ length }) => length);
    const workerData = { tables: this.tables, lengths, setup: this.setup, format: FORMAT };
    try {
      while (this.size < size) {
        const thread = new Worker(THREAD, {
          eval: true,
          workerData: { ...workerData, thread: this.size },
          execArgv: [],
          env: {},
          resourceLimits: { maxYoungGenerationSizeMb: 2 },
        });
        thread.on("error", () => undefined).unref();
        this.threads.push(thread);
      }
    } catch {}
  }

  /** Does the items from `from` up to `end`, with the others if `isShared`, and gives the first that nobody claimed. */
  round(job: number, from: number, end: number, isShared: boolean): number {
    const { control } = this.tables;
    const isThreaded = isShared && this.size > 1;
    control[CONTROL.job] = job;
    control[CONTROL.cursor] = from;
    control[CONTROL.end] = end;
    control[CONTROL.isThreaded] = Number(isThreaded);
    if (isThreaded) this.signal(1);
    this.kernel.work();
    if (isThreaded) this.waitForOthers();
    control[CONTROL.isThreaded] = 0;
    return Math.min(end, control[CONTROL.cursor]);
  }

  close(): void {
    this.tables.control[CONTROL.job] = JOB.quit;
    this.signal(0);
    for (const thread of this.threads.splice(0)) void thread.terminate();
  }

  private signal(isOpen: number): void {
    const { control } = this.tables;
    Atomics.store(control, CONTROL.isOpen, isOpen);
    Atomics.add(control, CONTROL.epoch, 1);
    Atomics.notify(control, CONTROL.epoch);
  }

  private waitForOthers(): void {
    const { control } = this.tables;
    Atomics.store(control, CONTROL.isOpen, 0);
    for (let spins = 0, waits = 0, busy = 1; busy > 0; spins++) {
      busy = Atomics.load(control, CONTROL.busy);
      if (
        busy > 0 &&
        spins > 20_000 &&
        Atomics.wait(control, CONTROL.busy, busy, 1000) === "timed-out" &&
        ++waits > MOST_WAITS
      )
        throw new Unfit();
    }
    if (control[CONTROL.hasFailed] !== 0) throw new Unfit();
  }
}
