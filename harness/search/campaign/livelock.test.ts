// A proved cycle, an exceeded bound and a spent budget are three things, in campaigns and in exploration alike.
import { describe, expect, test } from "vitest";
import { THOROUGH } from "../../effort.testing.ts";
import { campaign, defineAlgorithm, explore, lockFree, replay, total, waitFree } from "../../index.ts";

/** Each raises its flag, and backs off if the other's is up. */
const polite = (claims, state = () => 0) =>
  defineAlgorithm({
    name: "polite",
    memory: (shared) => ({ flag: shared.registers(false) }),
    *process({ flag }, me) {
      for (;;) {
        if (state) me.checkpoint(state);
        yield* flag.at(me.id).write(true);
        const isTaken = yield* flag.at(1 - me.id).read();
        yield* flag.at(me.id).write(false);
        if (!isTaken) return;
      }
    },
    claims,
  });

const single = (process, claims) =>
  defineAlgorithm({
    name: "single",
    params: { procs: { default: 1 } },
    memory: (shared) => ({ x: shared.register(0) }),
    process,
    claims,
  });

function* flipping(_, me) {
  do me.checkpoint(() => 0);
  while ((yield* me.coin()) === 0);
}

const limits = { params: { crashes: 0 }, maxSteps: 2000, shrinkSeconds: 0.05 };
const SEARCHES = [
  ["a campaign", (algorithm) => campaign(algorithm, { ...limits, seed: 1, runs: 60 })],
  ["explore", (algorithm) => explore(algorithm, { ...limits, maxStates: 5000 })],
];

test.runIf(THOROUGH)(
  "a lock-step cycle of two shrinks to one process that goes round while the other stands still",
  async () => {
    for (let seed = 1; seed <= 5; seed++) {
      const { findings } = await campaign(polite([waitFree()]), { ...limits, adversary: "lockstep", seed, runs: 24 });
      expect(findings).toMatchObject([{ cycle: 3, steps: 4 }]);
    }
  },
);

describe.each(SEARCHES)("%s", (_, search) => {
  test("proves a livelock as a prefix and a cycle, which replay confirms", async () => {
    const algorithm = polite([waitFree(), lockFree()]);
    const { claims, findings } = await search(algorithm);
    expect(claims).toMatchObject([
      { id: "wait-free", verdict: "violated", cause: "cycle" },
      { id: "lock-free", verdict: "violated", cause: "cycle" },
    ]);
    expect(findings[0]).toMatchObject({ cycle: 3, steps: 4 });
    expect((await replay(algorithm, findings[0])).claims[0]).toMatchObject({ verdict: "violated", cause: "cycle" });
  });

  test("needs no checkpoint for that", async () => {
    const { findings } = await search(polite([waitFree()], null));
    expect(findings).toMatchObject([{ claim: "wait-free", cycle: 3, steps: 4 }]);
  });

  test("only spends its budget on a loop whose state it cannot see", async () => {
    const spinner = single(
      function* ({ x }) {
        const letters = "ab".matchAll(/./g);
        while ((yield* x.read()) === 0);
        letters.next();
      },
      [waitFree()],
    );
    expect((await search(spinner)).claims).toMatchObject([{ verdict: "inconclusive", cause: "budget" }]);
  });

  test("calls a long run that ends an exceeded bound, and no livelock", async () => {
    const slow = single(
      function* ({ x }, me) {
        for (let i = 0; i < 300; i++) {
          me.checkpoint(() => i);
          yield* x.read();
        }
      },
      [waitFree(), total("steps", { atMost: () => 10 })],
    );
    expect((await search(slow)).claims).toMatchObject([{ verdict: "pass" }, { verdict: "violated", cause: "bound" }]);
  });

  test("refuses a cycle that exists only because a checkpoint leaves out the loop counter", async () => {
    const forgetful = single(
      function* ({ x }, me) {
        for (let i = 0; i < 300; i++) {
          me.checkpoint(() => 0);
          yield* x.read();
        }
      },
      [waitFree()],
    );
    await expect(search(forgetful)).rejects.toThrow("leaves out some local state");
  });

  test("says what a cycle through coin flips means, and holds it against sure termination only", async () => {
    const [claim] = (await search(single(flipping, [waitFree()]))).claims;
    expect(claim).toMatchObject({ cause: "cycle", message: expect.stringContaining("probability 1") });
    expect((await search(single(flipping, [waitFree({ almostSurely: true })]))).verdict).toBe("pass");
  });
});

test("a cycle in which one process keeps gaining is lock-free, but not wait-free", async () => {
  const algorithm = defineAlgorithm({
    name: "toggle",
    memory: (shared) => ({ x: shared.compareAndSwap(0) }),
    *process({ x }, me) {
      for (;;) {
        me.checkpoint(() => 0);
        const seen = yield* x.read();
        if (yield* x.compareAndSwap(seen, 1 - seen)) me.progress();
      }
    },
    claims: [waitFree(), lockFree()],
  });
  const { claims, complete } = await explore(algorithm);
  expect(complete).toBe(true);
  expect(claims).toMatchObject([{ verdict: "violated", cause: "cycle" }, { verdict: "pass" }]);
});

test("a loop that no side of a coin leaves is not passed as ending almost surely", async () => {
  function* doomed(_, me) {
    for (;;) {
      me.checkpoint(() => 0);
      yield* me.coin();
    }
  }
  expect((await explore(single(doomed, [waitFree({ almostSurely: true })]))).verdict).toBe("violated");
});

test("replay does not take a stretch that repeats no state for a livelock", async () => {
  const result = await replay(polite([waitFree()]), { schedule: "p0", loop: "p0" });
  expect(result.verdict).toBe("inconclusive");
  const counting = single(
    function* ({ x }) {
      for (let laps = 0; laps < 100; laps++) yield* x.read();
    },
    [waitFree()],
  );
  expect((await replay(counting, { schedule: "p0", loop: "p0" })).notes.join()).toContain("does not repeat a state");
});
