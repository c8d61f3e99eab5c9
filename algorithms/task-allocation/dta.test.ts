import { describe, expect, test } from "vitest";
import headStart from "../../docs/examples/head-start.ts";
import { THOROUGH } from "../../harness/effort.testing.ts";
import {
  type Algorithm,
  campaign,
  checkLinearizable,
  explore,
  type ParamValues,
  type Result,
  type Transition,
} from "../../harness/index.ts";
import { bag, type Call, type Reply } from "./claims/dta.ts";
import dta from "./dta.ts";
import { leavesBelow, type Tree } from "./parts/tree.ts";

const QUICK = { seed: 1, shrinkSeconds: 0.01 };
const claimOf = (result: Result, id: string) => result.claims.find((claim) => claim.id === id);
const violated = (result: Result): string[] =>
  result.claims.flatMap(({ id, verdict }) => (verdict === "violated" ? id : []));

/** The replies of one process that runs alone, in order. */
async function repliesOf(params: ParamValues): Promise<Reply[]> {
  let replies: Reply[] = [];
  const watched: Algorithm = {
    ...dta,
    process(memory, me) {
      replies = [];
      const spy = Object.create(me);
      spy.operation = function* (call: Call, body: Parameters<typeof me.operation<Reply>>[1]) {
        replies.push(yield* me.operation(call, body));
        return replies.at(-1);
      };
      return dta.process(memory, spy);
    },
  };
  await campaign(watched, { ...QUICK, claim: "validity", params: { procs: 1, ...params }, runs: 1 });
  return replies;
}

describe("the default", () => {
  test.runIf(THOROUGH).each([
    { procs: 2, capacity: 1, workload: "insert,do/insert", drainers: 2 },
    { procs: 2, capacity: 2, workload: "insert,insert/insert", drainers: 0 },
    { procs: 3, capacity: 2, workload: "insert/do/do", drainers: 1 },
  ])("ends and is correct in every run of $workload with capacity $capacity", async (params) => {
    const result = await explore(dta, { params });
    expect(result).toMatchObject({ verdict: "pass", complete: true, longestRun: expect.any(Number) });
  });

  test("refuses an insert into a full tree, and takes one again after a DoTask", async () => {
    const replies = await repliesOf({ capacity: 3, workload: "insert,insert,insert,insert,do,insert" });
    const task = expect.any(Number);
    expect(replies).toEqual(["success", "success", "success", "full", task, "success", task, task, task, null]);
    expect(replies.filter((reply) => typeof reply === "number").sort()).toEqual([1, 2, 3, 6]);
  });

  test("gives each round new tasks", async () => {
    const replies = await repliesOf({ workload: "insert,do", rounds: 2, drainers: 0 });
    expect(replies).toEqual(["success", 1, "success", 3]);
  });

  test.each([1, 4, 10])("takes 11 steps a level and 4 more for a lone insert, at height %i", async (height) => {
    const params = { procs: 1, capacity: 2 ** height, workload: "insert", drainers: 0 };
    const metric = claimOf(await campaign(dta, { ...QUICK, params, runs: 4 }), "steps-per-operation");
    expect(metric).toMatchObject({ verdict: "pass", worst: 11 * height + 4 });
    expect(metric).not.toHaveProperty("bound");
  });

  test("draws log³ capacity beside its steps", () => {
    const { curve } = dta.claims.find(({ id }) => id === "steps-per-operation") ?? {};
    expect(curve?.at({ procs: 2, crashes: 1, variant: "default", ...{ capacity: 16 } })).toBe(64);
  });
});

describe("a variant", () => {
  test.runIf(THOROUGH).each([
    ["printed", 1, 4, "insert", 1, 18],
    ["no-climb", 1, 4, "insert", 1, 19],
    ["empty-leaf", 2, 2, "insert,do,insert/do", 1, 52],
    ["full-leaf", 2, 2, "insert,do/insert", 1, 45],
    ["double-capacity", 2, 2, "insert,insert/do", 1, 37],
    ["reused-slot", 2, 2, "insert,do/insert", 1, 45],
    ["printed-validity", 2, 2, "insert/do", 0, 25],
  ])("%s has a shortest counterexample", async (variant, procs, capacity, workload, drainers, steps) => {
    const claim = dta.variants?.[variant].violates;
    const params = { procs, capacity, workload, drainers };
    const { findings } = await explore(dta, { variant, claim, params, shrinkSeconds: 0.01 });
    expect(findings).toMatchObject([{ kind: "violation", claim, steps, shortest: true }]);
  });

  test.each([
    ["no-restart", { procs: 2, capacity: 2, workload: "insert,do/do", drainers: 0 }],
    ["full-tree", { procs: 1, capacity: 2, workload: "insert,insert,insert", drainers: 0 }],
  ])("%s is safe, but has a proved cycle that flips no coin", async (variant, params) => {
    const result = await explore(dta, { variant, params, shrinkSeconds: 0.01 });
    expect(violated(result)).toEqual(["lock-free"]);
    expect(claimOf(result, "lock-free")?.cause).toBe("cycle");
    expect(result.findings[0].cycle).toBe(10);
  });
});

describe("an oracle", () => {
  /** `dta` on slots whose TryTask is wrong. */
  const withTryTask = (tryTask: (task: number) => Transition<number, number>): Algorithm => ({
    ...dta,
    memory: (shared, params) => ({
      ...(dta.memory(shared, params) as Tree),
      task: shared.array(() =>
        shared.array(() =>
          shared.object(0, { putTask: (_, task: number) => ({ state: task, response: true }), tryTask }),
        ),
      ),
    }),
  });
  const options = { params: { procs: 2, capacity: 1, workload: "insert,do/do" }, shrinkSeconds: 0.01 };

  test("of uniqueness fails if TryTask leaves the task in its slot", async () => {
    const broken = withTryTask((task) => ({ state: task, response: task }));
    expect(violated(await explore(broken, options))).toEqual(["uniqueness", "linearizable"]);
  });

  test("of validity fails if TryTask makes a task up", async () => {
    const broken = withTryTask(() => ({ state: 0, response: 9 }));
    const { message } = claimOf(await explore(broken, options), "validity") ?? {};
    expect(message).toContain("returns task 9, which no InsertTask has put");
  });

  /** Judges operations that follow one another. One without a reply is pending. */
  const judge = (capacity: number | undefined, ...operations: [Call, Reply?][]): string =>
    checkLinearizable(
      bag(capacity),
      operations.map(([input, output], i) => ({
        process: i,
        call: 2 * i,
        return: output === undefined ? null : 2 * i + 1,
        input,
        output,
      })),
    ).verdict;
  const insert = (task: number): Call => ["InsertTask", task];
  const DO: Call = ["DoTask"];

  test("of the bag allows any task, and nothing only when there is none", () => {
    expect(judge(2, [insert(1), "success"], [insert(2), "success"], [DO, 2], [DO, 1], [DO, null])).toBe("linearizable");
    expect(judge(2, [insert(1), "success"], [DO, null])).toBe("not-linearizable");
    expect(judge(2, [insert(1), "success"], [DO], [DO, null])).toBe("linearizable");
    expect(judge(2, [insert(1)], [DO, 1])).toBe("linearizable");
  });

  test("of the bag holds InsertTask to the capacity, if it has one", () => {
    expect(judge(1, [insert(1), "success"], [insert(2), "full"])).toBe("linearizable");
    expect(judge(1, [insert(1), "success"], [insert(2), "success"])).toBe("not-linearizable");
    expect(judge(2, [insert(1), "success"], [insert(2), "full"])).toBe("not-linearizable");
    expect(judge(undefined, [insert(1), "full"], [DO, null])).toBe("linearizable");
    expect(judge(undefined, [insert(1), "full"], [DO, 1])).toBe("not-linearizable");
  });
});

test("the children of a node share its leaves, for any capacity", () => {
  for (let capacity = 1; capacity <= 17; capacity++) {
    const below = (v: number): number => leavesBelow(v, capacity);
    expect(below(1)).toBe(capacity);
    for (let v = 1; v < 2 * capacity; v++) expect(below(v)).toBe(v < capacity ? below(2 * v) + below(2 * v + 1) : 1);
  }
});

test("a DoTask that loses the only task takes 10h + 5 steps, and head-start makes it lose", async () => {
  const params = { procs: 2, capacity: 4, workload: "insert,do/do", drainers: 0 };
  expect(claimOf(await explore(dta, { params, claim: "do-steps" }), "do-steps")?.worst).toBe(25);
  const options = { params: { ...params, capacity: 256 }, claim: "do-steps", adversary: headStart, runs: 5, seed: 1 };
  expect(claimOf(await campaign(dta, options), "do-steps")?.chance?.estimates?.["head-start"].mean).toBe(85);
});

test("two inserts into two leaves take 22 expected steps each, at worst", async () => {
  const params = { procs: 2, capacity: 2, workload: "insert/insert", drainers: 0 };
  // The other can be held at a leaf, which this one then picks half of the time: 15 steps, and 14 more for a second try.
  expect(claimOf(await explore(dta, { params, claim: "insert-steps" }), "insert-steps")?.worst).toBe(15 + 14 / 2);
});
