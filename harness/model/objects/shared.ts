// harness/model/objects/: the shared objects, and the operations by which a process takes a step on one.
// May import: model/basics, model/values.

import { checkKeys } from "../basics/errors.ts";
import { LIMITS } from "../basics/limits.ts";
import { Named, nameAll, newlyMade } from "../values/named.ts";
import { freeze } from "../values/values.ts";
import { outsideProcess } from "./activity.ts";
import type { Atomic, Futex, LoadLinked } from "./atomics.ts";
import { AtomicCell, FutexCell, LoadLinkedCell } from "./atomics.ts";
import type { Channel, Condition, Mutex } from "./blocking.ts";
import { ChannelCell, ConditionCell, MutexCell } from "./blocking.ts";
import { type CustomObject, customObject, type Transitions } from "./custom-object.ts";
import type { Heap } from "./heap.ts";
import { NodeHeap } from "./heap.ts";
import {
  type CompareAndSwap,
  CompareAndSwapCell,
  type Jobs,
  JobsCell,
  type Register,
  RegisterCell,
  type Section,
  SectionCell,
  type Snapshot,
  SnapshotCell,
  type TestAndSet,
  TestAndSetCell,
} from "./objects.ts";
import { tooMany } from "./operation.ts";
import type { Words } from "./words.ts";
import { WordsCell } from "./words.ts";

/** An unbounded array, indexed from 0, whose elements are allocated on first use. */
export interface SharedArray<T> {
  at(index: number): T;
}

export interface SharedMatrix<T> {
  at(row: number, column: number): T;
}

/** Makes the shared objects of one run. */
export interface Shared {
  /** With `writer`, a write by any other process is an error. */
  register<T>(initial: T, options?: { readonly writer?: number }): Register<T>;
  /** With `singleWriter`, element i belongs to process i. */
  registers<T>(initial: T, options?: { readonly singleWriter?: boolean }): SharedArray<Register<T>>;
  /** With `singleWriter`, row i belongs to process i. */
  matrix<T>(initial: T, options?: { readonly singleWriter?: boolean }): SharedMatrix<Register<T>>;
  /** An array of any shared objects, or of records of them. */
  array<T>(element: (index: number) => T): SharedArray<T>;
  snapshot<T>(initial: T): Snapshot<T>;
  compareAndSwap<T>(initial: T): CompareAndSwap<T>;
  testAndSet(): TestAndSet;
  /** A word with `swap`, `fetchAndAdd`, `compareAndSwap` and `compareAndExchange`. */
  atomic<T>(initial: T): Atomic<T>;
  loadLinked<T>(initial: T): LoadLinked<T>;
  /** Makes the words that `doubleCompareAndSwap` acts on. */
  words(): Words;
  /** Nodes that are allocated on use. `node` makes one: a record of shared objects and plain data. */
  heap<Node, Arguments extends readonly unknown[] = []>(node: (...values: Arguments) => Node): Heap<Node, Arguments>;
  mutex(): Mutex;
  condition(): Condition;
  /** An atomic word with `wait` and `notify`. */
  futex<T>(initial: T): Futex<T>;
  channel<T>(capacity: number): Channel<T>;
  jobs(): Jobs;
  section(): Section;
  /** An atomic object, given by its sequential specification. */
  object<State, T extends Transitions<State>>(initial: State, transitions: T): CustomObject<State, T>;
}

class LazyArray<T> extends Named implements SharedArray<T> {
  private readonly elements: T[] = [];

  constructor(private readonly element: (index: number) => T) {
    super();
  }

  at(index: number, extra?: unknown): T {
    if (extra !== undefined) throw tooMany(`${this.name}.at`, "one index. `shared.matrix` takes two");
    return this.elements[index] ?? this.allocate(index);
  }

  private allocate(index: number): T {
    if (!Number.isInteger(index) || index < 0 || index > LIMITS.integer) {
      throw new RangeError(`${this.name}[${index}]: an index is a whole number from 0 to ${LIMITS.integer}`);
    }
    const from = newlyMade.length;
    const element = outsideProcess(() => this.element(index));
    nameAll(from, element, this, index, this.group, index);
    this.elements[index] = element instanceof Named ? element : freeze(element);
    return this.elements[index];
  }
}

class LazyMatrix<T> extends Named implements SharedMatrix<T> {
  private readonly rows: LazyArray<LazyArray<T>>;

  constructor(element: (row: number) => T) {
    super();
    this.rows = new LazyArray((row) => {
      this.rows.group = this.group;
      return new LazyArray(() => element(row));
    });
    this.rows.parent = this;
    this.rows.isPlaced = true;
  }

  at(row: number, column: number, extra?: unknown): T {
    if (extra !== undefined) throw tooMany(`${this.name}.at`, "two indexes. Nest `shared.array` for more");
    return this.rows.at(row).at(column);
  }
}

/** The one option of a shared object. A misspelt one would switch the single-writer check off. */
function option<Options extends object, Name extends keyof Options & string>(
  options: Options | undefined,
  name: Name,
): Options[Name] | undefined {
  if (options !== undefined && !(name in options)) checkKeys("option of a shared object:", options, [name]);
  return options?.[name];
}

/** `given` is shown the factories and the transitions, which are code that runs later. */
export function sharedFor(procs: number, given: <Code extends object>(code: Code) => Code = (code) => code): Shared {
  return {
    register: (initial, options) => new RegisterCell(initial, option(options, "writer") ?? -1),
    registers: (initial, options) =>
      new LazyArray((i) => new RegisterCell(initial, option(options, "singleWriter") ? i : -1)),
    matrix: (initial, options) =>
      new LazyMatrix((row) => new RegisterCell(initial, option(options, "singleWriter") ? row : -1)),
    array: (element) => new LazyArray(given(element)),
    snapshot: (initial) => new SnapshotCell(new Array(procs).fill(initial)),
    compareAndSwap: (initial) => new CompareAndSwapCell(initial),
    testAndSet: () => new TestAndSetCell(false),
    atomic: (initial) => new AtomicCell(initial),
    loadLinked: (initial) => new LoadLinkedCell(initial),
    words: () => new WordsCell({}),
    heap: (node) => new NodeHeap(given(node)),
    mutex: () => new MutexCell(null),
    condition: () => new ConditionCell([]),
    futex: (initial) => new FutexCell(initial),
    channel: (capacity) => new ChannelCell(capacity),
    jobs: () => new JobsCell(undefined),
    section: () => new SectionCell([]),
    object: (initial, transitions) => customObject(initial, given(transitions)),
  };
}
