import { UsageError } from "../../model/basics/errors.ts";
import { digest } from "../../model/basics/hash.ts";
import type { Random } from "../../model/basics/random.ts";
import { randomFor } from "../../model/basics/random.ts";
import type { Op } from "../../model/objects/operation.ts";
import type { ExploreResult } from "../../model/result.ts";
import { isSameState } from "../../model/values/state.ts";
import { show } from "../../model/values/values.ts";
import type { Actor } from "../../run/actor.ts";
import { eventsKey, operationKey } from "../../run/describe.ts";
import { obstacleTo, take } from "../../run/play.ts";
import { Run } from "../../run/run.ts";
import { follow } from "../../run/tape.ts";
import { isDue, type Task } from "../../run/task.ts";
import { nondeterminism, siteOfStep } from "../determinism.ts";
import { BrokenAssumption } from "./states/assumptions.ts";
import type { Automaton } from "./states/automaton.ts";
import { type Arc, describeNext, type Node } from "./states/graph.ts";
import type { Machine } from "./states/machine.ts";

/** Steps of one process that an audit may replay. */
const BUDGET = 400_000;
/** A captured key takes about as long as so many steps. */
const KEY_COST = 20;
const CAPTURE_BUDGET = 4000;
const LONGEST_WALK = 2000;

function mismatch(automaton: Automaton, actor: Actor, arcs: readonly Arc[], at: number): UsageError {
  const { target, events } = arcs[at];
  const merge = arcs.slice(0, at + 1).findLastIndex((arc) => automaton.merges.includes(arc));
  let [expected, actual] = [describeNext(target), describeNext({ ...actor, op: actor.pending })];
  if (target.matches(actor)) {
    [expected, actual] = isSameState(actor.events, events)
      ? ["wait for another", "wait for one condition"]
      : [`emit ${eventsKey(events)}`, `emit ${eventsKey(actor.events)}`];
  }
  if (merge < 0) return nondeterminism(automaton.process, at + 2, expected, actual);
  const responses = arcs.slice(0, merge + 1).map(({ response }) => response);
  return new UsageError(
    `A checkpoint of p${automaton.process} leaves out some local state: it is the same after the responses ${show(responses)} and after ${show(arcs[merge].target.history())}, but one goes on to ${actual} and the other to ${expected}. Put every variable that the process still uses, and its place in the code, into the checkpoint.`,
  );
}

/** Feeds a path of the automaton to a fresh generator, which must do what the automaton says. */
function* check(automaton: Automaton, arcs: readonly Arc[]): Task<void> {
  const actor = automaton.start();
  for (let at = 0; at < arcs.length; at++) {
    const { response, target, events } = arcs[at];
    actor.resume(response);
    const isSame = target.matches(actor) && isSameState(actor.events, events);
    if (!isSame || target.probes?.agreeWith(actor.pending as Op) === false) throw mismatch(automaton, actor, arcs, at);
    if (isDue()) yield;
  }
}

/**
 * Walks the pairs of a node and a captured state. If each goes on as its node does, so does every history, however long.
 * False if some state cannot be captured, or the pairs are too many.
 */
function* checkPairs(automaton: Automaton): Task<boolean> {
  const seen = new Map<Node, Set<string>>();
  const paths: Arc[][] = automaton.root.arcs.map((arc) => [arc]);
  for (let steps = 0, path = paths.pop(); path !== undefined; path = paths.pop()) {
    const actor = automaton.startTwin();
    for (const { response } of path) actor.resume(response);
    for (steps += path.length; ; steps += KEY_COST) {
      const { target, events } = path[path.length - 1];
      if (!target.matches(actor) || !isSameState(actor.events, events)) {
        yield* check(automaton, path);
        return false;
      }
      if (target.arcs.length === 0 && target.probes === undefined) break;
      const state = actor.capturedKey();
      if (typeof state !== "string" || target.probes || steps > BUDGET) return false;
      const key = digest(state);
      const keys = seen.get(target) ?? new Set();
      if (keys.has(key)) break;
      seen.set(target, keys.add(key));
      const [first, ...others] = target.arcs;
      for (const arc of others) paths.push([...path, arc]);
      steps += others.length * (path.length >> 2);
      path.push(first);
      actor.resume(first.response);
      if (isDue()) yield;
    }
    yield;
  }
  return true;
}

/** Every path from the root, if together they have at most BUDGET steps. */
function allPaths({ root }: Automaton): Arc[][] | undefined {
  const paths: Arc[][] = [];
  const path: Arc[] = [];
  const next = [0];
  for (let steps = 0; next.length > 0; ) {
    const node: Node = path.at(-1)?.target ?? root;
    if (node.arcs.length === 0) {
      paths.push([...path]);
      steps += path.length;
    }
    if (steps + path.length > BUDGET || path.length > 10 * LONGEST_WALK) return undefined;
    const arc = node.arcs[next[next.length - 1]++];
    if (arc) {
      path.push(arc);
      next.push(0);
    } else {
      path.pop();
      next.pop();
    }
  }
  return paths;
}

/** From the history of a merge to a random end. */
function walkThrough(merge: Arc, random: Random, most: number): Arc[] {
  const path: Arc[] = [];
  for (let arc: Arc | undefined = merge; arc; arc = arc.source.origin) path.push(arc);
  path.reverse();
  for (let left = most; left > 0 && path[path.length - 1].target.arcs.length > 0; left--)
    path.push(random.pick(path[path.length - 1].target.arcs));
  return path;
}

/** What is captured needs no audit. This short one, on the user's own code, guards against a fault of ours. */
function* auditCapture(automaton: Automaton): Task<void> {
  const { capturedMerges, process } = automaton;
  const random = randomFor(process);
  try {
    for (let steps = 0, i = 0; i < capturedMerges.length && steps < CAPTURE_BUDGET; i++) {
      const path = walkThrough(random.pick(capturedMerges), random, 50);
      yield* check(automaton, path);
      steps += path.length;
    }
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw new BrokenAssumption({ reason: "two states that looked equal did not go on alike", site: () => undefined });
  }
}

function* auditAutomaton(automaton: Automaton, isBrief: boolean): Task<ExploreResult["checkpoints"]> {
  if (automaton.merges.length === 0) {
    yield* auditCapture(automaton);
    return "none";
  }
  const paths = allPaths(automaton);
  for (const path of paths ?? []) {
    yield* check(automaton, path);
    yield;
  }
  if (paths) return paths.some((path) => path.some(({ target }) => target.probes)) ? "sampled" : "verified";
  if (yield* checkPairs(automaton)) return "verified";
  const random = randomFor(automaton.process);
  // Unless it is brief, each merge is followed at least once, from its own history to a random end.
  for (let steps = 0, i = 0; (!isBrief && i < automaton.merges.length) || steps < BUDGET / 4; i++) {
    const path = walkThrough(automaton.merges[i % automaton.merges.length], random, LONGEST_WALK);
    yield* check(automaton, path);
    steps += path.length;
    yield;
  }
  return "sampled";
}

/** It may be brief where no pass rests on it. */
export function* auditCheckpoints({ automata }: Machine, isBrief = false): Task<ExploreResult["checkpoints"]> {
  const levels: ExploreResult["checkpoints"][] = [];
  for (const automaton of automata) levels.push(yield* auditAutomaton(automaton, isBrief));
  return levels.includes("sampled") ? "sampled" : levels.includes("verified") ? "verified" : "none";
}

/** Plays the machine's path as a real run, which must take the same steps. */
function* crossCheck(machine: Machine): Task<void> {
  const run = new Run(machine.instance);
  for (let i = 0; i < machine.depth; i++) {
    if (isDue()) yield;
    const { process, operation, decision, target } = machine.path[i];
    const obstacle = obstacleTo(run, decision);
    const pending = run.pending(process);
    let actual = obstacle ? `nothing (${obstacle})` : pending && operationKey(pending);
    let expected = operationKey(operation);
    if (actual === expected) {
      take(run, decision);
      if (target.op !== undefined) continue;
      const actor = run.actors[process];
      [expected, actual] = [describeNext(target), describeNext({ ...actor, op: actor.pending })];
      if (actor.pending === undefined && !actor.thrown === !target.thrown && isSameState(actor.output, target.output))
        continue;
    }
    machine.rewind(0);
    yield* auditCheckpoints(machine);
    if (machine.outside)
      throw new BrokenAssumption({ reason: "it acts otherwise alone than in a whole run", site: () => undefined });
    const site = siteOfStep(machine.instance, machine.decisions(), i, process);
    throw new UsageError(
      `p${process} does ${expected} at step ${i + 1}${site ? `, at ${site},` : ""} when it is replayed alone, but ${actual} in a whole run. A process must be deterministic, share no variable with another, and compare stored objects with equal(), not ===: they have no identity.`,
    );
  }
  follow(machine);
}

/**
 * Random walks before the search. The first are checked against real runs; all teach the reduction who changes
 * which cell, which saves it from starting again.
 */
export function* warmUp(machine: Machine, maxSteps: number): Task<void> {
  const random = randomFor(0);
  for (
    let walk = 0, steps = 0, learnedAt = 0;
    walk < learnedAt + 100 && steps < 20_000 + 1000 * machine.lessons && steps < 100_000;
    walk++
  ) {
    const { lessons } = machine;
    const stay = 1 - 1 / random.scale(64);
    for (let process = 0; machine.depth < Math.min(maxSteps, LONGEST_WALK); steps++) {
      if (machine.edgesOf(process).length === 0 || !random.chance(stay)) {
        const enabled = machine.processes((p) => machine.edgesOf(p).length > 0);
        if (enabled.length === 0) break;
        process = random.pick(enabled);
      }
      machine.apply(random.pick(machine.edgesOf(process)));
      if (isDue()) yield;
    }
    if (walk < 32 && steps <= 5 * LONGEST_WALK) yield* crossCheck(machine);
    machine.rewind(0);
    if (machine.lessons > lessons) learnedAt = walk;
    yield;
  }
}
