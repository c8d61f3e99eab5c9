import * as Plot from "@observablehq/plot";
import { plural } from "../../run/describe.ts";
import type { Histogram } from "../data/histogram.ts";
import { clip } from "../data/words.ts";
import type { Chart } from "./chart.ts";
import { COLOURS, plot, tickLabel, VIOLATED, WIDTH } from "./plot.ts";

const ROW = 28;
/** In rows: a single run among thousands stays visible. */
const LEAST_HEIGHT = 0.1;

/** One histogram for each adversary, on a shared axis. The values of an event are 0 and 1. */
export function distributionChart(claim: string, { of, rows, width, domain }: Histogram, isEvent = false): Chart {
  const bars = rows.flatMap(({ bars }, row) => {
    const tallest = Math.max(...bars.map(({ count }) => count));
    return bars.map((bar) => ({
      ...bar,
      base: row + 1,
      top: row + 1 - Math.max(LEAST_HEIGHT, (0.8 * bar.count) / tallest),
    }));
  });
  // A bar for one whole number stands over that number.
  const shift = width === 1 ? 0.5 : 0;
  const pad = Math.max(0, 8 * width - (domain[1] - domain[0]));
  const [low, high] = [
    domain[0] - shift - (of === "slack" ? width : pad / 2),
    domain[1] - shift + (of === "slack" ? pad : pad / 2),
  ];
  const height = Math.max(70, ROW * rows.length) + 66;
  const labels = { y: (_: unknown, row: number) => row + 0.7 };
  const bound = [
    Plot.rect([0], { x1: low, x2: -shift, y1: 0, y2: rows.length, fill: VIOLATED, fillOpacity: 0.1 }),
    Plot.ruleX([-shift], { stroke: VIOLATED, strokeDasharray: "4 3" }),
    Plot.text(["bound"], { x: -shift, y: 0, dy: -9, fill: VIOLATED }),
  ];
  const body = plot({
    height,
    marginTop: 22,
    marginBottom: 44,
    marginLeft: 76,
    marginRight: 84,
    x: {
      ...(isEvent
        ? { domain: [-1, 2], ticks: [0, 1], tickFormat: (tick) => (tick === 1 ? "yes" : "no") }
        : { domain: [low, high], ticks: 5, tickFormat: tickLabel }),
      label:
        of === "slack" ? "distance from the bound (0 meets it, less violates it)" : `${clip(claim, 40)} in one run`,
      labelAnchor: "center",
      labelArrow: "none",
      labelOffset: 38,
    },
    y: { domain: [rows.length, 0], axis: null },
    marks: [
      of === "slack" ? bound : [],
      Plot.ruleY(rows, { y: (_, row) => row + 1, strokeOpacity: 0.2 }),
      Plot.rect(bars, {
        x1: ({ from }) => from - shift,
        x2: ({ to }) => to - shift,
        y1: "base",
        y2: "top",
        insetLeft: 0.5,
        insetRight: 0.5,
        fill: ({ from }) => (of === "slack" && from < 0 ? VIOLATED : COLOURS[0]),
        title: ({ from, to, count }) => `${width === 1 ? from : `${from} to under ${to}`}: ${plural(count, "run")}`,
      }),
      Plot.text(rows, {
        ...labels,
        text: ({ adversary }) => clip(adversary, 11),
        frameAnchor: "left",
        textAnchor: "end",
        dx: -8,
      }),
      Plot.text(rows, {
        ...labels,
        text: ({ runs }) => (runs < 1e5 ? plural(runs, "run") : `${tickLabel(runs)} runs`),
        frameAnchor: "right",
        textAnchor: "start",
        dx: 8,
        fillOpacity: 0.7,
      }),
    ],
  });
  return { title: `${claim}, by adversary`, width: WIDTH, height, body };
}
