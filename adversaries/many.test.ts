// Among many processes, the general adversaries take short cuts. They must still make the same choices.
import { expect, test } from "vitest";
import { campaign, defineAlgorithm, monitor } from "../harness/index.ts";
import { randomFor } from "../harness/model/basics/random.ts";
import { Instance } from "../harness/run/instance.ts";
import { advance } from "../harness/run/play.ts";
import { Run } from "../harness/run/run.ts";
import { Ring } from "./moves.ts";
import pos from "./pos.ts";
import { pooled } from "./pos-pools.ts";

test("a ring finds what going round it would", () => {
  const random = randomFor(1);
  const left = new Set();
  const ring = new Ring(50, (place) => left.has(place));
  for (let i = 0; i < 400; i++) {
    if (random.chance(0.3)) left.add(random.int(50));
    const [start, residue] = [random.int(50), random.int(3)];
    const round = Array.from({ length: 50 }, (_, k) => (start + k) % 50);
    expect(ring.find(start, (place) => place % 3 === residue)).toBe(
      round.find((place) => !left.has(place) && place % 3 === residue) ?? -1,
    );
  }
});

const mixed = defineAlgorithm({
  name: "mixed",
  params: { procs: { default: 4 }, crashes: { default: 0 } },
  memory: (shared) => ({ x: shared.register(0), y: shared.register(0) }),
  *process({ x, y }, { id }) {
    if (id === 3) for (let i = 0; i < 3; i++) yield* y.read();
    const seen = yield* x.read();
    if (id % 4 < 2) yield* x.write(seen + 1);
    if (id > 3) yield* x.until((value) => value > 0);
    return seen;
  },
  claims: [monitor("any", { onEnd: () => undefined })],
});

test("pos ends in each outcome as often with pools as without", () => {
  const RUNS = 20_000;
  const instance = new Instance(mixed);
  const shares = (start) => {
    const counts = new Map();
    for (let index = 0; index < RUNS; index++) {
      const [run, random] = [new Run(instance), randomFor(1, index)];
      advance(run, { name: "pos", strategy: start(run, random), coins: random }, 100);
      counts.set(`${run.outputs}`, (counts.get(`${run.outputs}`) ?? 0) + 1 / RUNS);
    }
    return counts;
  };
  const plain = shares((run, random) => pos.start(run, { random, horizon: 9, index: 0, options: {} }));
  const withPools = shares(pooled);
  expect(plain.size).toBeGreaterThan(10);
  // Four standard deviations of the difference.
  for (const [outcome, share] of plain)
    expect(Math.abs((withPools.get(outcome) ?? 0) - share)).toBeLessThan(4 * Math.sqrt((2 * share) / RUNS));
});

test.each(["pct", "pos", "lockstep"])(
  "%s plays whole runs of 200 processes that block and crash",
  async (adversary) => {
    const { claims } = await campaign(mixed, { adversary, params: { procs: 200, crashes: 20 }, seed: 1, runs: 20 });
    expect(claims).toMatchObject([{ id: "any", verdict: "pass" }]);
  },
);
