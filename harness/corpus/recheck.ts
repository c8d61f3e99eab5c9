import type { Finding, Result } from "../model/result.ts";
import type { Instance } from "../run/instance.ts";
import type { Task } from "../run/task.ts";
import { replaySchedule } from "../search/replay.ts";
import type { Entry } from "./entry.ts";
import { divergence } from "./trail.ts";

export interface Checked {
  /** The entry's schedule, judged today. */
  readonly result: Result;
  /** What it shows of its claim today. */
  readonly finding: Finding | undefined;
  /** How that differs from the recorded outcome, if it does. */
  readonly stale: string | undefined;
}

function describeOutcome(finding: Finding | undefined): string {
  if (finding === undefined) return "nothing of the kind";
  if (finding.kind === "cut") return "a run that does not end";
  if (finding.kind === "sample") return `a sample in which ${finding.message}`;
  if (finding.kind === "witness")
    return `a witness of ${finding.value}${finding.bound === undefined ? "" : ` against ${finding.bound}`}`;
  return finding.cycle === undefined ? "a violation" : "a livelock";
}

/** Replays an entry, and compares the outcome with the recorded one. */
export function* checkEntry(instance: Instance, { finding: recorded, trail }: Entry): Task<Checked> {
  const replayed = yield* replaySchedule(instance, recorded);
  const finding = replayed.findings.find(({ claim }) => claim === recorded.claim);
  const diverges = trail && (yield* divergence(instance, recorded, trail));
  const notes = [
    ...(diverges ? [`The algorithm has changed since this was saved: ${diverges}.`] : []),
    ...replayed.notes,
  ];
  const [then, now] = [describeOutcome(recorded), describeOutcome(finding)];
  const stale =
    then === now ? undefined : [`It recorded ${then} for ${recorded.claim}, and now gives ${now}.`, ...notes].join(" ");
  return { result: { ...replayed, notes: stale ? [stale] : notes }, finding, stale };
}
