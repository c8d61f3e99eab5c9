// Random small programs, for comparing searches with one another.
import fc from "fast-check";
import {
  atEnd,
  atMostOnce,
  bound,
  deadlockFree,
  defineAlgorithm,
  effectiveness,
  invariant,
  linearizable,
  lockFree,
  monitor,
  mutualExclusion,
  reachable,
  starvationFree,
  stepsPerOperation,
  total,
  waitFree,
} from "../../index.ts";

const small = fc.integer({ min: 0, max: 2 });

/** A line acts on cell `cell` and on the process's one variable; if that is then `value`, it goes on at `jump`. */
export function programs(kinds, { procs, lines, backwards = false }) {
  const line = fc.record({
    kind: fc.constantFrom(...kinds),
    cell: small,
    value: small,
    jump: fc.integer({ min: backwards ? -2 : 1, max: 2 }),
  });
  return fc.record({
    code: fc.array(fc.array(line, { minLength: 1, maxLength: lines, size: "max" }), {
      minLength: procs,
      maxLength: procs,
    }),
    crashes: fc.integer({ min: 0, max: procs - 1 }),
    checkpoints: fc.integer({ min: 0, max: 4 }).map((die) => die === 3),
    target: fc.tuple(small, small, small),
    /** Oracles that watch steps and events switch the reduction off for them, so most programs have none. */
    watched: fc.integer({ min: 0, max: 3 }).map((die) => die === 0),
  });
}

/** Each row has three values that look alike, and a way to tell which is which. */
const LOOKALIKES = [
  [() => [0], () => [-0], () => Object.assign([0], { closed: true })],
  [() => new Set([1, 2]), () => new Set([2, 1]), () => Object.freeze(new Set([1, 2, 3]))],
  [() => ({ a: 1, b: 1 }), () => ({ b: 1, a: 1 }), () => Object.assign(Object.create(null), { a: 1, b: 1 })],
];

function tell(value) {
  if (Array.isArray(value)) return value.closed ? 2 : Number(1 / value[0] < 0);
  if (value instanceof Set) return value.size > 2 ? 2 : [...value][0] - 1;
  return "toString" in value ? Number(Object.keys(value)[0] === "b") : 2;
}

function* refusing(object, value) {
  const seen = yield* object.read();
  if (seen === value) throw new Error("refused");
  return seen;
}

function* attempt(body, otherwise) {
  try {
    return yield* body;
  } catch {
    return otherwise;
  }
}

/** The kinds of line that act on other objects than the three cells, or wrap a step. */
const WIDER = {
  nested: ({ object, value, me }) => me.operation(value, me.operation(0, object.read())),
  caught: ({ object, value, x, me }) => attempt(me.operation(value, refusing(object, value)), x),
  store: ({ memory, cell, value }) => memory.box.write(LOOKALIKES[cell][value]()),
  *tell({ memory }) {
    return tell(yield* memory.box.read());
  },
  point: ({ memory, value }) => memory.pointer.write(memory.byName.get(`${value}`)),
  *follow({ memory }) {
    return yield* (yield* memory.pointer.read()).read();
  },
  *link({ memory, value }) {
    yield* memory.pointer.write(memory.nodes.allocate(value).content);
  },
  wait: ({ memory, x, cell, me }) => me.until(() => memory.cells.at(cell).value + memory.word.value !== x),
  peek: ({ memory, cell }) => memory.either.peek(cell),
  lock: ({ memory }) => memory.mutex.lock(),
  unlock: ({ memory, x }) => attempt(memory.mutex.unlock(), x),
  send: ({ memory, value }) => memory.channel.send(value),
  serve: ({ memory, me }) => me.idle(memory.channel.receive()),
  load: ({ memory }) => memory.linked.loadLinked(),
  commit: ({ memory, value }) => memory.linked.storeConditional(value),
  exchange: ({ memory, value }) => memory.word.swap(value),
  sleep: ({ memory, value }) => memory.word.wait(value),
  wake: ({ memory }) => memory.word.notify(1),
  pair: ({ memory: { words, left, right }, x, value }) => words.doubleCompareAndSwap(left, right, x, 0, value, x),
  *enter({ memory }) {
    yield* memory.section.enter();
    yield* memory.section.exit();
  },
  *locked({ memory }) {
    yield* memory.mutex.lock();
    yield* memory.mutex.unlock();
  },
  *spin({ object, value }) {
    while ((yield* object.read()) === value);
  },
};

function* execute({ kind, cell, value }, x, memory, me) {
  const { cells, either, jobs } = memory;
  const object = cells.at(cell);
  if (kind in WIDER) return Number((yield* WIDER[kind]({ memory, object, cell, value, x, me })) ?? x);
  if (kind === "read") return yield* object.read();
  if (kind === "swap") return Number(yield* object.compareAndSwap(x, value));
  if (kind === "coin") return yield* me.coin();
  if (kind === "choose") return yield* me.choose([x, value]);
  if (kind === "either") return yield* either.take();
  if (kind === "until") return yield* object.until((seen) => seen !== value);
  if (kind === "operation") return yield* me.operation(value, object.read());
  if (kind === "write") yield* object.write(value);
  if (kind === "add") yield* object.write((x + 1) % 3);
  if (kind === "job") yield* jobs.perform(x);
  if (kind === "assert" && (yield* object.read()) > value) throw new Error("too large");
  return x;
}

const sum = (values) => values.reduce((a, b) => a + (b ?? 0), 0);
const valuesOf = ({ cells }) => [0, 1, 2].map((i) => cells.at(i).value);

function watchers(target, ends) {
  const apply = (state, input, output, pending) => (pending ? [state, input] : output === state ? [input] : []);
  // These two remember the whole run, so a program that loops would have no end of states.
  const counting = [
    linearizable({ spec: () => ({ initial: 0, apply }) }),
    stepsPerOperation("each", { atMost: () => 1 + target[0] }),
  ];
  return [
    ...(ends ? counting : []),
    monitor("reads-after-writes", {
      direction: "at-most",
      ghost: (ghost) => ghost.cell(-1),
      onStep({ process, operation }, judge) {
        if (operation.kind === "write") judge.ghost.value = process;
        else judge.measure(judge.ghost.value - process, target[0]);
      },
    }),
    monitor("returns-in-order", {
      ghost: (ghost) => ghost.cell(-1),
      onEvent({ process, name }, judge) {
        if (name === "call" && judge.ghost.value > process) judge.fail("out of order");
        if (name === "return") judge.ghost.value = process;
      },
    }),
  ];
}

export function compile({ code, checkpoints, target, watched }) {
  const ends = code.flat().every(({ kind, jump }) => jump > 0 && kind !== "spin");
  return defineAlgorithm({
    name: "program",
    params: { procs: { default: code.length } },
    memory(shared) {
      const cells = shared.array(() => shared.compareAndSwap(0));
      const byName = new Map([0, 1, 2].map((i) => [`${i}`, shared.register(i)]));
      const words = shared.words();
      const either = shared.object(0, {
        take: (state) => [
          { state, response: state },
          { state: (state + 1) % 3, response: 0 },
        ],
        peek: (state, cell) => ({ state, response: cells.at(cell).value }),
      });
      return {
        cells,
        byName,
        either,
        words,
        left: words.word(0),
        right: words.word(0),
        jobs: shared.jobs(),
        box: shared.register([0]),
        pointer: shared.register(byName.get("0")),
        nodes: shared.heap((value) => ({ content: shared.register(value) })),
        mutex: shared.mutex(),
        channel: shared.channel(1),
        linked: shared.loadLinked(0),
        word: shared.futex(0),
        section: shared.section(),
      };
    },
    *process(memory, me) {
      const lines = code[me.id];
      let x = 0;
      for (let at = 0; at < lines.length; ) {
        if (checkpoints) me.checkpoint(() => [at, x]);
        x = yield* execute(lines[at], x, memory, me);
        at = Math.max(0, at + (x === lines[at].value ? lines[at].jump : 1));
      }
      return x;
    },
    claims: [
      invariant("never", ({ memory }) => `${valuesOf(memory)}` !== `${target}`),
      invariant("company", ({ participants, finished }) => participants.length > 1 || finished[0] !== target[0] + 1),
      atEnd("outputs", ({ outputs, crashed }) => sum(outputs) + crashed.length !== sum(target)),
      bound("memory", { value: ({ memory }) => sum(valuesOf(memory)), atMost: () => sum(target) }),
      bound("least", { value: ({ outputs }) => sum(outputs), atLeast: ({ crashed }) => target[1] - crashed.length }),
      reachable("some", ({ outputs }) => outputs[0] === target[2]),
      total("steps", { atMost: () => 3 + sum(target) }),
      total("work", { cost: ({ response }) => 1 + (typeof response === "number" ? response : 3) }),
      atMostOnce(),
      waitFree(),
      lockFree(),
      starvationFree(),
      deadlockFree(),
      mutualExclusion(({ section }) => section),
      effectiveness({ atLeast: () => target[2] - 1 }),
      ...(watched ? watchers(target, ends) : []),
    ],
  });
}
