// The splitter: "Concurrent Algorithms", Solutions to Exercise 4 (2021), Algorithm 1. No deviations.
// The claims are invariants over the participants so far: those that have not started might never do so.
import {
  type Claim,
  defineAlgorithm,
  invariant,
  type Register,
  type Shared,
  type Steps,
  waitFree,
} from "../../harness/authoring.ts";

export const EXERCISE = "Concurrent Algorithms, Solutions to Exercise 4";

export type Direction = "stop" | "left" | "right";

export interface Splitter {
  readonly P: Register<number | null>;
  /** Once anyone has left the splitter, in whichever direction, S is true. */
  readonly S: Register<boolean>;
}

export const makeSplitter = (shared: Shared): Splitter => ({
  P: shared.register<number | null>(null),
  S: shared.register(false),
});

export function* split({ P, S }: Splitter, i: number, variant = "default"): Steps<Direction> {
  yield* P.write(i);
  if (variant === "set-first") yield* S.write(true);
  if (yield* S.read()) return "right";
  yield* S.write(true);
  if (variant === "no-recheck") return "stop";
  if (variant === "wrong-register") return (yield* S.read()) ? "left" : "stop";
  return (yield* P.read()) === i ? "stop" : "left";
}

const names = (processes: readonly number[]): string => processes.map((p) => `p${p}`).join(", ");

function notAll<Memory, Params>(direction: Direction): Claim<Memory, Params, Direction> {
  return invariant(
    `not-all-${direction}`,
    ({ participants, outputs }) =>
      participants.length === 0 ||
      participants.some((p) => outputs[p] !== direction) ||
      `every participant (${names(participants)}) goes ${direction}`,
    { source: "Problem 1", says: `of k participants, at most k − 1 go ${direction}` },
  );
}

export default defineAlgorithm({
  name: "splitter",
  about: "stops at most one process, and sends the others left and right",
  source: `${EXERCISE}, Algorithm 1`,
  params: { procs: { default: 3, sample: [1, 6] } },
  variants: {
    "no-recheck": { about: "planted: stops without reading P again", violates: "one-stop" },
    "set-first": {
      about: "planted: sets S before it reads S",
      violates: "not-all-right",
      alsoViolates: ["solo-stops"],
    },
    "wrong-register": {
      about: "planted: reads S again in place of P, and goes left if it is set",
      violates: "not-all-left",
    },
  },
  memory: (shared) => ({ ...makeSplitter(shared) }),
  process: (splitter, me) => split(splitter, me.id, me.params.variant),
  output: "stop" as Direction,
  claims: [
    invariant(
      "one-stop",
      ({ finished, outputs }) => {
        const stopped = finished.filter((p) => outputs[p] === "stop");
        return stopped.length <= 1 || `${stopped.length} processes stop: ${names(stopped)}`;
      },
      { source: "Problem 1", says: "at most one process stops" },
    ),
    notAll("left"),
    notAll("right"),
    invariant(
      "solo-stops",
      ({ participants, finished: [p], outputs }) =>
        participants.length > 1 ||
        p === undefined ||
        outputs[p] === "stop" ||
        `p${p} runs alone, but gets ${outputs[p]}`,
      { source: "Problem 1", says: "a process that finishes before any other starts stops" },
    ),
    waitFree({ source: "Algorithm 1" }),
  ],
  exhaustive: { procs: 5 },
  scoreboard: {
    explore: [{ procs: 6 }],
    weak: { "wait-free": "the code has no loop, so no plausible bug makes it wait" },
  },
});
