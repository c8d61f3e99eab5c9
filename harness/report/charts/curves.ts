import * as Plot from "@observablehq/plot";
import { scaleFor } from "../data/scale.ts";
import type { Crossing, MetricData, Reading, Series } from "../data/sweep.ts";
import { clip, exactly, figure } from "../data/words.ts";
import type { Chart } from "./chart.ts";
import { COLOURS, plot, tickLabel, VIOLATED, WIDTH } from "./plot.ts";

/** Seven symbols and eight colours: no two of the first 56 series look alike. */
const SYMBOLS = ["circle", "square", "triangle", "diamond", "star", "cross", "wye"] as const;
export const MOST_SERIES = 16;
const DASHES = { bound: "6 4", curve: "1.5 4" };
const STROKE: Plot.VectorShapeImplementation = {
  draw(path, length) {
    path.moveTo(0, 0);
    path.lineTo(0, -length);
  },
};
const AREA = 220;
const LINE = 17;
const MARGIN = { left: 52, right: 20, top: 24, axis: 48 };

const colourOf = ({ index }: Series): string => COLOURS[index % COLOURS.length];
const dotOf = (series: Series): Plot.DotOptions => ({
  symbol: SYMBOLS[series.index % SYMBOLS.length],
  fill: colourOf(series),
  r: 3.5,
});
/** It says whose bound a line is, also in black and white. */
const hollowOf = (series: Series): Plot.DotOptions => ({
  ...dotOf(series),
  fill: "none",
  stroke: colourOf(series),
  strokeWidth: 1,
});

interface Guide {
  readonly label: string;
  readonly dash: string;
  readonly of: (reading: Reading) => number | undefined;
  readonly series: readonly Series[];
}

/** The legend is part of the drawing, so that a saved chart has it. */
function legendOf(series: readonly Series[], guides: readonly Guide[], isViolated: boolean): Plot.Markish[] {
  const place = (row: number, dx: number) =>
    ({ frameAnchor: "bottom-left", dx: dx - MARGIN.left + 16, dy: MARGIN.axis + 8 + LINE * row }) as const;
  const labels = [...[...series, ...guides].map(({ label }) => clip(label, 58)), ...(isViolated ? ["violated"] : [])];
  return [
    series.map((one, row) => Plot.dot([0], { ...place(row, 10), ...dotOf(one) })),
    guides.map(({ dash, series: own }, i) =>
      Plot.vector([0], {
        ...place(series.length + i, 0),
        length: 20,
        rotate: 90,
        anchor: "start",
        shape: STROKE,
        stroke: own.length === 1 ? colourOf(own[0]) : "currentColor",
        strokeDasharray: dash,
      }),
    ),
    guides.map(({ series: own }, i) =>
      own.length === 1 ? Plot.dot([0], { ...place(series.length + i, 10), ...hollowOf(own[0]) }) : [],
    ),
    isViolated ? Plot.dot([0], { ...place(labels.length - 1, 10), r: 6, stroke: VIOLATED }) : [],
    labels.map((label, row) => Plot.text([label], { ...place(row, 28), textAnchor: "start", lineAnchor: "middle" })),
  ];
}

function bandOf({ low, from, to }: Crossing): Plot.Markish[] {
  return [
    Plot.rect([0], { x1: from, x2: to, fill: "currentColor", fillOpacity: 0.07 }),
    Plot.text([`${clip(low, 24)} gets lower`], { x: to, frameAnchor: "bottom", textAnchor: "end", dx: -4, dy: -5 }),
  ];
}

function lineChart(
  title: string,
  axis: string,
  series: readonly Series[],
  y: Guide["of"],
  guides: readonly Guide[],
  crossing?: Crossing,
): Chart {
  const readings = series.flatMap((one) => one.readings).filter((reading) => y(reading) !== undefined);
  const xs = [...new Set(readings.map(({ x }) => x))];
  const ys = [y, ...guides.map(({ of }) => of)].flatMap((of) => readings.flatMap((reading) => of(reading) ?? []));
  const isNumeric = xs.every((x) => typeof x === "number");
  const along = isNumeric ? scaleFor(xs, false) : undefined;
  const up = scaleFor(ys, true);
  const violated = readings.filter(({ verdict }) => verdict === "violated");
  const bottom = MARGIN.axis + LINE * (series.length + guides.length + Math.min(1, violated.length)) + 4;
  const height = MARGIN.top + AREA + bottom;
  const logged = (scale?: { type: string }): string => (scale && scale.type !== "linear" ? " (log)" : "");
  const body = plot({
    height,
    marginLeft: MARGIN.left,
    marginRight: MARGIN.right,
    marginTop: MARGIN.top,
    marginBottom: bottom,
    x: {
      ...(along
        ? { ...along, ticks: along.ticks ?? (xs.length <= 10 ? xs : 6), tickFormat: tickLabel, inset: 10 }
        : { type: "point", domain: xs }),
      label: clip(axis, 40) + logged(along),
      labelAnchor: "center",
      labelArrow: "none",
      labelOffset: 36,
    },
    y: {
      ...up,
      nice: up.type === "linear",
      ticks: up.ticks ?? 5,
      tickFormat: (tick) => (tick < 1 ? figure(tick) : tickLabel(tick)),
      grid: true,
      label: clip(title, 52) + logged(up),
      labelArrow: "none",
    },
    marks: [
      crossing ? bandOf(crossing) : [],
      guides.map(({ of, dash, series: own }) =>
        own.map((one) => [
          Plot.line(one.readings, { x: "x", y: of, stroke: colourOf(one), strokeDasharray: dash, strokeWidth: 1.3 }),
          Plot.dot(one.readings, { x: "x", y: of, ...hollowOf(one) }),
        ]),
      ),
      series.map((one) => [
        isNumeric ? Plot.line(one.readings, { x: "x", y, stroke: colourOf(one), strokeWidth: 1.6 }) : [],
        Plot.dot(one.readings, {
          x: "x",
          y,
          ...dotOf(one),
          title: (reading) => `${one.label}, ${axis} ${reading.x}: ${exactly(y(reading) ?? 0)}`,
        }),
      ]),
      Plot.dot(violated, { x: "x", y, r: 8, stroke: VIOLATED }),
      legendOf(series, guides, violated.length > 0),
    ],
  });
  return { title, width: WIDTH, height, body };
}

/** A metric beside its bounds and curves and, if it has any, its ratio to them. */
export function metricCharts({ name, series: all, isTight, crossings }: MetricData, axis: string): Chart[] {
  const series = all.slice(0, MOST_SERIES);
  const guide = (label: string, dash: string, of: Guide["of"]): Guide[] => {
    const own = series.filter(({ readings }) => readings.some((reading) => of(reading) !== undefined));
    return own.length > 0 ? [{ label, dash, of, series: own }] : [];
  };
  const curves = [...new Set(series.flatMap(({ readings }) => readings.flatMap(({ curve }) => curve?.label ?? [])))];
  const guides = [
    // A bound below 0 says nothing of a count, and would cost the log axis.
    ...guide("bound, with the hollow symbol of its series", DASHES.bound, ({ bound, worst }) =>
      bound !== undefined && (bound >= 0 || worst < 0) ? bound : undefined,
    ),
    ...curves.flatMap((label) =>
      guide(label, DASHES.curve, ({ curve }) => (curve?.label === label ? curve.value : undefined)),
    ),
  ];
  const crossing = crossings.length === 1 ? crossings[0] : undefined;
  const charts = [lineChart(`worst ${name}`, axis, series, ({ worst }) => worst, guides, crossing)];

  const rated = series.flatMap((one) => {
    const readings = one.readings.filter(({ ratio }) => ratio !== undefined);
    const curve = readings.find(({ bound }) => bound === undefined)?.curve;
    const by = readings.some(({ bound }) => bound !== undefined) ? "bound, or else " : "";
    return readings.length === 0
      ? []
      : { ...one, readings, label: curve ? `${one.label} ÷ ${by}${curve.label}` : one.label };
  });
  if (rated.length === 0 || isTight) return charts;
  const isBounded = (reading: Reading): boolean => reading.bound !== undefined;
  const bounded = rated.filter(({ readings }) => readings.some(isBounded));
  const met = {
    label: "the bound is met",
    dash: DASHES.bound,
    of: (reading: Reading) => (isBounded(reading) ? 1 : undefined),
    series: bounded,
  };
  const title = `worst ${name} ÷ ${bounded.length > 0 ? "bound" : "curve"}`;
  return [...charts, lineChart(title, axis, rated, ({ ratio }) => ratio, bounded.length > 0 ? [met] : [])];
}
