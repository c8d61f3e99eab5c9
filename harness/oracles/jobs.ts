import { type Claim, type ClaimOptions, type EndView, makeClaim, type Oracle } from "../model/claim.ts";
import type { GhostCell, GhostTable } from "../model/ghost.ts";
import type { Step } from "../model/objects/operation.ts";
import { checkedBound, checkOptions, lowerBound } from "./claim-options.ts";
import { monitor } from "./conditions.ts";

/** The jobs that a step of kind `job` performs. */
export function jobsOf({ operation: { argument } }: Step): readonly number[] {
  return typeof argument === "number" ? [argument] : (argument as readonly number[]);
}

/** No job is performed twice. */
export function atMostOnce<Memory, Params, Output>(options: ClaimOptions<Params> = {}): Claim<Memory, Params, Output> {
  checkOptions("at-most-once", options);
  return monitor("at-most-once", {
    says: "no job is performed twice",
    ...options,
    ghost: (ghost) => ghost.table(false),
    on: ["job"],
    onStep(step, judge) {
      for (const job of jobsOf(step)) {
        if (judge.ghost.get(job)) judge.fail(`p${step.process} performs job ${job}, which was already performed`);
        judge.ghost.set(job, true);
      }
    },
  });
}

interface Performed {
  readonly performed: GhostTable<boolean>;
  readonly count: GhostCell<number>;
}

/** Counts distinct jobs. With a `jobs` parameter, only jobs 1 to `jobs` count. */
const COUNTING: Oracle<unknown, unknown, unknown, Performed> = {
  ghost: (ghost) => ({ performed: ghost.table(false), count: ghost.cell(0) }),
  on: ["job"],
  onStep(step, judge) {
    const { performed, count } = judge.ghost;
    const { jobs } = judge.params as { jobs?: number };
    for (const job of jobsOf(step)) {
      if (performed.get(job) || (jobs !== undefined && (job < 1 || job > jobs))) continue;
      performed.set(job, true);
      count.value++;
    }
  },
};

/** Every run performs at least so many distinct jobs. */
export function effectiveness<Memory, Params, Output>(
  options: ClaimOptions<Params> & { readonly atLeast: (view: EndView<Memory, Params, Output>) => number },
): Claim<Memory, Params, Output> {
  checkOptions("effectiveness", options, { atLeast: "function" });
  const least = lowerBound("effectiveness", options.atLeast);
  return monitor<Memory, Params, Output, Performed>("effectiveness", {
    ...options,
    ...COUNTING,
    direction: "at-least",
    onEnd: (judge) => judge.measure(judge.ghost.count.value, least(judge), "jobs performed"),
  });
}

/** Some run performs at most so many distinct jobs. It is a claim on all runs together, so only `explore` judges it. */
export function effectivenessCeiling<Memory, Params, Output>(
  options: ClaimOptions<Params> & { readonly atMost: (params: Params) => number },
): Claim<Memory, Params, Output> {
  checkOptions("ceiling", options, { atMost: "function" });
  return makeClaim("ceiling", options, (params) => {
    const most = checkedBound("ceiling", options.atMost(params));
    const oracle: Oracle<Memory, Params, Output, Performed> = {
      ...COUNTING,
      onEnd(judge) {
        if (judge.ghost.count.value <= most) judge.reach();
      },
    };
    return { ...(oracle as Oracle<Memory, Params, Output>), reachability: { exhaustiveOnly: true } };
  });
}
