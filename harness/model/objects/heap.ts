import { UsageError } from "../basics/errors.ts";
import { Named, nameAll, nameRecord, newlyMade } from "../values/named.ts";
import { stateKey } from "../values/state.ts";
import { canonical, freeze } from "../values/values.ts";
import { activity, outsideProcess } from "./activity.ts";
/** Nodes, as `new` makes them in a paper. None is ever used again. */
export interface Heap<Node, Arguments extends readonly unknown[] = []> {
  /** A fresh node. It is no step. The arguments are plain data, and go to the heap's factory. */
  allocate(...values: Arguments): Node;
}

/** A node goes by who allocated it and how many that one had before, so that no schedule changes its name. */
export class NodeHeap<Node, Arguments extends readonly unknown[]> extends Named implements Heap<Node, Arguments> {
  private readonly nodes = new Map<string, Node>();
  private initial = 0;

  constructor(private readonly factory: (...values: Arguments) => Node) {
    super();
    if (typeof factory !== "function") throw new UsageError("`heap` takes a function that makes one node");
  }

  allocate(...values: Arguments): Node {
    const { process, caller, isAllocating } = activity;
    if (process < 0 && isAllocating)
      throw new UsageError(
        "a node is allocated inside the factory of an array or a heap. Allocate it in `memory` or in a process",
      );
    const owner = process < 0 ? `${this.initial++}` : `p${process}.${caller.allocated++}`;
    // In `memory`, the count alone tells nodes apart, and the shared objects among the values have no names yet.
    const print = process < 0 ? canonical : stateKey;
    const path = `[${owner}${values.map((value) => ` ${print(freeze(value))}`).join("")}]`;
    const known = this.nodes.get(path);
    if (known !== undefined) return known;
    const from = newlyMade.length;
    const node = outsideProcess(() => this.factory(...values));
    nameAll(from, node, this, path, this.group, -1);
    if (!(node instanceof Named)) nameRecord(node, this, path);
    this.nodes.set(path, freeze(node));
    return node;
  }
}
