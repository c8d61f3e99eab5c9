// A deterministic process is a function of the responses that it got, so it can be cached as an automaton: a node
// holds a pending operation and has an arc for each response. A new arc is found by replaying that one process.

import type { Gap, Tracker } from "../../../compile/capture/capture.ts";
import { digest } from "../../../model/basics/hash.ts";
import { UNTIL } from "../../../model/objects/objects.ts";
import { stateKey } from "../../../model/values/state.ts";
import { Actor } from "../../../run/actor.ts";
import type { Instance } from "../../../run/instance.ts";
import { nondeterminism } from "../../determinism.ts";
import type { Arc } from "./graph.ts";
import { describeNext, Node } from "./graph.ts";

export class Automaton {
  readonly root: Node;
  /** The arcs that lead to a node first reached by another history: by their checkpoints, and by what was captured. */
  readonly merges: Arc[] = [];
  readonly capturedMerges: Arc[] = [];
  /** The first place at which its local state could not be captured. */
  gap: Gap | undefined;
  hasRestarted = false;
  /** The number of its nodes. */
  size = 1;
  /** The steps spent on getting generators back to nodes. */
  replayed = 0;
  /** For the arcs whose responses are objects. */
  private readonly texts = new Map<Arc, string>();
  private readonly shared = new Map<string, Node>();

  constructor(
    private readonly instance: Instance,
    private readonly memory: unknown,
    readonly process: number,
    private readonly nextId: () => number,
    private readonly tracker: Tracker | undefined,
    /** Whether a process that comes back to its start may count as not having begun. */
    mergesStart: boolean,
  ) {
    const actor = new Actor(instance, memory, process, tracker);
    this.root = new Node(process, actor, nextId());
    const key = mergesStart ? actor.capturedKey() : undefined;
    if (typeof key === "string") this.shared.set(key, this.root);
  }

  /** A fresh generator, of the user's own code. */
  start(): Actor {
    return new Actor(this.instance, this.memory, this.process);
  }

  /** A fresh generator whose state can be captured, if any can. */
  startTwin(): Actor {
    return new Actor(this.instance, this.memory, this.process, this.tracker);
  }

  arc(source: Node, response: unknown): Arc {
    this.instance.spy?.note();
    const text = typeof response === "object" ? digest(stateKey(response)) : undefined;
    const known = source.arcs.find((arc) =>
      text === undefined ? Object.is(arc.response, response) : this.texts.get(arc) === text,
    );
    if (known) return known;

    const actor = this.actorAt(source);
    actor.recording = true;
    actor.resume(response);
    this.instance.spy?.note();
    const key = this.keyOf(actor);
    const met = key === undefined ? undefined : this.shared.get(key);
    const arc = { source, response, events: actor.events, target: met ?? new Node(this.process, actor, this.nextId()) };
    source.arcs.push(arc);
    if (text !== undefined) this.texts.set(arc, text);
    if (met === undefined) this.size++;
    this.hasRestarted ||= met === this.root;
    if (met === undefined) arc.target.origin = arc;
    if (met === undefined && key !== undefined) this.shared.set(key, arc.target);
    if (met?.op !== undefined) (actor.mark === undefined ? this.capturedMerges : this.merges).push(arc);
    return arc;
  }

  private actorAt(node: Node): Actor {
    // The condition of an `until` reads its generator's variables, so that generator has to stay where it is.
    const kept = node.op?.method === UNTIL ? undefined : node.actor;
    node.actor = undefined;
    if (kept) return kept;
    const history = node.history();
    const actor = this.startTwin();
    for (let i = 0; i < history.length && actor.pending !== undefined; i++) actor.resume(history[i]);
    this.replayed += history.length;
    if (node.matches(actor)) return actor;
    throw nondeterminism(
      this.process,
      history.length + 1,
      describeNext(node),
      describeNext({ ...actor, op: actor.pending }),
    );
  }

  /** Nodes with equal keys are one node. One without a key stands for its history. */
  private keyOf(actor: Actor): string | undefined {
    if (actor.pending === undefined) return actor.thrown ?? `=${stateKey(actor.output)}`;
    const key = actor.localKey();
    if (typeof key !== "object") return key;
    this.gap ??= key;
    return undefined;
  }
}
