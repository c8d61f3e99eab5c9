import type { Strategy } from "../../../model/adversary.ts";
import type { Random } from "../../../model/basics/random.ts";
import type { Step } from "../../../model/objects/operation.ts";
import { choiceOf, crash, type Decision } from "../../../model/schedule.ts";
import { advance } from "../../../run/play.ts";
import type { Run } from "../../../run/run.ts";
import { isDue, type Task } from "../../../run/task.ts";
import { END } from "./game.ts";
import { type Havens, membersOf } from "./havens.ts";
import { ANY, havenAt, type Solution, STAY } from "./solution.ts";

/** The steps that show a run which will never end, and those spent where an expectation has no bound. */
const STAYING_STEPS = 32;
const LINGERING_STEPS = 1000;

/** Plays a solution. It follows the run through the game's graph, so it needs nothing of the processes. */
export class OptimalStrategy implements Strategy {
  state = 0;
  action = -1;
  /** Set once it has settled where the run goes on for ever. */
  haven: Havens | undefined;
  stayed = 0;
  /** Told of each decision that the solution dictates, before it is taken. */
  onDecision: (() => void) | undefined;
  /** The steps taken where the least expectation has no bound, so that one action is as good as another. */
  drifted = 0;
  private lingered = 0;
  private crashes: number[] = [];

  constructor(
    private readonly solution: Solution,
    private readonly random: Random,
  ) {}

  next(): Decision {
    if (this.crashes.length > 0) return crash(this.crashes.shift() as number);
    const { game, choice, havens, lingering } = this.solution;
    const { state } = this;
    if (this.haven === undefined && choice[state] === STAY) {
      this.haven = havenAt(havens, state) as Havens;
      this.crashes = membersOf(this.haven.crashing[this.haven.leader[state]]);
      return this.next();
    }
    if (this.haven !== undefined) this.stayed++;
    const isFree = this.haven !== undefined || choice[state] === ANY || this.lingered >= LINGERING_STEPS;
    this.action = isFree ? this.anyStep() : choice[state];
    if (lingering?.inside[this.action]) this.lingered++;
    if (choice[state] === ANY && lingering === undefined) this.drifted++;
    if (!isFree) this.onDecision?.();
    const move = game.move[this.action];
    if (move >= 0) return game.edges[move].process;
    // A run is over once nobody can step, so those who are stuck crash first.
    const stuck = move === END ? membersOf(game.blocked[state] & ~game.idle[state]) : [];
    this.crashes = [...stuck, ...membersOf(game.live[state] & ~game.blocked[state])];
    return this.next();
  }

  respond(): number {
    const { edges, move } = this.solution.game;
    return choiceOf(edges[move[this.action]].decision);
  }

  observe({ response }: Step): void {
    const { edges, move, firstBranch, target } = this.solution.game;
    const first = move[this.action];
    let side = 0;
    if (edges[first].flips) while (edges[first + side].response !== response) side++;
    this.state = target[firstBranch[this.action] + side];
  }

  private anyStep(): number {
    const { firstAction, move } = this.solution.game;
    const steps: number[] = [];
    for (let a = firstAction[this.state]; a < firstAction[this.state + 1]; a++)
      if (move[a] >= 0 && (this.haven?.inside[a] ?? 1)) steps.push(a);
    return this.random.pick(steps);
  }
}

/** Plays a run to its end, or until it is known to have none, or to the limit. */
export function* playOptimally(run: Run, strategy: OptimalStrategy, coins: Random, maxSteps: number): Task<void> {
  const player = { name: "optimal", strategy, coins };
  const isShown = (): boolean => strategy.stayed >= STAYING_STEPS || strategy.drifted >= LINGERING_STEPS;
  while (run.status === "running" && run.steps < maxSteps && !isShown()) {
    advance(run, player, Math.min(maxSteps, run.steps + STAYING_STEPS));
    if (isDue()) yield;
  }
  if (run.status === "running") run.stop(strategy.haven ? "livelock" : "cut");
}
