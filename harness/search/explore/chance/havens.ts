// Where a run can go on for ever. With probability 1 such a run settles in an end component. It is fair, as for the
// progress claims, if each unfinished process steps there, is blocked there at times, or has crashed. A smaller end
// component serves no process that the maximal one around it does not, so only those need a look.
import { marksProgress } from "../../../run/cycles/lap.ts";
import type { Task } from "../../../run/task.ts";
import { type EndComponents, endComponents } from "../mdp/end-components.ts";
import type { Pace } from "../mdp/mdp.ts";
import type { Edge } from "../states/graph.ts";
import { type Game, perMove } from "./game.ts";

/** End components, and those of them in which the adversary may stay. */
export interface Havens extends EndComponents {
  /** By leader: the mask of the processes that must crash first, or -1 where it may not stay. */
  readonly crashing: Int32Array;
}

/** Masks of the processes that step in an end component, that are blocked in it at times, and that are not idle. */
interface Company {
  readonly stepping: number;
  readonly waiting: number;
  readonly trying: number;
  readonly live: number;
}

export function membersOf(mask: number): number[] {
  const members: number[] = [];
  for (let rest = mask; rest !== 0; rest &= rest - 1) members.push(31 - Math.clz32(rest & -rest));
  return members;
}

function toCrash({ instance }: Game, { stepping, waiting, live }: Company): number {
  const ignored = live & ~stepping & ~waiting;
  return membersOf(ignored).length <= instance.crashes ? ignored : -1;
}

function* havensOf(
  game: Game,
  isBarred: (edge: Edge) => boolean,
  crashesFor: (company: Company) => number,
  pace: Pace,
): Task<Havens> {
  const { size, firstAction, move, edges, live, blocked, idle } = game;
  const barred = perMove(game, (edge) => Number(isBarred(edge)));
  const { leader, inside } = yield* endComponents(game, game.inverse, (a) => barred[move[a]] === 0, pace);
  const [stepping, waiting, trying] = [new Int32Array(size), new Int32Array(size), new Int32Array(size)];
  for (let s = 0; s < size; s++) {
    if (leader[s] < 0) continue;
    waiting[leader[s]] |= blocked[s];
    trying[leader[s]] |= live[s] & ~idle[s];
    for (let a = firstAction[s]; a < firstAction[s + 1]; a++)
      if (inside[a]) stepping[leader[s]] |= 1 << edges[move[a]].process;
    if (pace.isDue()) yield* pace.pause();
  }
  const crashing = leader.map((own, s) =>
    own === s ? crashesFor({ stepping: stepping[s], waiting: waiting[s], trying: trying[s], live: live[s] }) : -1,
  );
  return { leader, inside, crashing };
}

/** Where a fair adversary can stay without taking a step that is barred. */
export function fairHavens(game: Game, isBarred: (edge: Edge) => boolean, pace: Pace): Task<Havens> {
  return havensOf(game, isBarred, (company) => toCrash(game, company), pace);
}

export interface Trap {
  readonly havens: Havens;
  /** The process that makes no progress there, if the claim is about each process. */
  readonly victim: number | undefined;
}

/** Where an adversary can stay against a progress claim, however the coins fall. Empty if the claim holds. */
export function* trapsFor(game: Game, claim: number, pace: Pace): Task<Trap[]> {
  const { instance } = game;
  const condition = instance.claims[claim].rule.progress?.condition;
  const isReadOnly = condition === "deadlock-free" && !marksProgress(instance);
  const isAboutEach = condition === "wait-free" || condition === "starvation-free";
  const needsFairness = condition === "deadlock-free" || condition === "starvation-free";
  const traps: Trap[] = [];
  for (const victim of isAboutEach ? membersOf(game.live[0]) : [undefined]) {
    const victims = victim === undefined ? -1 : 1 << victim;
    const havens = yield* havensOf(
      game,
      ({ progress, process, from, to }) =>
        (progress && (victims & (1 << process)) !== 0) || (isReadOnly && from !== to),
      (company) => {
        const present = company.stepping | (needsFairness ? company.waiting : 0);
        if ((present & company.trying & victims) === 0) return -1;
        return needsFairness ? toCrash(game, company) : 0;
      },
      pace,
    );
    if (havens.crashing.some((mask) => mask >= 0)) traps.push({ havens, victim });
  }
  return traps;
}
