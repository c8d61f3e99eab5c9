import fc from "fast-check";
import { expect, test } from "vitest";
import {
  type Algorithm,
  checkLinearizable,
  defineAlgorithm,
  explore,
  type HistoryOperation,
  linearizable,
  type Register,
  type Steps,
} from "../../index.ts";
import { register } from "./linearizable.testing.ts";

/** An attempt at a register from two cells: a write sets each of `cells`, and a read returns the last of them. */
interface Access {
  readonly input: number | "read";
  readonly cells: readonly number[];
}
type Program = readonly (readonly Access[])[];
type History = readonly HistoryOperation<Access["input"], number>[];

const accesses = fc.record({
  input: fc.constantFrom<Access["input"]>("read", "read", 1, 2),
  cells: fc.constantFrom([0], [0], [0, 1], [1, 0], [0, 0]),
});
const programs = fc
  .array(fc.array(accesses, { minLength: 1, maxLength: 2 }), { minLength: 2, maxLength: 3 })
  .filter((program) => program.flat().length <= 4);

function* perform({ input, cells }: Access, memory: readonly Register<number>[]): Steps<number> {
  let seen = 0;
  for (const cell of cells) {
    if (input === "read") seen = yield* memory[cell].read();
    else yield* memory[cell].write(input);
  }
  return seen;
}

/** The checkpoints forget every output, so only the oracle's own memory keeps the histories apart. */
const algorithmOf = (program: Program): Algorithm =>
  defineAlgorithm({
    name: "two-cells",
    memory: (shared) => ({ a: shared.register(0), b: shared.register(0) }),
    *process({ a, b }, me) {
      for (const [done, access] of program[me.id].entries()) {
        me.checkpoint(() => done);
        yield* me.operation(access.input, perform(access, [a, b]));
      }
    },
    claims: [linearizable({ spec: () => register })],
  });

/** The fewest steps to a history that is not linearizable, by a plain enumeration that uses none of the engine. */
function shortestViolation(program: Program): number {
  const stepsOf = program.map((own) =>
    own.flatMap(({ input, cells }) =>
      cells.map((cell, i) => ({ input, cell, isFirst: i === 0, isLast: i === cells.length - 1 })),
    ),
  );
  function search(taken: readonly number[], memory: readonly number[], history: History, time: number): number {
    const lengths = stepsOf.map((steps, process) => {
      if (taken[process] === steps.length) return Infinity;
      const { input, cell, isFirst, isLast } = steps[taken[process]];
      let next = isFirst ? [...history, { process, call: time, return: null, input }] : history;
      if (isLast) {
        const end = { return: time, output: memory[cell] };
        next = next.map((op) => (op.process === process && op.return === null ? { ...op, ...end } : op));
        if (checkLinearizable(register, next).verdict !== "linearizable") return time;
      }
      const written = memory.map((value, at) => (at === cell && input !== "read" ? input : value));
      const advanced = taken.map((count, p) => (p === process ? count + 1 : count));
      return search(advanced, written, next, time + 1);
    });
    return Math.min(...lengths);
  }
  return search([0, 0, 0], [0, 0], [], 1);
}

test("explore, reduced or not, agrees with checkLinearizable on every schedule of random programs", async () => {
  const seen = { pass: 0, violated: 0, inconclusive: 0 };
  const agrees = fc.asyncProperty(programs, fc.boolean(), async (program, reduce) => {
    const params = { procs: program.length };
    const { verdict, findings } = await explore(algorithmOf(program), { params, reduce });
    const shortest = shortestViolation(program);
    seen[verdict]++;
    expect(verdict).toBe(shortest === Infinity ? "pass" : "violated");
    expect(findings[0]?.steps ?? Infinity).toBe(shortest);
  });
  await fc.assert(agrees, { seed: 1, numRuns: 60 });
  expect(Math.min(seen.pass, seen.violated)).toBeGreaterThanOrEqual(10);
});
