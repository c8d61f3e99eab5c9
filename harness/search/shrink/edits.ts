// The edits that shrinking tries on a list of decisions. None of them knows what a schedule is meant to show.
import { choiceOf, processOf } from "../../model/schedule.ts";
export function joined(...parts: Int32Array[]): Int32Array {
  const all = new Int32Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => {
    all.set(part, at);
    return at + part.length;
  }, 0);
  return all;
}

/** Yields edits of the decisions that `current` gives, and is told of each whether it was kept. */
type Pass = (current: () => Int32Array, procs: number) => Generator<Int32Array, void, boolean>;

function* halvings(length: number): Generator<number> {
  for (let size = length; size >= 1; size = size > 4 ? Math.ceil(size / 2) : size - 1) yield size;
}

const countOf = (decisions: Int32Array, p: number): number =>
  decisions.reduce((n, d) => n + Number(processOf(d) === p), 0);

/** Drops the decisions of p whose positions among its own are from `from` up to `to`. */
function without(decisions: Int32Array, p: number, from: number, to: number): Int32Array {
  let position = -1;
  return decisions.filter((decision) => processOf(decision) !== p || ++position < from || position >= to);
}

const stopEarlier: Pass = function* (current, procs) {
  for (let p = 0; p < procs; p++) {
    for (const size of halvings(countOf(current(), p))) {
      for (let count = countOf(current(), p); count >= size; count = countOf(current(), p)) {
        if (!(yield without(current(), p, count - size, count))) break;
      }
    }
  }
};

const runAlone: Pass = function* (current, procs) {
  for (let p = 0; p < procs; p++) {
    const split = (): Int32Array[] => [
      current().filter((d) => processOf(d) === p),
      current().filter((d) => processOf(d) !== p),
    ];
    yield joined(...split());
    yield joined(...split().reverse());
  }
};

/** Delta debugging, with chunks of more than `least` decisions and at most `most`. */
function dropChunks(least: (length: number) => number, most: (length: number) => number): Pass {
  return function* (current) {
    for (const size of halvings(most(current().length))) {
      if (size <= least(current().length)) return;
      for (let at = 0; at < current().length; ) {
        if (!(yield joined(current().subarray(0, at), current().subarray(at + size)))) at += size > 4 ? size : 1;
      }
    }
  };
}

const dropOwnChunks: Pass = function* (current, procs) {
  for (let p = 0; p < procs; p++) {
    for (const size of halvings(countOf(current(), p) >> 1)) {
      for (let at = 0; size > 1 && at < countOf(current(), p); ) {
        if (!(yield without(current(), p, at, at + size))) at += Math.ceil(size / 4);
      }
    }
  }
};

function endOfBurst(decisions: Int32Array, from: number): number {
  let end = from;
  while (end < decisions.length && processOf(decisions[end]) === processOf(decisions[from])) end++;
  return end;
}

/** Joins two bursts of one process, by moving the second up or the first down. */
const joinBursts: Pass = function* (current) {
  for (let from = 0; from < current().length; ) {
    const all = current();
    const end = endOfBurst(all, from);
    let next = end;
    while (next < all.length && processOf(all[next]) !== processOf(all[from])) next++;
    const nextEnd = endOfBurst(all, next);
    const [before, first, between, second, after] = [0, from, end, next, nextEnd].map((start, i, cuts) =>
      all.subarray(start, cuts[i + 1]),
    );
    const kept =
      second.length > 0 &&
      ((yield joined(before, first, second, between, after)) || (yield joined(before, between, first, second, after)));
    if (!kept) from = end;
  }
};

const lowerChoices: Pass = function* (current) {
  for (let at = 0; at < current().length; at++) {
    if (choiceOf(current()[at]) > 0) yield current().with(at, processOf(current()[at]));
  }
};

const COARSE = (length: number): number => length >> 5;
export const PASSES: readonly Pass[] = [
  stopEarlier,
  runAlone,
  dropChunks(COARSE, (length) => length >> 1),
  joinBursts,
  dropChunks(
    () => 0,
    (length) => Math.max(1, COARSE(length)),
  ),
  dropOwnChunks,
  lowerChoices,
];

/** Every edit that shrinking tries on these decisions, the boldest first, for a caller that judges them itself. */
export function* editsOf(decisions: Int32Array, procs: number): Generator<Int32Array> {
  for (const pass of PASSES) {
    const edits = pass(() => decisions, procs);
    for (let edit = edits.next(false); !edit.done; edit = edits.next(false)) yield edit.value;
  }
}
