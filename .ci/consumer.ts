// .ci/package compiles and runs this beside the installed package. Each expected error shows that a type is not `any`.
import { assertPass, atEnd, defineAdversary, defineAlgorithm, explore, runSchedule } from "schedfuzz";

const algorithm = defineAlgorithm({
  name: "typed",
  params: { mode: { choices: ["a", "b"], default: "a" } },
  memory: (shared) => ({ count: shared.register(0) }),
  *process({ count }, me) {
    // @ts-expect-error: a response has the type of the register
    const seen: string = yield* count.read();
    // @ts-expect-error: and so has an argument
    yield* count.write(seen);
    // @ts-expect-error: a choice is one of its choices
    if (me.params.mode === "c") return -1;
    return me.id;
  },
  // @ts-expect-error: a claim knows the memory
  claims: [atEnd("typed", ({ memory }) => memory.other === undefined)],
});

// @ts-expect-error: a run knows the output
export const output: string | undefined = runSchedule(algorithm, { schedule: "p0*2 p1*2" }).outputs[0];

// Functions among the parameters are typed from their context, which must not cost the others their types.
export const mixed = defineAlgorithm({
  name: "mixed",
  params: {
    rounds: { default: (earlier) => earlier.procs, max: (earlier) => 2 * earlier.procs },
    mode: { choices: ["a", "b"], default: "a" },
    ops: { operations: ["push", "pop"], length: 2, default: "push/pop" },
  },
  variants: { racy: { about: "it is racy", violates: "no-throw" } },
  memory: (shared, { mode }) => ({ mode: shared.register<"a" | "b">(mode) }),
  *process({ mode }, { id, params }) {
    yield* mode.write(params.mode);
    const typed: [number, "a" | "b", "push" | "pop", "racy" | "default"] = [
      params.rounds,
      params.mode,
      params.ops[id][0],
      params.variant,
    ];
    // @ts-expect-error: an operation is one of the workload's
    if (params.ops[id][0] === "peek") return undefined;
    // @ts-expect-error: only declared parameters exist
    return params.other ?? typed;
  },
  claims: [],
});

export const misdeclared = () =>
  defineAlgorithm({
    name: "misdeclared",
    // @ts-expect-error: a parameter has a default
    params: { rounds: { min: 1 } },
    memory: () => ({}),
    *process() {},
    claims: [],
  });

export const adversary = defineAdversary({
  name: "typed",
  options: { burst: { default: (earlier) => earlier.procs } },
  start(run, { options }) {
    // @ts-expect-error: only declared options exist
    const { other } = options;
    return { next: () => run.enabled[other ?? options.burst % run.enabled.length] };
  },
});

explore(algorithm).then(assertPass);
