// Round-robin in a random order, with up to three pauses of random start and length. Symmetric livelocks need
// processes to stay in step for long, which random choice never does; a pause sets them apart first.
// One more process can break the symmetry, so in some runs only a few stay abreast and the others fall behind.
import { defineAdversary, type Random } from "../harness/authoring.ts";
import { Ring, times } from "./moves.ts";

/** All in half of the runs, and otherwise most often two. */
function howManyAbreast(procs: number, random: Random): number {
  if (procs <= 2 || random.chance(0.5)) return procs;
  return random.chance(0.5) ? 2 : 2 + random.int(procs - 2);
}

export default defineAdversary({
  name: "lockstep",
  about: "round-robin, with a few pauses of random start and length",
  weight: 3,
  options: { abreast: { about: "the number of processes kept in step; 0 varies it", min: 0, default: 0 } },
  start(run, { random, horizon, options }) {
    const { procs } = run.params;
    const order = random.shuffle(times(procs, (p) => p));
    const abreast = Math.min(procs, options.abreast || howManyAbreast(procs, random));
    const fallsBehindAt = times(procs, () => Infinity);
    for (const process of order.slice(abreast)) fallsBehindAt[process] = random.chance(0.5) ? 0 : random.int(horizon);
    const pauses = times(random.pick([0, 1, 1, 1, 1, 2, 2, 3]), () => {
      const from = random.int(horizon);
      const length = random.chance(0.5) ? 1 + random.int(horizon) : random.scale(horizon);
      return { process: order[random.int(abreast)], from, to: from + length };
    });
    function isPaused(process: number): boolean {
      for (const pause of pauses)
        if (pause.process === process && pause.from <= run.steps && run.steps < pause.to) return true;
      return run.steps >= fallsBehindAt[process];
    }
    const isGone = (at: number): boolean => run.pending(order[at]) === undefined;
    const live = new Ring(procs, isGone);
    const inStep = new Ring(procs, (at) => isGone(at) || run.steps >= fallsBehindAt[order[at]]);
    const isEnabled = (at: number): boolean => run.isEnabled(order[at]);
    const isDue = (at: number): boolean => isEnabled(at) && !isPaused(order[at]);
    let turn = 0;
    return {
      next() {
        let at = isDue(turn) ? turn : inStep.find(turn, isDue);
        // Only paused processes are left.
        if (at < 0) at = live.find(turn, isEnabled);
        turn = at + 1 === procs ? 0 : at + 1;
        return order[at];
      },
    };
  },
});
