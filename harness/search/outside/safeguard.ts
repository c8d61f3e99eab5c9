// Stands around an exploration, and falls back on plain enumeration where its states do not hold all that matters.
import { siteOf } from "../../compile/site.ts";
import { clock } from "../../model/basics/clock.ts";
import { UsageError } from "../../model/basics/errors.ts";
import { Peek } from "../../model/objects/peeks.ts";
import { type ClaimResult, type ExploreResult, overallVerdict } from "../../model/result.ts";
import type { Instance } from "../../run/instance.ts";
import type { Task } from "../../run/task.ts";
import type { Plan, Timed } from "../plan.ts";
import { concluded } from "../verdict.ts";
import { Checkup } from "./checkup.ts";
import { enumerate } from "./enumerate.ts";
import { type Doubt, Suspicion } from "./suspicion.ts";

type Options = Timed & { readonly maxStates?: number; readonly maxMemory?: number; readonly seconds?: number };

/** Steps for enumeration unless a budget is given, and where it only confirms a result. */
const STEPS = { usual: 2_000_000, confirming: 50_000, ofOneRun: 10_000 };

const rulingsOf = ({ claims, outcomes }: ExploreResult): string =>
  `${claims.filter(({ chance }) => !chance).map(({ id, verdict, worst }) => [id, verdict, worst])} ${outcomes}`;

function doubtOfPeek(peek: Peek): Doubt {
  const site = siteOf(peek);
  return {
    reason: `${peek.message}${site ? ` (${site})` : ""}, which changes and is not the object of its step`,
    mend: "Keep all that one step looks at in one shared.object",
    isHarmless: false,
  };
}

/** An exploration that there was no time or memory to check. Only what a real run has shown stands. */
function withoutPasses(explored: ExploreResult, shortfall: string): ExploreResult {
  const claims = explored.claims.map((claim): ClaimResult => {
    const isShown = explored.findings.some(({ kind, claim: id }) => kind === "violation" && id === claim.id);
    if (isShown || claim.verdict === "inconclusive") return claim;
    const chance = claim.chance && { chance: { ...claim.chance, decided: false } };
    return { ...claim, ...chance, verdict: "inconclusive", cause: "budget", message: shortfall };
  });
  const notes = explored.complete ? [`Budget spent: ${shortfall}.`, ...explored.notes] : explored.notes;
  return { ...explored, verdict: overallVerdict(claims, shortfall), claims, notes, complete: false };
}

function* guarded(
  plan: Plan,
  instance: Instance,
  options: Options,
  exploration: Task<ExploreResult>,
): Task<ExploreResult> {
  const checkup = new Checkup(instance);
  const { deadline } = options;
  yield* checkup.beginBy(options, false);
  const suspicion = new Suspicion(instance);
  yield* checkup.within(options, suspicion.begin());
  let explored: ExploreResult | undefined;
  let failure: unknown;
  try {
    explored = yield* exploration;
  } catch (error) {
    // An error that comes of replaying a process alone may not occur in any real run.
    const isOfReplay = error instanceof UsageError && /nondeterministic|replayed alone/.test(error.message);
    if (!(error instanceof Peek || isOfReplay)) throw error;
    failure = error;
  }
  let notes: string[];
  try {
    notes = yield* checkup.endBy(options, true);
  } catch (error) {
    // The earlier refusal names the step.
    throw failure instanceof UsageError && error instanceof UsageError ? failure : error;
  }
  const doubt =
    failure instanceof Peek ? doubtOfPeek(failure) : yield* checkup.within(options, suspicion.doubt(checkup.trials));
  instance.spy = undefined;
  if (explored && checkup.shortfall) return withoutPasses(explored, checkup.shortfall);
  if (doubt === undefined && notes.length === 0) {
    if (explored) return explored;
    throw failure;
  }

  const isTrusted = explored !== undefined && (doubt?.isHarmless ?? true);
  const why = doubt?.reason ?? "a run depends on the identity of values";
  const given = options.seconds === undefined ? (options.maxStates ?? STEPS.usual) : Infinity;
  const plain = yield* enumerate(instance, {
    ...options,
    steps: isTrusted ? STEPS.confirming : given,
    maxSteps: Math.min(plan.maxSteps(instance), plan.settings.maxSteps ?? STEPS.ofOneRun),
    unsolved: `it cannot be solved, since ${why}`,
    shortfall: `the runs are too many to play one by one, and no states can be merged, since ${why}${doubt ? `. ${doubt.mend}` : ""}`,
  });
  const isFound = ({ id, verdict }: ExploreResult["claims"][number]): boolean =>
    verdict !== "violated" || Boolean(explored?.claims.some((claim) => claim.id === id && claim.verdict === verdict));
  if (
    explored &&
    isTrusted &&
    (plain.complete ? rulingsOf(plain) === rulingsOf(explored) : plain.claims.every(isFound))
  ) {
    const noted = { ...explored, notes: [...explored.notes, ...notes] };
    const isConfirmed = plain.complete || plain.steps > STEPS.confirming || !deadline.isPast("checking");
    return isConfirmed ? noted : withoutPasses(noted, `${deadline.reason}, before the result was confirmed`);
  }
  // A violation stands, since it was confirmed by a real run.
  const isBroken = explored?.findings.some(({ kind }) => kind === "violation");
  if (!plain.complete && plain.verdict !== "violated") {
    if (failure instanceof UsageError) throw failure;
    if (explored && isBroken) {
      const open = (id: string) => plain.claims.filter((claim) => claim.id === id);
      const claims = explored.claims.flatMap((claim) =>
        claim.verdict === "violated" && claim.cause !== "unreached" ? claim : open(claim.id),
      );
      const findings = explored.findings.filter(({ kind }) => kind === "violation");
      return { ...plain, verdict: "violated", claims, findings, notes: [...plain.notes, ...notes] };
    }
  }
  const how = plain.complete
    ? [`Every run was played from its start, and counts as one state, since ${why}.`]
    : plain.notes;
  return { ...plain, notes: [...how, ...notes] };
}

/** `exploration` must not have begun, and must be of this very instance. */
export function* safeguard(
  plan: Plan,
  instance: Instance,
  options: Options,
  exploration: Task<ExploreResult>,
): Task<ExploreResult> {
  const started = clock.now();
  const result = yield* guarded(plan, instance, options, exploration);
  return concluded({ ...result, seconds: (clock.now() - started) / 1000 }, plan);
}
