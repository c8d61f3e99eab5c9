// What the watchdog holds against the user's code: one call of it that neither returns nor takes a step.
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { GUARD_FRAME, pulse } from "../model/basics/watchdog.ts";
import { runningActor } from "./actor.ts";
import { lastPosition } from "./tape.ts";

const OURS = ["harness", "algorithms", "adversaries"].map(
  (folder) => join(fileURLToPath(import.meta.url), "../../..", folder) + sep,
);

function isForeign(frame: NodeJS.CallSite): boolean {
  const place = frame.getFileName();
  if (!place || place.startsWith("node:")) return frame.isEval();
  const file = place.startsWith("file:") ? fileURLToPath(place) : place;
  return !OURS.some((folder) => file.startsWith(folder)) || /\.test(ing)?\.ts$/.test(file);
}

/** The function of the user's that the engine has called and is waiting for, if there is one. */
function calledFunction(): string | undefined {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Object.assign(Error, { prepareStackTrace: (_: Error, frames: unknown) => frames, stackTraceLimit: Infinity });
  const frames = new Error().stack as unknown as NodeJS.CallSite[];
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  const guard = frames.findIndex((frame) => frame.getFileName() === GUARD_FRAME);
  const called = frames.slice(0, guard).findLast(isForeign);
  return called && `${called.getFileName()}:${called.getEnclosingLineNumber()}:${called.getEnclosingColumnNumber()}`;
}

/** For `guarded`. It reads where the search is only when asked, so the step loop pays nothing. */
export function stallDetector(): () => boolean {
  let before: readonly unknown[] = [];
  return () => {
    const [called, actor, position] = [calledFunction(), runningActor(), lastPosition()];
    const now = [called, actor, actor ? actor.taken : pulse.count, position, position?.tape.length];
    const isStalled = called !== undefined && now.every((part, i) => part === before[i]);
    before = now;
    return isStalled;
  };
}
