// A deterministic process is a function of the responses that it got, so it can be cached as an automaton: a node
// holds a pending operation and has an arc for each response. A new arc is found by replaying that one process.

import { canonical } from "../../../model/values/values.ts";
import { Actor } from "../../../run/actor.ts";
import { eventsKey, operationKey } from "../../../run/describe.ts";
import type { Instance } from "../../../run/instance.ts";
import { nondeterminism } from "../../determinism.ts";
import type { Arc } from "./graph.ts";
import { describeNext, Node } from "./graph.ts";

export class Automaton {
  readonly root: Node;
  /** The arcs that lead to a node first reached by another history, because their checkpoints are equal. */
  readonly merges: Arc[] = [];
  private readonly shared = new Map<string, Node>();

  constructor(
    private readonly instance: Instance,
    private readonly memory: unknown,
    readonly process: number,
    private readonly nextId: () => number,
  ) {
    this.root = new Node(process, new Actor(instance, memory, process), nextId());
  }

  /** A fresh generator, fed a history. It stops short if it ends before the history does. */
  replay(history: readonly unknown[]): Actor {
    const actor = new Actor(this.instance, this.memory, this.process);
    for (let i = 0; i < history.length && actor.pending !== undefined; i++) actor.resume(history[i]);
    return actor;
  }

  arc(source: Node, response: unknown): Arc {
    const text = typeof response === "object" ? canonical(response) : undefined;
    const known = source.arcs.find((arc) =>
      text === undefined ? Object.is(arc.response, response) : canonical(arc.response) === text,
    );
    if (known) return known;

    const actor = this.actorAt(source);
    actor.recording = true;
    actor.resume(response);
    const key = keyOf(actor);
    const met = key === undefined ? undefined : this.shared.get(key);
    const arc = { source, response, events: actor.events, target: met ?? new Node(this.process, actor, this.nextId()) };
    source.arcs.push(arc);
    if (met === undefined) arc.target.origin = arc;
    if (met === undefined && key !== undefined) this.shared.set(key, arc.target);
    if (met?.op !== undefined) this.merges.push(arc);
    return arc;
  }

  private actorAt(node: Node): Actor {
    // The condition of an `until` reads its generator's variables, so that generator has to stay where it is.
    const kept = node.waits ? undefined : node.actor;
    node.actor = undefined;
    if (kept) return kept;
    const history = node.history();
    const actor = this.replay(history);
    if (node.matches(actor)) return actor;
    throw nondeterminism(
      this.process,
      history.length + 1,
      describeNext(node),
      describeNext({ ...actor, op: actor.pending }),
    );
  }
}

/** Nodes with equal keys are one node. Without a checkpoint, a running process has no key. */
function keyOf({ pending, mark, held, output, thrown }: Actor): string | undefined {
  if (pending === undefined) return thrown ?? `=${canonical(output)}`;
  return mark === undefined ? undefined : `${mark} ${operationKey(pending)} ${eventsKey(held)}`;
}
