// harness/report/charts/: data to SVG drawings. The chart library is slow to load, so it is imported late.
// May import: model, run, report/data.
import type { VNode } from "preact";

/** A drawing that uses no class of the page, so that it looks the same in a file of its own. */
export interface Chart {
  readonly title: string;
  readonly width: number;
  readonly height: number;
  readonly body: VNode;
}
