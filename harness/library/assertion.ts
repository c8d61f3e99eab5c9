import type { Algorithm } from "../model/algorithm.ts";
import { UsageError } from "../model/basics/errors.ts";
import { describeParams } from "../model/params.ts";
import type { Finding, Result } from "../model/result.ts";
import { textTrace } from "../report/text-trace.ts";
import { plural } from "../run/describe.ts";
import { driveNow } from "../run/driver.ts";
import { Instance } from "../run/instance.ts";
import { traceOf } from "../run/trace/trace.ts";

/** The `outputs` of one run and those of a search differ in type, and play no part here. */
type Judged = Omit<Result, "outputs">;

interface Origin {
  readonly algorithm: Algorithm;
  readonly watchdog?: number;
}

/** A result is plain data, so what it takes to trace its findings is kept beside it. */
const origins = new WeakMap<Judged, Origin>();

/** The most rows of a trace, after folding, that a message holds. A cut run only shows how it goes on. */
const MOST_ROWS = { violation: 200, cut: 24 };

/** @internal */
export function withOrigin<R extends Judged>(result: R, algorithm: Algorithm, { watchdog }: { watchdog?: number }): R {
  origins.set(result, { algorithm, watchdog });
  return result;
}

function describeFinding({ variant }: Judged, finding: Finding, { algorithm, watchdog }: Origin): string {
  const { claim, params, schedule, loop, steps, message } = finding;
  const trace = driveNow(traceOf(new Instance(algorithm, variant, params, claim), finding), watchdog);
  const isCut = finding.kind === "cut";
  return [
    isCut
      ? `A run that was cut, with ${describeParams(params)}, after ${plural(steps, "step")}:`
      : `${claim}, with ${describeParams(params)}, in ${plural(steps, "step")}:`,
    textTrace(trace, isCut ? { isCut, rows: MOST_ROWS.cut } : { message, rows: MOST_ROWS.violation }),
    isCut
      ? "Its schedule is in the result's `findings`."
      : `To replay it: assertPass(await replay(algorithm, ${JSON.stringify({ variant, params, schedule, loop })}))`,
  ].join("\n\n");
}

function describeFailure(result: Judged, origin: Origin): string {
  const { command, variant, claims, findings, notes, seed } = result;
  const violations = findings.filter(({ kind }) => kind === "violation");
  const violated = claims.flatMap(({ id, verdict }) => (verdict === "violated" ? id : []));
  const name = `${result.algorithm}${variant === "default" ? "" : ` (${variant})`}`;
  const search = command === "campaign" || command === "worst" ? `${command}, seed ${seed}` : command;
  const outcome = violated.length > 0 ? `violates ${violated.join(", ")}` : "is inconclusive, which is not a pass";
  const untraced = claims.filter(({ id, verdict }) => verdict !== "pass" && violations.every((v) => v.claim !== id));
  return [
    `${name} ${outcome} (${search}).`,
    ...[...violations, ...findings.filter(({ kind }) => kind === "cut")].map((finding) =>
      describeFinding(result, finding, origin),
    ),
    [...untraced.map(({ id, verdict, message }) => `${id} is ${verdict}: ${message}.`), ...notes].join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n");
}

/**
 * Throws unless a result is a pass, with the trace of each violation and the call that replays it. It is
 * synchronous, so that a forgotten `await` fails the test instead of skipping it.
 */
export function assertPass(result: Judged): void {
  const origin = origins.get(result);
  if (origin === undefined) {
    throw new UsageError(
      result instanceof Promise
        ? "assertPass is given a promise. Write `assertPass(await campaign(…))`."
        : "assertPass takes the very object that campaign, explore, worst, replay or runSchedule returned.",
    );
  }
  if (result.verdict === "pass") return;
  const error = new Error(describeFailure(result, origin));
  Error.captureStackTrace(error, assertPass);
  throw error;
}
