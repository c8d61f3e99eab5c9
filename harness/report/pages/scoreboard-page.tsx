import type { VNode } from "preact";
import type { Algorithm } from "../../model/algorithm.ts";
import { describeParams } from "../../model/params.ts";
import { plural } from "../../run/describe.ts";
import {
  type BoardRecord,
  boardHeadline,
  boardTotals,
  briefMethod,
  controlSearch,
  exploredIn,
  isExpected,
  nearnessText,
  type PublishedRow,
} from "../data/scoreboard.ts";
import { clip, nameOf, sentence } from "../data/words.ts";
import { renderPage } from "./page.tsx";
import { Badge, BoundCells, boundHeadings, Command, PageLink, Table } from "./parts.tsx";

const anchorOf = (algorithm: string, variant: string): string =>
  `variant-${algorithm}-${variant}`.replace(/[^\w-]/g, "_");

function BoardRow({
  row,
  about,
  isNamed,
  explored,
  hasBounds,
}: {
  row: PublishedRow;
  about?: string;
  isNamed: boolean;
  explored?: string;
  hasBounds: boolean;
}): VNode {
  const { verdict, expected, claim, says, source, message, params, steps, report, control, weak } = row;
  const counterexample = steps === undefined ? "Details" : `Counterexample of ${plural(steps, "step")}`;
  return (
    <tr id={isNamed && isExpected(row) ? anchorOf(row.algorithm, row.variant) : undefined}>
      <td class="verdict">
        <Badge verdict={verdict} />
        {!isExpected(row) && <small class="surprise">expected: {expected}</small>}
        {isExpected(row) && expected === "violated" && <small>as expected</small>}
      </td>
      <td class="wide">
        <b>{isNamed ? `${nameOf(row)}: ${claim}` : row.variant === "default" ? claim : `${row.variant}: ${claim}`}</b>{" "}
        <span class="quiet">{about ?? says}</span>
        {message && <small class="why">{sentence(clip(message, 300))}</small>}
        {report && (
          <small>
            <PageLink file={report}>{counterexample}</PageLink> {params && `at ${clip(describeParams(params), 200)}`}
          </small>
        )}
        {verdict === "pass" && params && !row.method.endsWith(`runs of ${describeParams(params)}`) && (
          <small>Worst value at {clip(describeParams(params), 200)}</small>
        )}
      </td>
      <td class="source">{source}</td>
      <td class="method">
        {briefMethod(row, explored).map((part) => (
          <small>{part}</small>
        ))}
      </td>
      {!isNamed && (
        <td class="catches" data-label="catches">
          {control && (
            <>
              <a href={`#${anchorOf(row.algorithm, control.variant)}`}>{control.variant}</a>
              <small>by {controlSearch(control, explored)}</small>
            </>
          )}
          {weak && (
            <>
              <b class="surprise">weak</b>
              <small>{clip(weak, 200)}</small>
            </>
          )}
        </td>
      )}
      {hasBounds && <BoundCells claim={row} remark={row.tight ? undefined : nearnessText(row)} />}
    </tr>
  );
}

function Rows({
  rows,
  algorithms,
  isNamed,
}: {
  rows: readonly PublishedRow[];
  algorithms: readonly Algorithm[];
  isNamed: boolean;
}): VNode {
  const aboutOf = ({ algorithm, variant }: PublishedRow): string | undefined =>
    algorithms.find(({ name }) => name === algorithm)?.variants?.[variant]?.about;
  // The message of a violation has its values.
  const bounds = isNamed ? [] : boundHeadings(rows);
  return (
    <Table headings={["Verdict", "Claim", "Source", "Checked by", ...(isNamed ? [] : ["Catches"]), ...bounds]}>
      <tbody class="board">
        {rows.map((row) => (
          <BoardRow
            row={row}
            about={isNamed ? aboutOf(row) : undefined}
            isNamed={isNamed}
            hasBounds={bounds.length > 0}
            explored={isNamed ? undefined : exploredIn(rows)}
          />
        ))}
      </tbody>
    </Table>
  );
}

export function scoreboardPage(board: BoardRecord, algorithms: readonly Algorithm[]): string {
  const { verdict, rows, seed, reproduce } = board;
  const headline = boardHeadline(board);
  const title = `Scoreboard of ${algorithms.length === 1 ? algorithms[0].name : plural(algorithms.length, "algorithm")}`;
  const surprises = rows.filter((row) => !isExpected(row));
  const wrong = rows.filter(({ expected }) => expected === "violated");
  const rowsOf = (name: string) => rows.filter((row) => row.algorithm === name && row.expected === "pass");
  const body = (
    <>
      <header>
        <p class="eyebrow">
          <Badge verdict={verdict}>{verdict === "violated" ? "unexpected" : verdict}</Badge> <b>{title}</b>{" "}
          <span class="params">seed {seed}</span>
        </p>
        <h1>{headline}</h1>
        <p class="lead">
          Each was computed in this run. A pass covers the states or the runs that its row names, and is no proof beyond
          them. It also names a wrong variant that the same search catches, or says why the check is weak.
        </p>
      </header>
      <div class="totals">
        {boardTotals(board).map(([count, what]) => (
          <p class="card">
            <b>{count}</b> {what}
          </p>
        ))}
      </div>
      {algorithms.length > 1 && (
        <nav class="contents">
          {algorithms.map(({ name }, i) => (
            <a href={`#algorithm-${i}`}>{name}</a>
          ))}
          {wrong.length > 0 && <a href="#variants">wrong variants</a>}
        </nav>
      )}
      {surprises.length > 0 && (
        <>
          <h2>Not as expected</h2>
          <Rows rows={surprises} algorithms={algorithms} isNamed />
        </>
      )}
      {algorithms.map(({ name, about, source }, i) => (
        <section id={`algorithm-${i}`}>
          <h2>{name}</h2>
          <p class="about">
            {[about, source, exploredIn(rowsOf(name))?.replace(/^/, "explored with ")].filter(Boolean).join(" · ")}
          </p>
          <Rows rows={rowsOf(name)} algorithms={algorithms} isNamed={false} />
        </section>
      ))}
      {wrong.length > 0 && (
        <>
          <h2 id="variants">Printed errors and planted bugs</h2>
          <p class="about">Each variant must violate the one claim that it names. Its other claims are not checked.</p>
          <Rows rows={wrong} algorithms={algorithms} isNamed />
        </>
      )}
      <Command label="Reproduce" text={reproduce} />
    </>
  );
  return renderPage({ kind: "papers", title, verdict, headline }, body);
}
