// The specifications, by brute force from their definitions. They share no code with the algorithms or their objects.
import {
  type Algorithm,
  type ExploreOptions,
  explore,
  monitor,
  type Result,
  replay,
  type Steps,
} from "../../harness/index.ts";
import { QUICK, violated } from "../assignment/assignment.testing.ts";
import type { Vectors } from "./parts/simulated-memory.ts";

type View = readonly number[];

export const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

export function vectorsOf<T>(procs: number, options: readonly T[]): T[][] {
  return range(procs).reduce<T[][]>((heads) => heads.flatMap((head) => options.map((one) => [...head, one])), [[]]);
}

const within = (inner: View, outer: View): boolean => inner.every((p) => outer.includes(p));

/** One view per process, with self-inclusion and containment: the outputs of a one-shot atomic snapshot. */
export function snapshotViews(procs: number): View[][] {
  const faces = range(2 ** procs).map((mask) => range(procs).filter((p) => mask & (1 << p)));
  return vectorsOf<View>(procs, faces).filter((views) =>
    views.every((view, p) => view.includes(p) && views.every((other) => within(view, other) || within(other, view))),
  );
}

/** Definition 1: the facets of the chromatic subdivision in which at most k vertices have the same carrier. */
export function affineTask(procs: number, k: number): View[][] {
  return snapshotViews(procs)
    .filter((views) => views.every((view) => view.every((q) => within(views[q], view))))
    .filter((views) => views.every((view) => views.filter((other) => `${other}` === `${view}`).length <= k));
}

/** The outputs of k-test-and-set when all finish. */
export const winnerVectors = (procs: number, k: number): number[][] =>
  vectorsOf(procs, [0, 1]).filter((bits) => bits.includes(1) && bits.filter(Boolean).length <= k);

export const asSet = (vectors: readonly unknown[] = []): string[] => vectors.map((one) => JSON.stringify(one)).sort();

/** Explores an instance that must pass, and gives its output vectors. */
export async function outcomesOf(algorithm: Algorithm, params: ExploreOptions["params"]): Promise<string[]> {
  const { verdict, complete, claims, outputs } = await explore(algorithm, { params, ...QUICK });
  if (verdict !== "pass" || !complete) throw new Error(`${algorithm.name} does not pass: ${JSON.stringify(claims)}`);
  return asSet(outputs);
}

export const violatedAt = async (algorithm: Algorithm, options: ExploreOptions): Promise<string[]> =>
  violated(await explore(algorithm, { ...QUICK, ...options }));

export const messageOf = ({ claims }: Result, id: string): string | undefined =>
  claims.find((claim) => claim.id === id && claim.verdict === "violated")?.message;

type Me = Parameters<Algorithm["process"]>[1];

/** The same algorithm and claims, but each process's output goes through `change`. */
export const withOutputs = <Output>(algorithm: Algorithm, change: (output: Output, me: Me) => Output): Algorithm => ({
  ...algorithm,
  *process(memory, me) {
    return change((yield* algorithm.process(memory, me)) as Output, me);
  },
});

/** The same algorithm and claims, but the body of each high-level operation goes through `change`. */
export const withOperations = <T>(algorithm: Algorithm, change: (body: Steps<T>, me: Me) => Steps<T>): Algorithm => ({
  ...algorithm,
  process: (memory, me) =>
    algorithm.process(memory, {
      id: me.id,
      params: me.params,
      choose: (options) => me.choose(options),
      operation: (input, body) => me.operation(input, change(body as Steps<never>, me) as Steps<never>),
    } as Me),
});

/** Replays a run of an iterated algorithm. By iteration and process: what it shared, and whom it saw. */
export async function iterationsOf(algorithm: Algorithm, options: Parameters<typeof replay>[1]) {
  const messages: Vectors<unknown>[][] = [];
  const views: View[][] = [];
  const watch = monitor("watch", {
    on: ["update"],
    onStep({ process, operation, response }) {
      if (operation.name !== "respond") return;
      const [r, view] = [operation.object.index, response as Vectors<unknown>[]];
      messages[r] ??= [];
      views[r] ??= [];
      messages[r][process] = view[process];
      views[r][process] = range(view.length).filter((q) => view[q] !== null);
    },
  });
  await replay({ ...algorithm, claims: [...algorithm.claims, watch] }, options);
  return { messages, views };
}
