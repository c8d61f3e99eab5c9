import type { VNode } from "preact";
import type { Tile } from "../../model/picture.ts";
import type { Chart } from "../charts/chart.ts";
import type { Drawing } from "../data/pictures.ts";
import { FACETS } from "../data/subdivision.ts";
import { clip } from "../data/words.ts";

const FILLS: Readonly<Record<Tile["tone"], string>> = {
  empty: "none",
  good: "#3b7dd866",
  warning: "url(#hatched)",
  bad: "url(#crossed)",
};
const PROCESS_FILLS = ["#2f6bc0", "#b35c05", "#0f7d62"];
const LEGEND_TOP = 360;
const LINE = 20;

const VERTICES = [
  ...new Map(
    FACETS.flatMap(({ vertices }) => vertices).map((vertex) => [`${vertex.process} ${vertex.sees}`, vertex]),
  ).values(),
];

function Hatching({ id, colour, path }: { id: string; colour: string; path: string }): VNode {
  return (
    <pattern id={id} width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
      <path d={path} stroke={colour} stroke-width="1.5" />
    </pattern>
  );
}

export function subdivisionChart(title: string, { facets, legend }: Drawing & { type: "subdivision" }): Chart {
  const body = (
    <g fill="currentColor">
      <defs>
        <Hatching id="hatched" colour="#d9930d" path="M3 0v7" />
        <Hatching id="crossed" colour="#e0484d" path="M3 0v7M0 3h7" />
      </defs>
      {facets.map(({ key, vertices, tile }) => (
        <polygon
          points={vertices.map(({ x, y }) => `${x},${y}`).join(" ")}
          fill={FILLS[tile?.tone ?? "empty"]}
          stroke="currentColor"
          stroke-opacity="0.6"
          stroke-linejoin="round"
          pointer-events="all"
        >
          <title>{tile ? `${key}: ${clip(tile.meaning, 100)}` : key}</title>
        </polygon>
      ))}
      {facets.map(({ vertices: [a, b, c], tile }) => (
        <text x={(a.x + b.x + c.x) / 3} y={(a.y + b.y + c.y) / 3 + 3} text-anchor="middle" font-size="10">
          {clip(String(tile?.text ?? ""), 8)}
        </text>
      ))}
      {VERTICES.map(({ process, sees, x, y }) => (
        <g>
          <title>{`p${process} sees ${sees.map((p) => `p${p}`).join(", ")}`}</title>
          <circle cx={x} cy={y} r="10" fill={PROCESS_FILLS[process]} />
          <text x={x} y={y + 4} text-anchor="middle" fill="#fff" font-weight="600">
            {process}
          </text>
        </g>
      ))}
      {legend.map(({ tone, meaning, count }, i) => (
        <g transform={`translate(10 ${LEGEND_TOP + LINE * i})`}>
          <rect width="22" height="14" fill={FILLS[tone]} stroke="currentColor" stroke-opacity="0.6" />
          <text x="30" y="11">{`${count} ${clip(meaning, 56)}`}</text>
        </g>
      ))}
    </g>
  );
  return { title, width: 400, height: LEGEND_TOP + LINE * legend.length, body };
}
