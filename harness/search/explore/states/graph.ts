// One process's states and the steps between them. Nodes, arcs and edges refer to one another.

import { UNTIL } from "../../../model/objects/objects.ts";
import type { Op, Step } from "../../../model/objects/operation.ts";
import type { ProcessEvent } from "../../../model/process.ts";
import type { Decision } from "../../../model/schedule.ts";
import { stepOf } from "../../../model/schedule.ts";
import { isSameState, stateKey } from "../../../model/values/state.ts";
import type { Actor } from "../../../run/actor.ts";
import { describeOperation } from "../../../run/describe.ts";
import type { Instance } from "../../../run/instance.ts";
import { costOf } from "../../../run/judges.ts";
import { isProgress } from "../../../run/run.ts";
import { Fingerprint } from "./fingerprint.ts";
import { Probes } from "./probes.ts";
import type { Entry, Slot } from "./slot.ts";
export interface Arc {
  readonly source: Node;
  readonly response: unknown;
  readonly events: readonly ProcessEvent[] | undefined;
  readonly target: Node;
}

export class Node extends Fingerprint {
  readonly op: Op | undefined;
  readonly held: readonly ProcessEvent[] | undefined;
  readonly output: unknown;
  readonly thrown: string | undefined;
  /** Whether its operation can block, and whether it is inside `me.idle`. */
  readonly waits: boolean;
  readonly isIdle: boolean;
  /** The steps of its process on the way by which it was first reached. */
  readonly depth: number;
  /** Kept for an `until` that a checkpoint precedes, if its condition cannot be captured. */
  readonly probes: Probes | undefined;
  /** The arc by which it was first reached. */
  origin: Arc | undefined = undefined;
  readonly arcs: Arc[] = [];
  /** The machine's caches: the operation's cell, and the edges for each value of that cell. */
  slot: Slot | undefined = undefined;
  readonly edges: (readonly Edge[] | undefined)[] = [];

  constructor(
    readonly process: number,
    /** The generator, still at this node, until its first arc takes it along. */
    public actor: Actor | undefined,
    id: number,
  ) {
    super(id);
    const { pending, held, output, thrown, hasCheckpoints, idle, taken } = actor as Actor;
    this.op = pending;
    this.held = held;
    this.output = output;
    this.thrown = thrown;
    this.waits = pending?.method.guard !== undefined;
    this.isIdle = idle > 0;
    this.depth = taken;
    this.probes =
      pending?.method === UNTIL && hasCheckpoints && actor?.conditionKey() === undefined ? new Probes() : undefined;
  }

  /** The responses that lead here from the start. */
  history(): unknown[] {
    const responses: unknown[] = [];
    for (let arc = this.origin; arc !== undefined; arc = arc.source.origin) responses.push(arc.response);
    return responses.reverse();
  }

  /** Whether a generator is about to do what this node does, or has ended as it has. */
  matches({ pending, held, output, thrown }: Actor): boolean {
    const { op } = this;
    if (op === undefined || pending === undefined)
      return op === pending && !thrown === !this.thrown && isSameState(output, this.output);
    const isSameCall = op.object === pending.object && op.method === pending.method;
    return (
      isSameCall && (op.method === UNTIL || isSameState(op.argument, pending.argument)) && isSameState(held, this.held)
    );
  }
}

export function describeNext({ op, thrown, output }: Pick<Node, "op" | "thrown" | "output">): string {
  return op ? describeOperation(op) : (thrown ?? `return ${stateKey(output)}`);
}

/** One step of one process from one node and one value of its cell, with all that the search needs worked out. */
export class Edge implements Step {
  readonly process: number;
  readonly operation: Op;
  readonly response: unknown;
  readonly decision: Decision;
  readonly source: Node;
  readonly target: Node;
  readonly events: readonly ProcessEvent[] | undefined;
  /** What it changes in the fingerprint. */
  readonly high: number;
  readonly low: number;
  /** Whether it changes memory, or starts or ends its process. */
  readonly changes: boolean;
  /** Whether an oracle could tell that it was taken. */
  readonly visible: boolean;
  /** Whether it is its process's only way on, and invisible: the reduction may then take it at once. */
  readonly quiet: boolean;
  readonly watchers: readonly number[];
  /** For each claim in `instance.totals`. */
  readonly costs: readonly number[];
  readonly progress: boolean;
  /** Whether it is one of several sides of a coin. */
  readonly flips: boolean;

  constructor(
    instance: Instance,
    { source, response, events, target }: Arc,
    readonly slot: Slot,
    readonly from: Entry,
    readonly to: Entry,
    choice: number,
    options: number,
  ) {
    this.process = source.process;
    this.operation = source.op as Op;
    this.response = response;
    this.decision = stepOf(source.process, choice);
    this.source = source;
    this.target = target;
    this.events = events;
    this.high = source.high ^ target.high ^ from.high ^ to.high;
    this.low = source.low ^ target.low ^ from.low ^ to.low;
    this.watchers = instance.stepWatchers[this.operation.method.code];
    this.changes = from !== to || source.origin === undefined || target.op === undefined;
    const isHeard = instance.eventWatchers.length > 0 && (events !== undefined || source.held !== undefined);
    this.visible = this.changes || isHeard || this.watchers.length > 0;
    this.quiet = !this.visible && options === 1 && !source.waits;
    // As in a run, a cost sees the object after the step.
    slot.cell.state = to.value;
    this.costs = instance.totals.map((claim) => costOf(instance.claims[claim].rule, this));
    slot.cell.state = from.value;
    this.progress = isProgress(this.operation, events);
    this.flips = this.operation.kind === "coin" && options > 1;
  }
}
