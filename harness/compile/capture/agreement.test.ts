// Capturing must change nothing but the number of states.
import { expect, test } from "vitest";
import { SCALE, tries } from "../../effort.testing.ts";
import { atEnd, bound, defineAlgorithm, explore, invariant, total } from "../../index.ts";
import { programText } from "./programs.testing.ts";

const algorithmOf = (process) =>
  defineAlgorithm({
    name: "program",
    memory: (shared) => ({ cells: shared.registers(0) }),
    process,
    claims: [
      invariant("never", ({ memory }) => memory.cells.at(0).value + memory.cells.at(1).value !== 3),
      atEnd("differ", ({ outputs }) => outputs[0] !== outputs[1]),
      bound("sum", { value: ({ outputs }) => String(outputs).replace(/\D/g, "") % 97, atMost: () => 100 }),
      total("steps"),
    ],
  });

const summary = ({ outputs, outcomes, claims, longestRun }) => ({
  outputs,
  outcomes,
  longestRun,
  claims: claims.map(({ id, verdict, worst }) => [id, verdict, worst]),
});

test.each([
  ["one long process", 1, { fuel: 6, steps: 6 }, 100],
  ["two processes", 2, { fuel: 3, steps: 2 }, 20],
  ["a process with state that cannot be captured", 1, { opaque: true }, 40],
])(
  "captured states and histories give the same verdicts, outcomes and worst values for %s",
  async (_, procs, size, count) => {
    const seen = { compared: 0, fewer: 0, all: 0, some: 0, none: 0 };
    const texts = Array.from({ length: tries(count, count / 4) }, (_, seed) => programText(procs * 1e6 + seed, size));
    // Capturing lists all scripts whenever it meets a new one, so all are made first.
    for (const [text, process] of texts.map((text) => [text, new Function(text)()])) {
      const options = { params: { procs, crashes: 0 }, maxStates: 5000, shrinkSeconds: 0.0001 };
      const plain = await explore(algorithmOf(process), { ...options, capture: false }).catch((error) => {
        // A program may throw before its first step.
        if (!/before its first step/.test(error.message)) throw error;
      });
      if (!plain?.complete) continue;
      const captured = await explore(algorithmOf(process), options);
      expect(summary(captured), text).toEqual(summary(plain));
      // Falling back would hide a fault, since histories always give the right answer.
      expect(size.opaque ? ["all", "some"] : ["all"], text).toContain(captured.captured);
      seen[captured.captured]++;
      seen.compared++;
      seen.fewer += Number(captured.states < plain.states);
    }
    expect(seen.compared).toBeGreaterThan(0.5 * texts.length);
    expect(seen.fewer).toBeGreaterThan(0.4 * seen.compared);
    expect(seen.some > 0.2 * seen.compared).toBe(size.opaque === true);
  },
  120_000 * SCALE,
);
