// Words of which one step can change two. A step acts on one object, so all of them are kept in one.

import { UsageError } from "../basics/errors.ts";
import { Named } from "../values/named.ts";
import { isExpected, isSameState } from "../values/state.ts";
import { freeze } from "../values/values.ts";
import { activity } from "./activity.ts";
import type { SharedObject } from "./cell.ts";
import { Cell } from "./cell.ts";
import { pairOf } from "./objects.ts";
import type { Operation } from "./operation.ts";
import { Method, Op, tooMany } from "./operation.ts";
export interface Word<T> {
  /** As traces show it. */
  readonly name: string;
  /** For oracles, adversaries and `until`. */
  readonly value: T;
  read(): Operation<T>;
  write(value: T): Operation<void>;
  compareAndSwap(expected: T, next: T): Operation<boolean>;
}

export interface Words extends SharedObject {
  /** Makes a word. Put it in `memory`, or in a node. */
  word<T>(initial: T): Word<T>;
  /** If `a` and `b` hold the expected values, writes the next ones and gives true. It compares by content. */
  doubleCompareAndSwap<A, B>(
    a: Word<A>,
    b: Word<B>,
    expectedA: A,
    expectedB: B,
    nextA: A,
    nextB: B,
  ): Operation<boolean>;
}

/** By name, in order, and only those that differ from their initial values, so that equal memories are equal states. */
type Contents = Readonly<Record<string, unknown>>;

function store(word: WordPart<unknown>, value: unknown): void {
  const { [word.name]: _, ...others } = word.words.state;
  const entries = [
    ...Object.entries(others),
    ...(isSameState(value, word.initial) ? [] : [[word.name, value] as const]),
  ];
  word.words.state = freeze(Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1))));
}

/** The argument lists the words, then what is expected of each, then their next values. */
function swapAll({ argument }: Op): boolean {
  const parts = argument as readonly unknown[];
  const words = parts.slice(0, parts.length / 3) as WordPart<unknown>[];
  if (!words.every((word, i) => isExpected(word.content, parts[words.length + i]))) return false;
  for (const [i, word] of words.entries()) store(word, parts[2 * words.length + i]);
  return true;
}

const READ_WORD = new Method("read", "read", (op) => (op.argument as WordPart<unknown>).content);
const WRITE_WORD = new Method("write", "write", (op) => store(...(op.argument as [WordPart<unknown>, unknown])));
const SWAP_ONE = new Method("compareAndSwap", "update", swapAll);
const SWAP_TWO = new Method("doubleCompareAndSwap", "update", swapAll);

class WordPart<T> extends Named implements Word<T> {
  constructor(
    readonly words: WordsCell,
    readonly initial: T,
  ) {
    super();
  }

  get content(): T {
    return this.within(this.words.state);
  }

  get value(): T {
    return this.within(this.words.value);
  }

  read(): Operation<T> {
    return new Op<T>(this.words, READ_WORD, this);
  }

  write(value: T, extra?: unknown): Operation<void> {
    if (extra !== undefined) throw tooMany(`${this.name}.write`);
    return new Op<void>(this.words, WRITE_WORD, freeze([this, value]));
  }

  compareAndSwap(...pair: [T, T]): Operation<boolean> {
    return new Op<boolean>(this.words, SWAP_ONE, freeze([this, ...pairOf(this, pair)]));
  }

  private within(contents: Contents): T {
    return Object.hasOwn(contents, this.name) ? (contents[this.name] as T) : this.initial;
  }
}

export class WordsCell extends Cell<Contents> implements Words {
  word<T>(initial: T): Word<T> {
    if (activity.process >= 0)
      throw new UsageError("it makes a word. Make them in `memory`, or in the nodes of a heap");
    return new WordPart(this, freeze(initial));
  }

  doubleCompareAndSwap<A, B>(a: Word<A>, b: Word<B>, ...values: [A, B, A, B]): Operation<boolean> {
    if (
      values.length !== 4 ||
      (a as unknown) === b ||
      ![a, b].every((word) => word instanceof WordPart && word.words === this)
    )
      throw new UsageError(
        `\`doubleCompareAndSwap\` takes two words of ${this.name}, two expected values and two next ones`,
      );
    return new Op<boolean>(this, SWAP_TWO, freeze([a, b, ...values]));
  }
}
