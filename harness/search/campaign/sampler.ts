import { UsageError } from "../../model/basics/errors.ts";
import { randomFor } from "../../model/basics/random.ts";
import type { ParamValues } from "../../model/params.ts";
import { Run } from "../../run/run.ts";
import { Tape } from "../../run/tape.ts";
import type { Task } from "../../run/task.ts";
import { type Solved, type SolveOptions, solvePlan } from "../estimates/solved.ts";
import { OptimalStrategy, playOptimally } from "../explore/chance/strategy.ts";
import { isOptimal } from "../optimal.ts";
import { Checkup } from "../outside/checkup.ts";
import type { Contender, Plan } from "../plan.ts";
import type { Arena } from "./arena.ts";
import { arenaOf } from "./arena.ts";
import type { Played } from "./conduct.ts";
import { conduct } from "./conduct.ts";

/** A finished run. Its tape is overwritten by the sampler's next one. */
export interface Sample extends Played {
  readonly index: number;
  readonly arena: Arena;
  readonly adversary: string;
}

const MAX_ARENAS = 256;
/** Instances change often at first, and then seldom enough that making them costs nothing. */
const blockOf = (index: number): number => (index < 2048 ? index >> 4 : 120 + Math.floor(index / 256));

/** Plays run number `index` of a plan. The run depends on the seed and the index alone. */
export class Sampler {
  /** Set by `prepare`, if `optimal` is among the adversaries. */
  solved: Solved | undefined;
  /** Where the run that is under way is played, and by whom. */
  playing: Pick<Sample, "arena" | "adversary"> | undefined;
  /** That run or, while nobody is `playing`, the pilot of an instance. */
  underWay: Run | undefined;
  private readonly tape = new Tape();
  private readonly arenas = new Map<string, Arena>();
  /** A round of the mix. A contender has so many `turns` in it, and this is its `nth`. */
  private readonly rota: readonly (Contender & { readonly turns: number; readonly nth: number })[];
  private block = -1;
  private current: Arena | undefined;

  private checks: Checkup | undefined;

  constructor(readonly plan: Plan) {
    this.rota = plan.contenders.flatMap((contender) => {
      const turns = contender.adversary.weight ?? 1;
      return Array.from({ length: turns }, (_, nth) => ({ ...contender, turns, nth }));
    });
  }

  /** Solves the instance, once, if `optimal` is to play it. */
  *prepare(options: SolveOptions): Task<void> {
    const optimal = this.plan.contenders.map(({ adversary }) => adversary).find(isOptimal);
    if (optimal) this.solved ??= yield* solvePlan(this.plan, { ...options, beside: optimal.beside });
  }

  /** Its trials are of the home instance. */
  get checkup(): Checkup {
    this.checks ??= new Checkup(this.plan.instance(this.plan.space.home));
    return this.checks;
  }

  *arena(values: ParamValues): Task<Arena> {
    const key = JSON.stringify(values);
    const known = this.arenas.get(key);
    if (known) return known;
    const arena = yield* arenaOf(this.plan, values, this.tape, (run) => {
      this.underWay = run;
    });
    if (this.arenas.size >= MAX_ARENAS) this.arenas.clear();
    this.arenas.set(key, arena);
    return arena;
  }

  /** With `elsewhere`, the run is played on that instance instead of its own. */
  *sample(index: number, elsewhere?: Arena): Task<Sample> {
    const { seed, space } = this.plan;
    this.playing = this.underWay = undefined;
    if (elsewhere === undefined && blockOf(index) !== this.block) {
      this.current = yield* this.arena(space.at(seed, blockOf(index)));
      this.block = blockOf(index);
    }
    const arena = elsewhere ?? (this.current as Arena);
    const { adversary, options, turns, nth } = this.rota[index % this.rota.length];
    const turn = Math.floor(index / this.rota.length) * turns + nth;
    this.playing = { arena, adversary: adversary.name };
    if (isOptimal(adversary)) return yield* this.sampleOptimal(index, arena);
    const run = new Run(arena.instance, this.tape);
    this.underWay = run;
    const strategy = adversary.start(run, {
      random: randomFor(seed, index),
      index: turn,
      horizon: arena.horizon,
      options,
    });
    if (typeof strategy?.next !== "function")
      throw new UsageError(`In the adversary ${adversary.name}, \`start\` must return { next() { … } }.`);
    const played = yield* conduct(index, arena, run, {
      name: adversary.name,
      strategy,
      coins: randomFor(seed, index, 1),
    });
    this.checkup.review(run);
    return {
      index,
      arena,
      adversary: adversary.name,
      run,
      lasso: played.lasso,
      hint: played.hint,
      isPrefix: played.isPrefix,
    };
  }

  /** Nobody is parked here, and no cycle is looked for: the strategy knows better. */
  private *sampleOptimal(index: number, arena: Arena): Task<Sample> {
    const { seed } = this.plan;
    yield* this.prepare({});
    const { solution, shortfall } = this.solved as Solved;
    if (solution === undefined) throw new UsageError(`${shortfall}.`);
    const run = new Run(arena.instance, this.tape);
    const strategy = new OptimalStrategy(solution, randomFor(seed, index));
    yield* playOptimally(run, strategy, randomFor(seed, index, 1), arena.maxSteps);
    return { index, arena, adversary: "optimal", run, lasso: undefined, hint: undefined, isPrefix: false };
  }
}
