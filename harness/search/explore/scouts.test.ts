// Spaces that no search could finish, with a bug that depth-first order alone would not reach within the budget.
import { expect, test } from "vitest";
import { defineAlgorithm, explore } from "../../index.ts";

const crowd = (procs, process) =>
  defineAlgorithm({
    name: "crowd",
    params: { procs: { default: procs }, crashes: { default: 0 } },
    memory: (shared) => ({ noise: shared.register(0), x: shared.register(0) }),
    process,
    claims: [],
  });

function* stir(noise, id, rounds) {
  for (let i = 0; i < rounds; i++) yield* noise.write(((yield* noise.read()) * 3 + id) % 17);
}

test.each([
  [
    "two steps, by the last two of 24 processes",
    crowd(24, function* ({ noise, x }, { id }) {
      if (id === 23) yield* x.write(1);
      if (id === 22 && (yield* x.read()) === 1) throw new Error("early");
      yield* stir(noise, id, 4);
    }),
  ],
  [
    "one preemption, a hundred steps into a run",
    crowd(4, function* ({ noise, x }, { id }) {
      yield* stir(noise, id, 25);
      if (id === 0) {
        yield* x.write(1);
        if ((yield* x.read()) === 3) throw new Error("between");
        yield* x.write(0);
      }
      if (id === 1 && (yield* x.read()) === 1) yield* x.write(3);
      yield* stir(noise, id, 25);
    }),
  ],
])("a bug of %s is found early", async (_, algorithm) => {
  const { findings } = await explore(algorithm, { maxStates: 60_000, shrinkSeconds: 0.01 });
  expect(findings).toMatchObject([{ claim: "no-throw" }]);
});
