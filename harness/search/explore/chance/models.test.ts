// Models whose values are known in closed form.
import { describe, expect, test } from "vitest";
import coin from "../../../../docs/examples/shared-coin.ts";
import { THOROUGH } from "../../../effort.testing.ts";
import {
  campaign,
  defineAlgorithm,
  expectedTotal,
  explore,
  lockFree,
  probability,
  replay,
  worst,
} from "../../../index.ts";

const flips = ({ operation }) => Number(operation.kind === "coin");
const first = ({ outputs }) => outputs[0] === true;

const model = (procs, process, claims, crashes = 0) =>
  defineAlgorithm({
    name: "model",
    params: { procs: { default: procs }, crashes: { default: crashes } },
    memory: (shared) => ({ cell: shared.compareAndSwap(0) }),
    process,
    claims,
  });

const bothWays = (of, cost) => [
  probability("least", { of, atLeast: () => 0 }),
  probability("most", { of, atMost: () => 1 }),
  expectedTotal("fewest", { cost, atLeast: () => 0 }),
  expectedTotal("longest", { cost }),
];

async function expectValues(algorithm, values) {
  const { claims } = await explore(algorithm);
  expect(claims.map(({ verdict }) => verdict)).toEqual(values.map(() => "pass"));
  claims.forEach(({ id, interval, unbounded }, i) => {
    const [low, high] = unbounded ? [Infinity, Infinity] : interval;
    expect([id, low <= values[i], values[i] <= high, high <= low * (1 + 1e-6)], `${interval}`).toEqual([
      id,
      true,
      true,
      true,
    ]);
  });
}

test("Knuth and Yao's die shows each face once in six, after 11/3 flips", async () => {
  function* die(_, me) {
    const half = yield* me.coin();
    for (;;) {
      const face = 2 * (yield* me.coin()) + (yield* me.coin());
      if (face < 3) return 3 * half + face === 4;
    }
  }
  await expectValues(model(1, die, bothWays(first, flips)), [1 / 6, 1 / 6, 11 / 3, 11 / 3]);
});

test("six coupons take 14.7 draws", async () => {
  function* collector(_, me) {
    for (let held = 0; held !== 63; ) held |= 1 << (yield* me.coin(6));
    return true;
  }
  await expectValues(model(1, collector, bothWays(first, flips)), [1, 1, 14.7, 14.7]);
});

test("Herman's ring of 7 takes 4abc/7 rounds from three tokens at the distances a, b and c", async () => {
  function* ring(_, me) {
    let tokens = 0b0010101;
    while (tokens & (tokens - 1)) {
      const passed = tokens & (yield* me.coin(128));
      tokens ^= passed ^ (((passed << 1) | (passed >> 6)) & 127);
    }
  }
  await expectValues(model(1, ring, [expectedTotal("rounds", { cost: flips })]), [48 / 7]);
});

describe("a lock that is taken by spinning", () => {
  function* winner({ cell }, me) {
    while (!(yield* cell.compareAndSwap(0, 1)));
    const side = yield* me.coin([1, 3]);
    yield* cell.write(0);
    return side === 1;
  }
  const both = ({ outputs }) => outputs.every((side) => side);

  test("is got by all under a fair adversary, though after any number of steps", async () => {
    await expectValues(model(2, winner, bothWays(both, undefined)), [9 / 16, 9 / 16, 6, Infinity]);
    await expectValues(model(2, winner, bothWays(both, flips)), [9 / 16, 9 / 16, 2, 2]);
  });

  test("is lost with a holder that crashes", async () => {
    await expectValues(model(2, winner, bothWays(both, flips), 1), [0, 9 / 16, 0, 2]);
  });

  test("violates a finite bound on its steps, which optimal shows", async () => {
    const lock = model(2, winner, [expectedTotal("steps", { atMost: () => 100 })]);
    const { claims } = await campaign(lock, { adversary: "optimal", claim: "steps", runs: 3, seed: 1 });
    expect(claims[0]).toMatchObject({ verdict: "violated", unbounded: true });
    expect(claims[0].chance.estimates.optimal.mean).toBeGreaterThan(1000);
  });
});

describe("a walk that is long, and in which the adversary picks the coin", () => {
  const walk = (depth) =>
    model(
      1,
      function* (_, me) {
        for (;;) {
          const isLeft = (yield* me.coin((yield* me.choose([0, 1])) ? [7, 3] : [6, 4])) === 0;
          let gone = 1;
          while (gone < depth && (yield* me.coin()) === 1) gone++;
          if (gone === depth) return isLeft;
        }
      },
      bothWays(first, flips).slice(0, 2),
    );

  test("is solved at a million steps", () => expectValues(walk(20), [0.6, 0.7]));

  test("is inconclusive, and never wrong, where rounding hides the choice", async () => {
    for (const { verdict, worst } of (await explore(walk(80))).claims)
      expect([verdict, worst]).toEqual(["inconclusive", undefined]);
  });
});

test("a chain too dense to eliminate is iterated, and then proved", async () => {
  function* hops(_, me) {
    for (let at = 0; ; ) {
      const side = yield* me.coin(8);
      if (side === 7) return (yield* me.coin([1, 2])) === 0 && at >= 0;
      at = (at * 7 + side) % 1201;
    }
  }
  await expectValues(model(1, hops, bothWays(first, flips).slice(1, 3)), [1 / 3, 9]);
});

describe("progress with probability 1", () => {
  const guessing = (adversaryFirst) =>
    model(
      1,
      function* (_, me) {
        for (;;) {
          const early = adversaryFirst ? yield* me.choose([0, 1]) : undefined;
          if ((yield* me.coin()) !== (early ?? (yield* me.choose([0, 1])))) return;
        }
      },
      [lockFree({ almostSurely: true })],
    );

  test("holds against an adversary that must guess the coin", async () => {
    expect((await explore(guessing(true))).verdict).toBe("pass");
  });

  test("is violated by one that sees it, with a strategy and no schedule", async () => {
    const explored = await explore(guessing(false));
    expect([explored.claims[0].verdict, explored.claims[0].cause, explored.findings]).toEqual([
      "violated",
      "cycle",
      [],
    ]);
    const played = await campaign(guessing(false), { adversary: "optimal", claim: "lock-free", runs: 5, seed: 1 });
    expect([played.verdict, played.findings.map(({ kind }) => kind)]).toEqual(["violated", ["sample"]]);
  });
});

test("`of` may ask who took a step", async () => {
  function* looping({ cell }, me) {
    while ((yield* me.coin()) === 1);
    yield* cell.write(1);
  }
  const of = ({ participants, crashed }) => participants.length === 2 && crashed.length === 1;
  await expectValues(model(2, looping, bothWays(of, flips).slice(0, 2), 1), [0, 1]);
});

test("a bound is met inside the interval, and violated a billionth outside", async () => {
  const verdicts = [];
  for (const bound of [49 / 128, 49 / 128 + 1e-9]) {
    const claims = [probability("ones", { of: ({ outputs }) => outputs.every((side) => side), atLeast: () => bound })];
    const [{ verdict, tight }] = (await explore({ ...coin, variants: {}, claims })).claims;
    verdicts.push([verdict, tight]);
  }
  expect(verdicts).toEqual([
    ["pass", true],
    ["violated", false],
  ]);
});

test.each([60, 1100])("a chance of 2 to the -%i is not 0, and its complement is not 1", async (length) => {
  function* unlucky(_, me) {
    for (let i = 0; i < length; i++) if (yield* me.coin()) return true;
    return false;
  }
  const { claims } = await explore(
    model(1, unlucky, [
      probability("always", { of: first, atLeast: () => 1 }),
      probability("never", { of: (view) => !first(view), atMost: () => 0 }),
    ]),
  );
  expect(claims.map(({ verdict, tight }) => [verdict, tight === true])).toEqual(claims.map(() => ["violated", false]));
});

test("optimal gives up on a run where every adversary pays for ever", async () => {
  function* doomed({ cell }, me) {
    if (yield* me.coin()) for (;;) yield* cell.read();
  }
  const algorithm = model(1, doomed, [expectedTotal("steps", { atLeast: () => 5 })]);
  const { verdict, claims, steps } = await campaign(algorithm, {
    adversary: "optimal",
    claim: "steps",
    runs: 9,
    seed: 1,
  });
  expect([verdict, claims[0].unbounded, steps > 1000, steps < 10_000]).toEqual(["pass", true, true, true]);
});

test.runIf(THOROUGH)("wherever the solver is interrupted, a claim is right or inconclusive", async () => {
  const verdicts = new Set();
  for (let looks = 0; looks < 1e5 && !verdicts.has("pass 75"); looks += 1 + (looks >> 3)) {
    let left = looks;
    const signal = {
      get aborted() {
        return left-- <= 0;
      },
    };
    const [{ verdict, worst }] = (await explore(coin, { claim: "most-steps", signal })).claims;
    verdicts.add(`${verdict} ${worst}`);
  }
  expect([...verdicts]).toEqual(["inconclusive undefined", "pass 75"]);
});

test("one run is never judged by such a claim", async () => {
  const { findings } = await campaign(coin, { adversary: "optimal", claim: "all-ones", runs: 1, seed: 1 });
  const replayed = await replay(coin, findings[0]);
  expect([replayed.claims, replayed.findings]).toEqual([[], findings]);
  await expect(worst(coin, { claim: "most-steps" })).rejects.toThrow("claims no bound");
});

test("bad claims are refused", async () => {
  const lone = (claim) =>
    explore(
      model(
        1,
        function* (_, me) {
          return yield* me.coin();
        },
        [claim],
      ),
    );
  expect(() => probability("p", { of: first })).toThrow("exactly one of atMost and atLeast");
  expect(() => expectedTotal("e", { atMost: () => 1, atLeast: () => 1 })).toThrow("both atMost and atLeast");
  expect(() => expectedTotal("e", { atMost: 3 })).toThrow("must be a function");
  await expect(lone(probability("p", { of: ({ outputs }) => outputs[0], atMost: () => 1 }))).rejects.toThrow(
    "true or false",
  );
  await expect(lone(expectedTotal("e", { atMost: (params) => params.procs }))).rejects.toThrow("gives undefined");
});
