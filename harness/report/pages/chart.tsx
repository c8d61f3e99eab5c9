import type { ComponentChildren, VNode } from "preact";
import { render } from "preact-render-to-string";
import { safeName } from "../../corpus/files.ts";
import type { Chart } from "../charts/chart.ts";
import { Download } from "./parts.tsx";

export function ChartFigure({ chart, children }: { chart: Chart; children?: ComponentChildren }): VNode {
  const { title, width, height, body } = chart;
  const svg = (
    <svg
      xmlns="http://www.w3.org/2000/svg"
      role="img"
      aria-label={title}
      width={width}
      height={height}
      viewBox={`0 0 ${width} ${height}`}
      font-family="system-ui, Helvetica, Arial, sans-serif"
      font-size="12"
    >
      {body}
    </svg>
  );
  // XML has no way to write most control characters.
  const file = render(svg).replace(/[^\P{Cc}\n\t]/gu, "�");
  return (
    <figure class="chart">
      <figcaption>
        <span>{children ?? title}</span>
        <Download name={`${safeName([title.toLowerCase().replace(/\W+/g, "-")])}.svg`} type="image/svg+xml" text={file}>
          Save SVG
        </Download>
      </figcaption>
      {svg}
    </figure>
  );
}

/** Charts side by side, under a heading; nothing if there are none. */
export function ChartSection({ heading, charts }: { heading: string; charts: readonly Chart[] }): VNode | null {
  if (charts.length === 0) return null;
  return (
    <>
      <h2>{heading}</h2>
      <div class="charts">
        {charts.map((chart) => (
          <div class="card">
            <ChartFigure chart={chart} />
          </div>
        ))}
      </div>
    </>
  );
}
