// Answers the stepper's misses. It puts the machine into the state in question, and lets it run the process or the
// oracles as in any search. For an oracle it notes what was read, so that the answer serves all states that agree there.

import { activity } from "../../../model/objects/activity.ts";
import type { Cell } from "../../../model/objects/cell.ts";
import type { Instance } from "../../../run/instance.ts";
import type { ViewName } from "../../../run/judges.ts";
import type { Machine } from "../states/machine.ts";
import type { Memo } from "./memo.ts";
import type { Numbering } from "./numbering.ts";
import type { Stepper } from "./stepper.ts";
import { FORMAT } from "./tables.ts";

const { ROOT, VIEW } = FORMAT;

export class Teacher {
  readonly outcomes = new Map<string, readonly unknown[]>();
  lessons = 0;
  /** The `onChange` hooks that keep no ghost depend on the state alone, and so are called once for each state. */
  private readonly onStates: readonly number[];
  private readonly onSteps: readonly number[];

  constructor(
    private readonly machine: Machine,
    private readonly stepper: Stepper,
    private readonly numbering: Numbering,
    private readonly memo: Memo,
  ) {
    [this.onStates, this.onSteps] = splitChangeWatchers(machine.instance);
  }

  answer(): void {
    const { machine, stepper, numbering } = this;
    const { root, process, at, edge } = stepper.miss;
    this.lessons++;
    // A lesson may widen a field, after which the packed state can no longer be read.
    const { procs, claims, endWatchers } = machine.instance;
    const fields = Array.from({ length: numbering.ghostField + 1 + numbering.slots.length }, (_, field) =>
      stepper.read(field, at),
    );
    const views = Array.from({ length: procs - VIEW.output }, (_, i) => (i === 0 ? 0 : stepper.read(-i, at)));
    this.place(fields);
    if (root < 0) {
      const edges = machine.expanded(process);
      this.memo.set(fields[process] + 1, edges[0].from.number, numbering.addEdges(edges), edges.length);
      return;
    }
    const read = new Set<number>();
    const outputs = Array.from({ length: procs }, (_, p) => VIEW.output - p);
    const hasGhost = (claim: number): boolean => claims[claim].rule.ghost !== undefined;
    const leaf = this.noting(read, outputs, () => {
      if (root === ROOT.change) machine.judges.change(this.onStates);
      else if (root === ROOT.blocked || root === ROOT.deadlock) machine.judgeWaiting();
      else if (root === ROOT.outcome) machine.noteOutcome(this.outcomes);
      else if (root === ROOT.end) machine.judgeEnd(machine.processes((p) => ((views[-VIEW.resting] >> p) & 1) !== 0));
      else if (root % 2 === 0) return Number(machine.isBlocked(process));
      else {
        machine.hear(numbering.edgeAt(edge), this.onSteps);
        return numbering.ghostNumber();
      }
      return 0;
    });
    // The kernel has told these two cases apart, and the first state of each is enough for its verdict.
    if (root === ROOT.blocked || root === ROOT.deadlock) read.clear();
    else if (root === ROOT.outcome) for (const output of outputs) read.add(output);
    else if (root === ROOT.end) {
      read.add(VIEW.resting);
      if (endWatchers.some(hasGhost)) read.add(numbering.ghostField);
    } else if (root >= ROOT.others) {
      const own = root % 2 === 0 ? machine.nodes[process].op?.object : undefined;
      read.add(own ? numbering.fieldOf(machine.slotOf(own)) : numbering.ghostField);
    }
    this.memo.teach(root, read, (field) => (field < 0 ? views[-field] : (fields[field] ?? 0)), leaf);
  }

  /** Puts the machine into a state, given its fields. Those left out are 0. */
  place(fields: readonly number[]): void {
    const { nodes, slots, ghosts, ghostField } = this.numbering;
    this.machine.place(
      fields.slice(0, ghostField).map((node) => nodes[node]),
      ghosts[fields[ghostField] ?? 0],
    );
    for (let i = 0; i < slots.length; i++) slots[i].hold(slots[i].entries[fields[ghostField + 1 + i] ?? 0]);
  }

  private noting(read: Set<number>, outputs: readonly number[], action: () => number): number {
    const { machine, numbering } = this;
    const cells = new Set<Cell>();
    const views = new Set<ViewName>();
    activity.looked = cells;
    machine.judges.looked = views;
    let leaf: number;
    try {
      leaf = action();
    } finally {
      activity.looked = machine.judges.looked = undefined;
    }
    for (const cell of cells) read.add(numbering.fieldOf(machine.slotOf(cell)));
    if (views.has("finished")) read.add(VIEW.live);
    if (views.has("participants")) read.add(VIEW.started);
    if (views.has("outputs")) for (const output of outputs) read.add(output);
    return leaf;
  }
}

export function splitChangeWatchers({ changeWatchers, claims }: Instance): [onStates: number[], onSteps: number[]] {
  return [
    changeWatchers.filter((claim) => !claims[claim].rule.ghost),
    changeWatchers.filter((claim) => claims[claim].rule.ghost),
  ];
}
