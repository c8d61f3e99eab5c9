import { basename } from "node:path";
import type { ComponentChildren, VNode } from "preact";
import { formatParam, type ParamValues } from "../../model/params.ts";
import { type ClaimResult, inPlaceOfWorst, type Verdict } from "../../model/result.ts";
import { clip, exactly, limitOf } from "../data/words.ts";

const SIGNS: Readonly<Record<Verdict, string>> = { pass: "✓", violated: "✗", inconclusive: "?" };

/** A verdict as a sign and a word, so that colour is never all there is. */
export function Badge({ verdict, children }: { verdict: Verdict; children?: ComponentChildren }): VNode {
  return (
    <span class={`badge ${verdict}`}>
      <span aria-hidden="true">{SIGNS[verdict]}</span> {children ?? verdict}
    </span>
  );
}

export const hueOf = (process: number): string => `hue${process % 6}`;

export function ProcessName({ process }: { process: number }): VNode {
  return <b class={`process ${hueOf(process)}`}>p{process}</b>;
}

export function Params({ params }: { params: ParamValues }): VNode {
  return (
    <span class="params">
      {Object.entries(params).map(([name, value]) => (
        <span>
          {name} <b>{clip(formatParam(value), 200)}</b>{" "}
        </span>
      ))}
    </span>
  );
}

export function Command({ label, text }: { label: string; text: string }): VNode {
  return (
    <p class="command">
      <span>{label}</span> <code>{text}</code>
    </p>
  );
}

export function Notes({ notes }: { notes: readonly string[] }): VNode {
  return (
    <>
      {notes.map((note) => (
        <p class="note">{note}</p>
      ))}
    </>
  );
}

/** The file is in the link, so saving it needs no script and no neighbour. */
export function Download(props: { name: string; type: string; text: string; children: ComponentChildren }): VNode {
  const href = `data:${props.type};base64,${Buffer.from(props.text).toString("base64")}`;
  return (
    <a class="download" download={props.name} href={href}>
      {props.children}
    </a>
  );
}

/** A link to another page of the folder. Whatever the name, it cannot be taken for a scheme such as `javascript:`. */
export function PageLink({ file, children }: { file: string; children: ComponentChildren }): VNode {
  return <a href={`./${encodeURIComponent(basename(file))}`}>{children}</a>;
}

/** A table whose rows turn into blocks on a narrow screen, unless it is a grid. Headings that start with # are over numbers. */
export function Table(props: { headings: readonly string[]; isGrid?: boolean; children: ComponentChildren }): VNode {
  const { headings, isGrid, children } = props;
  return (
    <div class="card scrolls">
      <table class={isGrid ? "rows numbers" : "rows"}>
        <thead>
          <tr>
            {headings.map((heading) => (
              <th class={heading.startsWith("#") ? "number" : undefined}>{heading.replace(/^#/, "")}</th>
            ))}
          </tr>
        </thead>
        {children}
      </table>
    </div>
  );
}

/** The headings over `BoundCells`, or none if no row has a value for them. */
export function boundHeadings(rows: readonly Pick<ClaimResult, "worst" | "chance">[]): string[] {
  return rows.some(({ worst, chance }) => worst !== undefined || chance) ? ["#Worst", "#Bound"] : [];
}

/** The last two cells of a claim's row. */
export function BoundCells({
  claim,
  remark,
}: {
  claim: Pick<ClaimResult, "worst" | "bound" | "direction" | "tight" | "chance" | "unbounded">;
  remark?: string;
}): VNode {
  const { worst, bound, tight } = claim;
  return (
    <>
      <td class="number" data-label="worst">
        {worst === undefined ? inPlaceOfWorst(claim) : exactly(worst)}
      </td>
      <td class="number" data-label="bound">
        {worst !== undefined && bound === undefined ? <span class="quiet">none</span> : limitOf(claim)}
        {tight && <small class="tight">met exactly</small>}
        {remark && <small>{remark}</small>}
      </td>
    </>
  );
}
