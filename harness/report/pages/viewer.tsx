import type { ComponentChildren, VNode } from "preact";
import type { ViewerData } from "../data/memory.ts";
import type { Moment, Row, Timeline } from "../data/timeline.ts";
import { clip } from "../data/words.ts";
import { Overview } from "./overview.tsx";
import { EmbeddedJson } from "./page.tsx";
import { hueOf, Notes, ProcessName } from "./parts.tsx";

/** With more processes, the steps share one column and each names its process. */
const MOST_COLUMNS = 6;
const MOST_EVENTS = 4;

function Events({ events = [] }: { events?: readonly string[] }): VNode {
  const more = events.length > MOST_EVENTS ? [`and ${events.length - MOST_EVENTS} more`] : [];
  return (
    <>
      {[...events.slice(0, MOST_EVENTS), ...more].map((event) => (
        <em>{clip(event, 140)}</em>
      ))}
    </>
  );
}

/** A narrow lane should break a call before its argument, not in the middle of a number. */
function breakable(text: string): ComponentChildren {
  const at = text.search(/\([^)]/) + 1;
  return at === 0 ? text : [text.slice(0, at), <wbr />, text.slice(at)];
}

function Act({ moment: { entry, races, stall, isViolation }, message }: { moment: Moment; message: string }): VNode {
  const { process, kind, text, calls, events, output, saw } = entry;
  return (
    <td class={`act ${hueOf(process)} ${kind}`}>
      <Events events={calls} />
      <ProcessName process={process} />
      <code>{kind === "crash" ? "† crashes" : breakable(clip(text, 260))}</code>
      {saw !== undefined && <small>{`${kind === "read" ? "written at" : "sees"} step ${saw}`}</small>}
      {races.map((race) => (
        <small class="race">{race}</small>
      ))}
      <Events events={events} />
      {output !== undefined && <em>{output === "" ? "ends" : `ends with ${output}`}</em>}
      {stall && <em class="stall">{clip(stall, 200)}</em>}
      {isViolation && <strong>✗ {clip(message, 600)}</strong>}
    </td>
  );
}

function TraceRow({
  row,
  timeline: { lanes, moments },
  message,
}: {
  row: Row;
  timeline: Timeline;
  message: string;
}): VNode {
  const columns = lanes.length > MOST_COLUMNS ? undefined : lanes;
  if (row.type !== "moment") {
    return (
      <tr
        class={`break ${row.type}${row.type === "fold" && row.spinner !== undefined ? ` spin ${hueOf(row.spinner)}` : ""}`}
      >
        <td colSpan={1 + (columns?.length ?? 1)}>
          {row.type === "fold" ? (
            <button type="button" data-unfold={row.at}>
              ⋯ {row.text}
            </button>
          ) : (
            `${row.type === "cycle" ? "↻" : "⋯"} ${row.text}`
          )}
        </td>
      </tr>
    );
  }
  const moment = moments[row.at];
  const { entry, states, isViolation, inCycle } = moment;
  const act = <Act moment={moment} message={message} />;
  return (
    <tr
      class={`moment${isViolation ? " violation" : ""}${inCycle ? " in-cycle" : ""}`}
      data-fold={row.fold}
      hidden={row.fold !== undefined}
    >
      <th>{entry.kind === "crash" ? "" : entry.step}</th>
      {columns?.map((process, lane) =>
        process === entry.process ? act : <td class={`${hueOf(process)} ${states[lane]}`} />,
      ) ?? act}
    </tr>
  );
}

/** A process that takes most of the steps gets most of the room. */
function widthOf(process: number, { lanes, moments }: Timeline): string {
  const share = moments.filter(({ entry }) => entry.process === process).length / moments.length;
  return `${(90 * (0.92 / lanes.length + 0.08 * share)).toFixed(1)}%`;
}

const MOVES = [
  ["first", "⇤", "First step (Home)"],
  ["back", "←", "Step back (← or k)"],
  ["forward", "→", "Step forward (→ or j)"],
  ["last", "⇥", "Last step (End)"],
] as const;

function CodePanel(): VNode {
  return (
    <div class="code" hidden>
      <div class="file">
        <div class="files" />
        {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls */}
        <section class="listing" tabIndex={0} aria-label="The source" />
        <p class="marking">Coloured line: this step. ▸ A process's next step. Dashed: a call that it is inside.</p>
      </div>
      <div class="variables">
        <h4>Live variables after this step</h4>
        <div class="processes" />
      </div>
    </div>
  );
}

/** The schedule is all in the markup. The script adds the stepping, the memory and the source. */
export function Viewer({ timeline, data, message }: { timeline: Timeline; data: ViewerData; message: string }): VNode {
  const { lanes, rows, notes, moments } = timeline;
  if (moments.length === 0) return <p class="note">The schedule is empty: this is so before any step.</p>;
  const isNarrow = lanes.length > MOST_COLUMNS;
  return (
    <div class="card viewer">
      <Overview timeline={timeline} />
      <div class="panes">
        {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and takes the arrow keys */}
        <section class="trace" tabIndex={0} aria-label="The schedule, step by step">
          <table class={isNarrow ? "shared" : undefined} style={`--lanes:${isNarrow ? 1 : lanes.length}`}>
            <thead>
              <tr>
                <th>step</th>
                {isNarrow ? (
                  <th />
                ) : (
                  lanes.map((process) => (
                    <th style={`width:${widthOf(process, timeline)}`}>
                      <ProcessName process={process} />
                    </th>
                  ))
                )}
              </tr>
            </thead>
            <tbody>
              {rows.map((row) => (
                <TraceRow row={row} timeline={timeline} message={message} />
              ))}
            </tbody>
          </table>
        </section>
        <aside hidden>
          <div class="controls">
            {MOVES.map(([move, sign, label]) => (
              <button type="button" data-move={move} title={label} aria-label={label}>
                {sign}
              </button>
            ))}
            <output class="position" />
          </div>
          <div class="detail" aria-live="polite" />
          <h4>Memory after this step</h4>
          <div class="memory" />
          <p class="keys">
            <kbd>←</kbd> <kbd>→</kbd> step, <kbd>n</kbd> next process, <kbd>w</kbd> the write seen, <kbd>v</kbd> the
            marked step
          </p>
        </aside>
      </div>
      {data.code && <CodePanel />}
      <Notes notes={notes} />
      <EmbeddedJson name="viewer-data" value={data} />
    </div>
  );
}
