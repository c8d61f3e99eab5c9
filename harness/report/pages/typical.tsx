import type { VNode } from "preact";
import { plural } from "../../run/describe.ts";
import type { TypicalExhibit } from "../data/result.ts";
import { Command } from "./parts.tsx";
import { Viewer } from "./viewer.tsx";

/** Runs of the worst adversary. Nothing if there are none. */
export function TypicalSection({ exhibits }: { exhibits: readonly TypicalExhibit[] }): VNode | null {
  if (exhibits.length === 0) return null;
  return (
    <>
      <h2>What the worst adversary does</h2>
      <p class="about">
        Its strategy, played with real coins. No one run violates a claim. A ★ marks the decisions that matter most.
      </p>
      {exhibits.map(({ claim, run, pivots, replay, timeline, viewer }, i) => (
        <details class="exhibit" open={i === 0}>
          <summary>
            <h2>{`${claim.id}: ${run.label}`}</h2>{" "}
            <span class="quiet">
              {plural(run.steps, "step")}
              {claim.chance?.of === "total" && `; total ${run.value}`}
            </span>
          </summary>
          {pivots.length > 0 && (
            <ul class="remarks">
              {pivots.map((pivot) => (
                <li>{pivot}</li>
              ))}
            </ul>
          )}
          <Viewer timeline={timeline} data={viewer} message="" />
          {replay && <Command label="Replay" text={replay} />}
        </details>
      ))}
    </>
  );
}
