import fc from "fast-check";
import { expect, test } from "vitest";
import { atEnd, campaign, defineAlgorithm, replay } from "../../index.ts";
import { LIMITS } from "../basics/limits.ts";
import { activity } from "./activity.ts";
import { coin, flip, responseCount } from "./local-operations.ts";

const drawing = (draw, times: number, holds) =>
  defineAlgorithm({
    name: "drawing",
    params: { procs: { default: 1 } },
    memory: () => ({}),
    *process(_, me) {
      let last = 0;
      for (let i = 0; i < times; i++) last = yield* draw(me, i);
      return last;
    },
    claims: [atEnd("last", ({ outputs }) => holds(outputs[0]))],
  });
const ONCE = { params: { procs: 1 }, seed: 1, runs: 1, shrinkSeconds: 0.05 };

test("the largest coins are flipped, shrunk and replayed without listing their sides", async () => {
  // Listing them would take some 10^11 operations.
  const algorithm = drawing(
    (me, i) => me.coin(LIMITS.options - i),
    20_000,
    (last) => last < 1000,
  );
  const [finding] = (await campaign(algorithm, ONCE)).findings;
  expect(finding).toMatchObject({ kind: "violation", steps: 20_000 });
  expect((await replay(algorithm, finding)).verdict).toBe("violated");
});

test.each(["coin", "choose"])("a long list that %s is given again is not gone through again", async (method) => {
  let looks = 0;
  const list = new Proxy(Object.freeze(Array.from({ length: 1000 }, (_, i) => i)), {
    get(target, key) {
      if (key === "500") looks++;
      return target[key];
    },
  });
  const algorithm = drawing(
    (me) => me[method](list),
    500,
    (last) => last < 1000,
  );
  expect((await replay(algorithm, { schedule: "p0=7*500" })).verdict).toBe("pass");
  expect(looks).toBeLessThan(50);
});

test("each side of a weighted coin takes its share of the unit interval", () => {
  const lists = fc.array(fc.nat(3), { maxLength: 40, size: "max" }).filter((weights) => weights.some(Boolean));
  const property = fc.property(lists, (weights) => {
    activity.process = 0;
    const op = coin(weights);
    activity.process = -1;
    const shares = weights.flatMap((weight, side) => Array(weight).fill(side));
    const flips = shares.map((_, i) => flip(op, { fraction: () => (i + 0.5) / shares.length }));
    expect(flips.map((choice) => op.method.apply(op, 0, choice))).toEqual(shares);
    expect(responseCount(op, 0)).toBe(new Set(shares).size);
  });
  fc.assert(property, { seed: 1 });
});
