import * as Plot from "@observablehq/plot";
import type { Gauge } from "../data/typical.ts";
import { clip, figure } from "../data/words.ts";
import type { Chart } from "./chart.ts";
import { COLOURS, plot, tickLabel, VIOLATED, WIDTH } from "./plot.ts";

const ROW = 24;

/** A probability or an expectation against its bound. Means are hollow, and their lines are confidence intervals. */
export function gaugeChart({ claim, quantity, bound, isLower, readings }: Gauge): Chart {
  const most = 1.15 * Math.max(bound ?? 0, ...readings.flatMap(({ value, high = 0 }) => [value, high])) || 1;
  const end = quantity === "probability" ? Math.min(1, most) : most;
  const rows = readings.map((reading, row) => ({ ...reading, y: row + 0.5 }));
  const height = ROW * Math.max(2, rows.length) + 66;
  const edge = Math.max(0, Math.min(end, bound ?? 0));
  const limit = [
    Plot.rect([0], { x1: edge, x2: isLower ? 0 : end, y1: 0, y2: rows.length, fill: VIOLATED, fillOpacity: 0.1 }),
    Plot.ruleX([edge], { stroke: VIOLATED, strokeDasharray: "4 3" }),
    Plot.text([`bound ${figure(bound ?? 0)}`], { x: edge, y: 0, dy: -9, fill: VIOLATED }),
  ];
  const body = plot({
    height,
    marginTop: 22,
    marginBottom: 44,
    marginLeft: 84,
    marginRight: 76,
    x: {
      domain: [0, end],
      ticks: 5,
      tickFormat: (tick) => (end < 10 ? figure(tick) : tickLabel(tick)),
      label: quantity,
      labelAnchor: "center",
      labelArrow: "none",
      labelOffset: 38,
    },
    y: { domain: [rows.length, 0], axis: null },
    marks: [
      bound === undefined ? [] : limit,
      Plot.ruleY(
        rows.filter(({ low }) => low !== undefined),
        { y: "y", x1: "low", x2: ({ high = end }) => high, stroke: COLOURS[0], strokeWidth: 1.5 },
      ),
      Plot.dot(rows, {
        x: "value",
        y: "y",
        r: 4.5,
        stroke: COLOURS[0],
        fill: COLOURS[0],
        fillOpacity: ({ isExact }) => Number(isExact),
      }),
      Plot.text(rows, { y: "y", text: ({ label }) => clip(label, 12), frameAnchor: "left", textAnchor: "end", dx: -8 }),
      Plot.text(rows, {
        y: "y",
        text: ({ value, isExact }) => `${isExact ? "" : "≈ "}${figure(value)}`,
        frameAnchor: "right",
        textAnchor: "start",
        dx: 8,
      }),
    ],
  });
  return { title: `${claim}, against its bound`, width: WIDTH, height, body };
}
