import { UsageError } from "../../model/basics/errors.ts";
import { mix } from "../../model/basics/hash.ts";
import { randomFor } from "../../model/basics/random.ts";
import type { ParamValues } from "../../model/params.ts";
import type { Instance } from "../../run/instance.ts";
import { type Lasso, proveLasso } from "../../run/lasso.ts";
import { type Player, play } from "../../run/play.ts";
import { RepeatWatch } from "../../run/repeat-watch.ts";
import { Run } from "../../run/run.ts";
import { Tape } from "../../run/tape.ts";
import type { Task } from "../../run/task.ts";
import { Transcript } from "../determinism.ts";
import { sizeOfInstance } from "../instances.ts";
import type { Contender, Plan } from "../plan.ts";
import { SpinWatch } from "../spin.ts";

/** An instance, with what one uniformly random run of it showed. */
export interface Arena {
  readonly instance: Instance;
  readonly maxSteps: number;
  readonly horizon: number;
  readonly hasCheckpoints: boolean;
  readonly isHome: boolean;
  readonly size: readonly number[];
}

/** A finished run. Its tape is overwritten by the sampler's next one. */
export interface Sample {
  readonly index: number;
  readonly arena: Arena;
  readonly adversary: string;
  readonly run: Run;
  readonly lasso: Lasso | undefined;
  /** For a run that was cut: why it may not have ended. */
  readonly hint: string | undefined;
}

const PILOT_STEPS = 500_000;
const MAX_ARENAS = 256;
/** Steps watched at a time for a repeated state. */
const WINDOW = 512;

/** Instances change often at first, and then seldom enough that making them costs nothing. */
const blockOf = (index: number): number => (index < 2048 ? index >> 4 : 120 + Math.floor(index / 256));

/** Plays run number `index` of a plan. The run depends on the seed and the index alone. */
export class Sampler {
  private readonly tape = new Tape();
  private readonly arenas = new Map<string, Arena>();
  /** A round of the mix. A contender has so many `turns` in it, and this is its `nth`. */
  private readonly rota: readonly (Contender & { readonly turns: number; readonly nth: number })[];
  private block = -1;
  private current: Arena | undefined;

  constructor(readonly plan: Plan) {
    this.rota = plan.contenders.flatMap((contender) => {
      const turns = contender.adversary.weight ?? 1;
      return Array.from({ length: turns }, (_, nth) => ({ ...contender, turns, nth }));
    });
  }

  *arena(values: ParamValues): Task<Arena> {
    const key = JSON.stringify(values);
    const known = this.arenas.get(key);
    if (known) return known;
    const instance = this.plan.instance(values);
    const maxSteps = this.plan.maxSteps(instance);
    const run = new Run(instance, this.tape);
    const random = randomFor(0);
    const transcript = new Transcript(run);
    run.observer = (step) => transcript.record(step);
    const player = { name: "pilot", strategy: { next: () => random.pick(run.enabled) }, coins: random };
    yield* play(run, player, Math.min(maxSteps, 5000));
    run.observer = undefined;
    yield* play(run, player, Math.min(maxSteps, PILOT_STEPS));
    yield* transcript.check();
    // A pilot that never ends says nothing of how long a run is.
    const horizon = Math.max(
      1,
      run.status === "running" && maxSteps <= PILOT_STEPS ? Math.min(maxSteps, 256) : run.steps,
    );
    const hasCheckpoints = run.actors.some((actor) => actor.hasCheckpoints);
    const arena = {
      instance,
      maxSteps,
      horizon,
      hasCheckpoints,
      isHome: this.plan.space.isHome(values),
      size: sizeOfInstance(values),
    };
    if (this.arenas.size >= MAX_ARENAS) this.arenas.clear();
    this.arenas.set(key, arena);
    return arena;
  }

  /** With `elsewhere`, the run is played on that instance instead of its own. */
  *sample(index: number, elsewhere?: Arena): Task<Sample> {
    const { seed, space } = this.plan;
    if (elsewhere === undefined && blockOf(index) !== this.block) {
      this.current = yield* this.arena(space.at(seed, blockOf(index)));
      this.block = blockOf(index);
    }
    const arena = elsewhere ?? (this.current as Arena);
    const { adversary, options, turns, nth } = this.rota[index % this.rota.length];
    const turn = Math.floor(index / this.rota.length) * turns + nth;
    const run = new Run(arena.instance, this.tape);
    const strategy = adversary.start(run, {
      random: randomFor(seed, index),
      index: turn,
      horizon: arena.horizon,
      options,
    });
    if (typeof strategy?.next !== "function")
      throw new UsageError(`In the adversary ${adversary.name}, \`start\` must return { next() { … } }.`);
    return yield* this.conduct(index, arena, run, { name: adversary.name, strategy, coins: randomFor(seed, index, 1) });
  }

  /** Plays a run to its end, with the occasional checks: for determinism, and for a state that repeats. */
  *conduct(index: number, arena: Arena, run: Run, player: Player): Task<Sample> {
    const { instance, maxSteps, horizon } = arena;
    const dice = mix(index | 0, 1) >>> 0;
    const transcript = index < 8 || dice % 1024 === 1 ? new Transcript(run) : undefined;
    const canCycle = instance.progressClaims.length > 0;
    // Some runs are watched from the start, for cycles that the adversary would leave again. All are once overdue.
    let watchAt = canCycle && arena.hasCheckpoints && dice % 8 === 0 ? 0 : 2 * horizon + WINDOW / 4;
    let lasso: Lasso | undefined;
    let spins: SpinWatch | undefined;
    while (run.status === "running" && run.steps < maxSteps && lasso === undefined) {
      run.observer = transcript && ((step) => transcript.record(step));
      yield* play(run, player, Math.min(watchAt, maxSteps - WINDOW));
      if (run.status !== "running") break;
      const repeats = canCycle ? new RepeatWatch(run) : undefined;
      const until = Math.min(maxSteps, run.steps + Math.max(WINDOW, Math.min(run.steps >> 3, 16 * WINDOW)));
      if (until + WINDOW >= maxSteps) spins ??= new SpinWatch();
      run.observer = (step) => {
        transcript?.record(step);
        repeats?.record(step);
        spins?.record(step.process, step.operation, step.before !== step.operation.object.state);
      };
      yield* play(run, player, until);
      if (repeats) lasso = yield* this.confirm(run, repeats);
      watchAt = Math.max(2 * horizon, 2 * run.steps);
    }
    run.observer = undefined;
    if (run.status === "running") run.stop(lasso ? "livelock" : "cut");
    if (transcript) yield* transcript.check();
    return { index, arena, adversary: player.name, run, lasso, hint: spins?.hint() };
  }

  private *confirm(run: Run, { suspects }: RepeatWatch): Task<Lasso | undefined> {
    for (const { from, to } of suspects) {
      const lasso = yield* proveLasso(run.instance, run.tape.copy(0, from), run.tape.copy(from, to));
      const violated = run.instance.progressClaims.filter(
        (claim) => lasso?.run.marks[claim].violation?.cause === "cycle",
      );
      for (const claim of violated) run.marks[claim].violation ??= lasso?.run.marks[claim].violation;
      if (violated.length > 0) return lasso;
    }
    return undefined;
  }
}
