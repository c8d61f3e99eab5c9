// The claims of `dta`. The oracles see calls, returns and the responses of PutTask and TryTask, and never the counts.
import {
  type BaseParams,
  type Claim,
  linearizable,
  monitor,
  type ProcessEvent,
  type Spec,
} from "../../../harness/authoring.ts";
import type { Tree } from "../parts/tree.ts";

/** The input of an operation. Tasks are numbered from 1, and no two calls insert the same one. */
export type Call = readonly ["InsertTask", task: number] | readonly ["DoTask"];
/** InsertTask returns a word; DoTask returns a task, or null for ⊥. */
export type Reply = "success" | "full" | number | null;

type Params = BaseParams & { readonly capacity: number; readonly drainers: number };
type DtaClaim<P extends Params> = Claim<Tree, P, void>;

/** The task that this event begins to insert, if it does. */
const taskCalled = ({ name, value }: ProcessEvent): number | undefined =>
  name === "call" ? (value as Call)[1] : undefined;

const taskReturned = ({ name, value }: ProcessEvent): number | undefined =>
  name === "return" && typeof value === "number" ? value : undefined;

/**
 * The text's validity is sequential. Where calls overlap, it asks only for the PutTask; `printed-validity` wrongly wants
 * the InsertTask to have returned.
 */
export function validity<P extends Params>(): DtaClaim<P> {
  return monitor("validity", {
    source: "section 2.4.2",
    says: "DoTask returns only a task that an InsertTask has put",
    ghost: (ghost) => ({ inserting: ghost.table(0), put: ghost.table(false) }),
    on: ["update"],
    onStep({ process, operation, response }, { ghost: { inserting, put } }) {
      if (operation.name === "putTask" && response === true) put.set(inserting.get(process), true);
    },
    onEvent(event, judge) {
      const { inserting, put } = judge.ghost;
      const called = taskCalled(event);
      if (called !== undefined) inserting.set(event.process, called);
      if (event.name === "return") inserting.set(event.process, 0);
      const task = taskReturned(event);
      if (task === undefined) return;
      const returns = `the DoTask of p${event.process} returns task ${task}`;
      if (!put.get(task)) judge.fail(`${returns}, which no InsertTask has put`);
      if (judge.params.variant !== "printed-validity") return;
      for (let p = 0; p < judge.params.procs; p++)
        if (inserting.get(p) === task) judge.fail(`${returns} before the InsertTask of p${p} has returned`);
    },
  });
}

export function uniqueness<P extends Params>(): DtaClaim<P> {
  return monitor("uniqueness", {
    source: "section 2.4.2",
    says: "no two DoTask calls return the same task",
    ghost: (ghost) => ghost.table(false),
    onEvent(event, judge) {
      const task = taskReturned(event);
      if (task === undefined) return;
      if (judge.ghost.get(task))
        judge.fail(`the DoTask of p${event.process} returns task ${task}, which was already returned`);
      judge.ghost.set(task, true);
    },
  });
}

/**
 * A bag, as an ascending list. With a capacity, InsertTask returns "full" exactly when the bag holds so many. Without
 * one it is the text's bag, to which a refused InsertTask is nothing.
 */
export function bag(capacity?: number): Spec<readonly number[], Call, Reply> {
  return {
    initial: [],
    apply(tasks, [, task], reply) {
      if (task !== undefined) {
        const isFull = tasks.length === capacity;
        if (reply === "full") return isFull || capacity === undefined ? [tasks] : [];
        if (isFull) return reply === undefined ? [tasks] : [];
        return [[...tasks, task].sort((a, b) => a - b)];
      }
      if (tasks.length === 0) return reply === null || reply === undefined ? [tasks] : [];
      const taken = reply === undefined ? tasks : tasks.filter((one) => one === reply);
      return taken.map((one) => tasks.filter((other) => other !== one));
    },
  };
}

/** The capacity is our addition, so no variant is judged by it: each has to fail by the text's own specification. */
export function linearizableBag<P extends Params>(): DtaClaim<P> {
  return linearizable({
    source: "section 4.1",
    says: "a linearizable bag: DoTask returns any task, or nothing only when there is none",
    spec: (p) => bag(p.variant === "default" ? p.capacity : undefined),
  });
}

/**
 * A run is `settled` from when a DoTask returns ⊥ until memory next changes. That answer rests on one read of the
 * root, so after a run that ends settled every further DoTask returns ⊥ too, and a task that is left stays for ever.
 */
export function drains<P extends Params>(): DtaClaim<P> {
  return monitor("drains", {
    source: "section 2.4.2",
    says: "every inserted task is performed if DoTask keeps being called",
    when: (p) => p.drainers > 0,
    ghost: (ghost) => ({
      inserting: ghost.table(0),
      inserted: ghost.table(false),
      performed: ghost.table(false),
      highest: ghost.cell(0),
      settled: ghost.cell(false),
    }),
    on: ["update"],
    onStep({ operation, response }, { ghost: { performed, settled } }) {
      if (response === false || response === null) return;
      settled.value = false;
      if (operation.name === "tryTask") performed.set(response as number, true);
    },
    onEvent(event, { ghost: { inserting, inserted, highest, settled } }) {
      const task = taskCalled(event);
      if (task !== undefined) {
        inserting.set(event.process, task);
        highest.value = Math.max(highest.value, task);
      }
      if (event.name !== "return") return;
      if (event.value === "success") inserted.set(inserting.get(event.process), true);
      if (event.value === null) settled.value = true;
    },
    onEnd(judge) {
      const { inserted, performed, highest, settled } = judge.ghost;
      for (let task = 1; settled.value && task <= highest.value; task++)
        if (inserted.get(task) && !performed.get(task))
          judge.fail(`task ${task} was inserted and is never performed: from now on every DoTask returns nothing`);
    },
  });
}

/** The bound in Alistarh et al. is on an expectation, which no single run can refute. So this only measures. */
export function meanSteps<P extends Params>(): DtaClaim<P> {
  return monitor("steps-per-operation", {
    source: "Alistarh et al., SODA 2014",
    says: "the steps of a run divided by its operations; expected within O(log³ capacity) times the optimum",
    curve: { label: "log³ capacity", at: (p) => Math.max(1, Math.log2(p.capacity)) ** 3 },
    sampledOnly: true,
    direction: "at-most",
    ghost: (ghost) => ({ steps: ghost.cell(0), operations: ghost.cell(0) }),
    onStep(_, { ghost: { steps } }) {
      steps.value++;
    },
    onEvent({ name }, { ghost: { operations } }) {
      if (name === "call") operations.value++;
    },
    onEnd(judge) {
      const { steps, operations } = judge.ghost;
      judge.measure(operations.value && Math.round(steps.value / operations.value), Infinity, "steps per operation");
    },
  });
}
