import * as Plot from "@observablehq/plot";
import { scaleFor } from "../data/scale.ts";
import {
  type Crossing,
  hasIdleBound,
  type MetricData,
  multipleOfCurve,
  type Reading,
  type Series,
  shareOfBound,
} from "../data/sweep.ts";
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

interface Extras {
  readonly guides?: readonly Guide[];
  readonly crossing?: Crossing;
  /** The values are shares of a bound: they are shown in per cent, against a line at 100% with this label. */
  readonly limit?: string;
  /** Lines under the legend that say how to read the chart. */
  readonly key?: readonly string[];
  /** Whether estimates are drawn with their confidence intervals. */
  readonly hasIntervals?: boolean;
}

const percent = (share: number): string => `${figure(100 * share)}%`;

/** The legend is part of the drawing, so that a saved chart has it. */
function legendOf(
  series: readonly Series[],
  guides: readonly Guide[],
  isViolated: boolean,
  key: readonly string[],
): Plot.Markish[] {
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
    key.map((line, i) =>
      Plot.text([line], {
        ...place(labels.length + i, 0),
        textAnchor: "start",
        lineAnchor: "middle",
        fillOpacity: 0.75,
      }),
    ),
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
  { guides = [], crossing, limit, key = [], hasIntervals }: Extras,
): Chart {
  const readings = series.flatMap((one) => one.readings).filter((reading) => y(reading) !== undefined);
  const xs = [...new Set(readings.map(({ x }) => x))];
  const ys = [y, ...guides.map(({ of }) => of)].flatMap((of) => readings.flatMap((reading) => of(reading) ?? []));
  const estimatesOf = (one: Series): Reading[] =>
    one.readings.filter(({ basis }) => hasIntervals && basis === "estimate");
  ys.push(...series.flatMap(estimatesOf).flatMap(({ low, high }) => [low || [], high ?? []].flat()));
  const isNumeric = xs.every((x) => typeof x === "number");
  const along = isNumeric ? scaleFor(xs, false) : undefined;
  const up = scaleFor(limit ? [...ys, 1] : ys, true);
  const violated = readings.filter(({ verdict }) => verdict === "violated");
  const bottom =
    MARGIN.axis +
    LINE * (series.length + guides.length + Math.min(1, violated.length) + key.length + (limit ? 1 : 0)) +
    4;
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
      tickFormat: (tick) => (limit ? percent(tick) : tick < 1 ? figure(tick) : tickLabel(tick)),
      grid: true,
      label: clip(title, 52) + logged(up),
      labelArrow: "none",
    },
    marks: [
      crossing ? bandOf(crossing) : [],
      limit ? Plot.ruleY([1], { strokeDasharray: DASHES.bound, strokeWidth: 1.3 }) : [],
      guides.map(({ of, dash, series: own }) =>
        own.map((one) => [
          Plot.line(one.readings, { x: "x", y: of, stroke: colourOf(one), strokeDasharray: dash, strokeWidth: 1.3 }),
          Plot.dot(one.readings, { x: "x", y: of, ...hollowOf(one) }),
        ]),
      ),
      series.map((one) => [
        isNumeric
          ? Plot.line(one.readings, {
              x: "x",
              y,
              z: ({ basis }) => basis ?? "",
              stroke: colourOf(one),
              strokeWidth: 1.6,
            })
          : [],
        Plot.ruleX(estimatesOf(one), {
          x: "x",
          y1: ({ low }) => Math.max(low, Math.min(...ys)),
          y2: ({ high, extreme }) => high ?? extreme,
          stroke: colourOf(one),
          strokeWidth: 5,
          strokeOpacity: 0.35,
        }),
        Plot.dot(one.readings, {
          x: "x",
          y,
          ...dotOf(one),
          title: (reading) => `${one.label}, ${axis} ${reading.x}: ${(limit ? percent : exactly)(y(reading) ?? 0)}`,
        }),
      ]),
      Plot.dot(violated, { x: "x", y, r: 8, stroke: VIOLATED }),
      legendOf(series, guides, violated.length > 0, limit ? [limit, ...key] : key),
    ],
  });
  return { title, width: WIDTH, height, body };
}

/** The series with only the readings that have a value. */
function having(series: readonly Series[], of: Guide["of"]): Series[] {
  return series
    .map((one) => ({ ...one, readings: one.readings.filter((reading) => of(reading) !== undefined) }))
    .filter(({ readings }) => readings.length > 0);
}

/** A bound can be violated and a curve cannot, so their ratios never share a chart. */
function ratioCharts(subject: string, axis: string, { series, direction, isTight }: MetricData): Chart[] {
  const bounded = isTight ? [] : having(series, shareOfBound);
  const curved = having(series, multipleOfCurve).map((one) => ({
    ...one,
    label: `${one.label}; curve: ${one.readings[0].curve?.label}`,
  }));
  const [safe, unsafe] = direction === "at-least" ? ["Above", "below"] : ["Below", "above"];
  const limit = "The dashed line at 100% is the bound, met exactly.";
  const toBound = { limit, key: [`${safe} it there is room to spare; ${unsafe} it the claim is violated.`] };
  const toCurve = {
    key: [
      "A level line grows like its curve; a rising one grows faster.",
      "A curve has no constant, so no height is a violation.",
    ],
  };
  return [
    bounded.length > 0 ? lineChart(`${subject}, as % of its bound`, axis, bounded, shareOfBound, toBound) : [],
    curved.length > 0 ? lineChart(`${subject} ÷ asymptotic curve`, axis, curved, multipleOfCurve, toCurve) : [],
  ].flat();
}

/** A metric beside its bounds and curves and, if it has any, its ratios to them. */
export function metricCharts(metric: MetricData, axis: string): Chart[] {
  const { name, direction, crossings } = metric;
  const series = metric.series.slice(0, MOST_SERIES);
  const guide = (label: string, dash: string, of: Guide["of"]): Guide[] => {
    const own = series.filter(({ readings }) => readings.some((reading) => of(reading) !== undefined));
    return own.length > 0 ? [{ label, dash, of, series: own }] : [];
  };
  const curves = [...new Set(series.flatMap(({ readings }) => readings.flatMap(({ curve }) => curve?.label ?? [])))];
  const guides = [
    ...guide("bound, with the hollow symbol of its series", DASHES.bound, (reading) =>
      hasIdleBound(reading) ? undefined : reading.extremeBound,
    ),
    ...curves.flatMap((label) =>
      guide(label, DASHES.curve, ({ curve }) => (curve?.label === label ? curve.value : undefined)),
    ),
  ];
  const crossing = crossings.length === 1 ? crossings[0] : undefined;
  const bases = new Set(series.flatMap(({ readings }) => readings.flatMap(({ basis }) => basis ?? [])));
  const hasIntervals = bases.has("estimate");
  const key = [
    ...(bases.has("exact") ? ["A point without a bar is exact, over all adversaries."] : []),
    ...(hasIntervals ? ["A bar is the confidence interval of an estimate."] : []),
  ];
  const subject = `${direction === "at-least" ? "minimum" : "maximum"} ${name}`;
  return [
    lineChart(subject, axis, series, ({ extreme }) => extreme, { guides, crossing, key, hasIntervals }),
    ...ratioCharts(subject, axis, { ...metric, series }),
  ];
}
