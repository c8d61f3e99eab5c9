// The longest ways through a graph of arcs: in steps, and for each total. It also meets the graph's cycles.
import type { Task } from "../../../run/task.ts";
import type { Tables } from "./tables.ts";

const UNSEEN = 0;
const OPEN = 1;
const DONE = 2;
const MOST_LOOPS = 16;

export class LongestWays {
  /** The first few cycles met, each as the arcs from the start, and the position among them at which its lap begins. */
  readonly loops: { readonly arcs: readonly number[]; readonly lapFrom: number }[] = [];
  private readonly lengths: Int32Array;

  constructor(
    private readonly tables: Tables,
    private readonly states: number,
    private readonly width: number,
    /** What an arc adds to measure k is `costs[placeOf(arc) + k]`. */
    private readonly costs: Int32Array,
    private readonly placeOf: (arc: number) => number,
  ) {
    this.lengths = new Int32Array(states * width);
  }

  *search(): Task<void> {
    const { firstArc, endArc, targets } = this.tables;
    const { lengths, width, costs, placeOf, loops } = this;
    const marks = new Uint8Array(this.states);
    // The arc that each open state is at.
    const path: number[] = [];
    const open = [0];
    marks[0] = OPEN;
    for (let state = 0, arc = firstArc[0], count = 0; loops.length < MOST_LOOPS; count++) {
      if ((count & 0xfffff) === 0) yield;
      if (arc === endArc[state]) {
        marks[open.pop() as number] = DONE;
        if (open.length === 0) return;
        state = open[open.length - 1];
        arc = path.pop() as number;
      }
      const target = targets[arc];
      if (marks[target] === UNSEEN) {
        marks[target] = OPEN;
        path.push(arc);
        open.push(target);
        state = target;
        arc = firstArc[target];
        continue;
      }
      if (marks[target] === OPEN) loops.push({ arcs: [...path, arc], lapFrom: open.lastIndexOf(target) });
      for (let k = 0, place = placeOf(arc); k < width; k++) {
        const length = Math.min(2 ** 31 - 1, costs[place + k] + lengths[target * width + k]);
        if (length > lengths[state * width + k]) lengths[state * width + k] = length;
      }
      arc++;
    }
  }

  longest(measure: number): number {
    return this.lengths[measure];
  }

  /** The arcs of a way that has that value. There must be no cycle. */
  arcsOf(measure: number): number[] {
    const { firstArc, endArc, targets } = this.tables;
    const lengthOf = (state: number): number => this.lengths[state * this.width + measure];
    const arcs: number[] = [];
    for (let state = 0; firstArc[state] < endArc[state]; state = targets[arcs[arcs.length - 1]]) {
      let arc = firstArc[state];
      while (this.costs[this.placeOf(arc) + measure] + lengthOf(targets[arc]) !== lengthOf(state)) arc++;
      arcs.push(arc);
    }
    return arcs;
  }
}
