// Tiny random programs, and their values by brute force in exact fractions. It shares nothing with the solver: it has
// its own interpreter, a crash is a move like any other, and every memoryless strategy is tried.
import fc from "fast-check";
import { defineAlgorithm, expectedTotal, probability, starvationFree, waitFree } from "../../../index.ts";

const [LOSE, WIN, THROW] = [-1, -2, -3];
const KINDS = ["coin", "coin", "coin", "read", "read", "write", "write", "choose", "until", "idle"];
const small = (max, min = 0) => fc.integer({ min, max });

/** A line is one step on one shared bit. Its response, 0 or 1, picks the line to go on at, or an ending. */
const line = fc.record({
  kind: fc.constantFrom(...KINDS),
  bit: small(1),
  odds: fc.tuple(small(3, 1), small(3, 1)),
  next: fc.array(fc.constantFrom(0, 0, 1, 1, 1, 2, 2, 2, LOSE, LOSE, LOSE, WIN, WIN, WIN, WIN, THROW), {
    minLength: 2,
    maxLength: 2,
  }),
});
const code = (most) => fc.array(line, { minLength: 1, maxLength: most, size: "max" });
export const programs = fc.record({
  code: fc.oneof(fc.tuple(code(3)), fc.tuple(code(2), code(2)), fc.tuple(code(3), code(1))),
  crashes: fc.constantFrom(0, 0, 1),
  costs: fc.array(fc.constantFrom(0, 0, 1, 3), { minLength: 8, maxLength: 8 }),
  event: small(3),
});

const crashesOf = ({ code, crashes }) => Math.min(crashes, code.length - 1);
const costOf = ({ costs }, process, isCoin, response) =>
  costs[4 * process + 2 * Number(isCoin) + Number(response === 1)];
const holds = ({ event }, outputs, bit, crashed) =>
  [outputs[0] === WIN, outputs.includes(WIN), bit === 1 || crashed > 0, !outputs.includes(LOSE)][event];
const after = (lines, at, response) => lines[at].next[response] % (lines[at].next[response] < 0 ? 9 : lines.length);

export function algorithmOf(program) {
  const of = ({ outputs, memory, crashed }) => holds(program, outputs, memory.cell.value, crashed.length);
  const cost = ({ process, operation, response }) => costOf(program, process, operation.kind === "coin", response);
  return defineAlgorithm({
    name: "tiny",
    params: { procs: { default: program.code.length }, crashes: { default: crashesOf(program) } },
    memory: (shared) => ({ cell: shared.register(0) }),
    *process({ cell }, me) {
      const lines = program.code[me.id];
      let at = 0;
      while (at >= 0) {
        const { kind, bit, odds } = lines[at];
        let response = 0;
        if (kind === "coin") response = yield* me.coin(odds);
        else if (kind === "read") response = yield* cell.read();
        else if (kind === "choose") response = yield* me.choose([0, 1]);
        else if (kind === "write") yield* cell.write(bit);
        else if (kind === "until") response = yield* cell.until((seen) => seen === bit);
        else response = yield* me.idle(cell.until((seen) => seen === bit));
        at = after(lines, at, response);
      }
      if (at === THROW) throw new Error("planted");
      return at;
    },
    claims: [
      probability("least-chance", { of, atLeast: () => 0 }),
      probability("most-chance", { of, atMost: () => 1 }),
      expectedTotal("least-cost", { cost, atLeast: () => 0 }),
      expectedTotal("most-cost", { cost }),
      waitFree({ almostSurely: true }),
      starvationFree({ almostSurely: true }),
    ],
  });
}

const gcd = (a, b) => (b === 0n ? (a < 0n ? -a : a) : gcd(b, a % b));
function fraction(above, below = 1) {
  const divisor = gcd(BigInt(above), BigInt(below)) * (below < 0 ? -1n : 1n);
  return [BigInt(above) / divisor, BigInt(below) / divisor];
}
const plus = ([a, b], [c, d]) => fraction(a * d + c * b, b * d);
const times = ([a, b], [c, d]) => fraction(a * c, b * d);
const ZERO = fraction(0);

/** The sign of a − b. Either may be a fraction, Infinity, or a double, which is read exactly. */
export function compare(a, b) {
  if (a === Infinity || b === Infinity) return Number(a === Infinity) - Number(b === Infinity);
  const exactly = (x) => (Array.isArray(x) ? x : Number.isInteger(x) ? fraction(x) : times(exactly(2 * x), [1n, 2n]));
  return Math.sign(Number(plus(exactly(a), times(exactly(b), [-1n, 1n]))[0]));
}

/** Each state with its moves. A move without branches stops the run. */
function graphOf(program) {
  const states = [];
  const numbers = new Map();
  function visit(at, bit, down) {
    const key = `${at} ${bit} ${down}`;
    if (numbers.has(key)) return numbers.get(key);
    const lineOf = (p) => program.code[p][at[p]];
    const unfinished = at.flatMap((place, p) => (place >= 0 ? p : []));
    const isBlocked = (p) => ["until", "idle"].includes(lineOf(p).kind) && lineOf(p).bit !== bit;
    const live = unfinished.filter((p) => !down.includes(p));
    const trying = live.filter((p) => lineOf(p).kind !== "idle");
    const state = { moves: [], enabled: live.filter((p) => !isBlocked(p)), trying, isStuck: false };
    numbers.set(key, states.push(state) - 1);
    if (at.includes(THROW)) {
      state.moves.push({ branches: [], wins: false });
      return numbers.get(key);
    }
    const stuck = trying.filter(isBlocked);
    state.isBlocking = stuck.length > 0;
    if (state.enabled.length === 0) {
      const crashed = unfinished.filter((p) => !(isBlocked(p) && lineOf(p).kind === "idle")).length;
      const outputs = at.map((place) => (place < 0 ? place : undefined));
      state.isStuck = stuck.length > 0;
      state.moves.push({ branches: [], wins: !state.isStuck && holds(program, outputs, bit, crashed) });
    }
    for (const p of state.enabled) {
      const { kind, odds, bit: own } = lineOf(p);
      const branch = (response, chance = fraction(1)) => ({
        chance,
        cost: costOf(program, p, kind === "coin", response),
        to: visit(at.with(p, after(program.code[p], at[p], response)), kind === "write" ? own : bit, down),
      });
      if (kind === "coin")
        state.moves.push({
          p,
          branches: odds.map((weight, side) => branch(side, fraction(weight, odds[0] + odds[1]))),
        });
      else
        for (const response of kind === "choose" ? [0, 1] : [kind === "write" ? 0 : bit])
          state.moves.push({ p, branches: [branch(response)] });
    }
    for (const p of down.length < crashesOf(program) ? live : [])
      state.moves.push({ branches: [{ chance: fraction(1), cost: 0, to: visit(at, bit, [...down, p]) }] });
    return numbers.get(key);
  }
  visit(
    program.code.map(() => 0),
    0,
    [],
  );
  return states;
}

function reachOf(start, movesOf) {
  const reached = new Set([start]);
  for (const state of reached) for (const move of movesOf(state)) for (const { to } of move.branches) reached.add(to);
  return reached;
}

/** A strategy gives each state one move or, since fairness may need that, several that can return, to draw from. */
function* strategiesOf(states) {
  const reach = states.map((_, s) => reachOf(s, (state) => states[state].moves));
  const options = states.map(({ moves }, s) => {
    const returning = moves.filter(
      ({ branches }) => branches.length > 0 && branches.every(({ to }) => reach[to].has(s)),
    );
    const sets = returning.reduce((all, move) => all.flatMap((set) => [set, [...set, move]]), [[]]);
    return [...moves.map((move) => [move]), ...sets.filter((set) => set.length > 1)];
  });
  function* extend(chosen) {
    const open = [...reachOf(0, (state) => chosen.get(state) ?? [])].find((state) => !chosen.has(state));
    if (open === undefined) yield chosen;
    else for (const moves of options[open]) yield* extend(new Map(chosen).set(open, moves));
  }
  yield* extend(new Map());
}

/** The expected sum of `rewardOf` over the states that are left in the end, by Gaussian elimination. */
function expectation(strategy, passing, rewardOf) {
  if (!passing.includes(0)) return ZERO;
  const rows = passing.map((state, i) => {
    const row = [...passing.map((_, j) => fraction(i === j ? -1 : 0)), ZERO];
    const share = fraction(1, strategy.get(state).length);
    for (const move of strategy.get(state)) {
      row[passing.length] = plus(row[passing.length], times(share, rewardOf(move)));
      for (const { to, chance } of move.branches)
        if (passing.includes(to)) row[passing.indexOf(to)] = plus(row[passing.indexOf(to)], times(share, chance));
    }
    return row;
  });
  for (let k = rows.length - 1; k > 0; k--) {
    for (let i = 0; i < k; i++) {
      if (rows[i][k][0] === 0n) continue;
      const factor = times(rows[i][k], fraction(-rows[k][k][1], rows[k][k][0]));
      rows[i] = rows[i].map((entry, j) => (rows[k][j][0] === 0n ? entry : plus(entry, times(factor, rows[k][j]))));
    }
  }
  return times(rows[0].at(-1), fraction(-rows[0][0][1], rows[0][0][0]));
}

const meanCost = ({ branches }) =>
  branches.reduce((sum, { chance, cost }) => plus(sum, times(chance, fraction(cost))), ZERO);

/** The value of each claim, or whether it holds; undefined if there are over `most` strategies. */
export function bruteForce(program, most) {
  const states = graphOf(program);
  const strategies = [];
  for (const strategy of strategiesOf(states)) if (strategies.push(strategy) > most) return undefined;
  const [chances, costs] = [[], []];
  let canLinger = false;
  let isWaitFree = !states.some(({ isBlocking }) => isBlocking);
  let isStarvationFree = !states.some(({ isStuck }) => isStuck);
  for (const strategy of strategies) {
    const reach = new Map([...strategy.keys()].map((s) => [s, [...reachOf(s, (state) => strategy.get(state))]]));
    const recurs = (s) => strategy.get(s)[0].branches.length > 0 && reach.get(s).every((t) => reach.get(t).includes(s));
    const loops = [...strategy.keys()].filter(recurs).map((s) => reach.get(s));
    const movesIn = (loop) => loop.flatMap((s) => strategy.get(s));
    const steps = (loop, p) => movesIn(loop).some((move) => move.p === p);
    const isFair = (loop) =>
      states[loop[0]].enabled.every((p) => steps(loop, p) || loop.some((s) => !states[s].enabled.includes(p)));
    const tryingIn = (loop) => loop.flatMap((s) => states[s].trying);
    const isCostly = loops.some((loop) => movesIn(loop).some((move) => meanCost(move)[0] > 0n));
    canLinger ||= isCostly;
    isWaitFree &&= !loops.some((loop) => tryingIn(loop).some((p) => steps(loop, p)));
    isStarvationFree &&= !loops.some((loop) => isFair(loop) && tryingIn(loop).length > 0);
    if (!loops.every(isFair)) continue;
    const passing = [...strategy.keys()].filter((s) => !recurs(s));
    chances.push(expectation(strategy, passing, ({ wins }) => fraction(Number(wins === true))));
    costs.push(isCostly ? Infinity : expectation(strategy, passing, meanCost));
  }
  chances.sort(compare);
  costs.sort(compare);
  return {
    values: {
      "least-chance": chances[0],
      "most-chance": chances.at(-1),
      "least-cost": costs[0],
      // An adversary that can linger at a cost may do so for any finite time, and be fair afterwards.
      "most-cost": canLinger ? Infinity : costs.at(-1),
    },
    progress: { "wait-free": isWaitFree, "starvation-free": isStarvationFree },
  };
}
