// The shared coin of Aspnes and Herlihy (1990): processes push a counter up and down at random, and each takes the side
// of the barrier that it sees passed. An adversary can bias it, but only so far. See docs/guide/randomized.md.
import { defineAlgorithm, expectedTotal, probability } from "schedfuzz";

export default defineAlgorithm({
  name: "shared-coin",
  params: { procs: { min: 2, default: 2 }, k: { min: 2, default: 2 }, crashes: { default: 0 } },
  variants: { "as-if-fair": { about: "claims that the adversary can hardly bias the coin", violates: "all-ones" } },
  memory: (shared) => ({
    counter: shared.object(0, {
      add: (sum, by: number) => ({ state: sum + by, response: null }),
      get: (sum) => ({ state: sum, response: sum }),
    }),
  }),
  *process({ counter }, me) {
    const barrier = me.params.k * me.params.procs;
    for (;;) {
      yield* counter.add((yield* me.coin()) === 1 ? 1 : -1);
      const sum = yield* counter.get();
      if (Math.abs(sum) >= barrier) return sum > 0 ? 1 : 0;
    }
  },
  claims: [
    probability("all-ones", {
      of: ({ outputs }) => outputs.every((side) => side === 1),
      atLeast: ({ params: { k, variant } }) => (variant === "as-if-fair" ? 0.42 : (k - 1) / (2 * k)),
    }),
    probability("disagree", { of: ({ outputs }) => new Set(outputs).size > 1, atMost: ({ params }) => 1 / params.k }),
    expectedTotal("most-steps", { cost: () => 1, atMost: ({ params: { k, procs } }) => 3 * ((k + 1) * procs) ** 2 }),
    expectedTotal("fewest-steps", { cost: () => 1, atLeast: ({ params: { k, procs } }) => 3 * (k * procs) ** 2 }),
  ],
});
