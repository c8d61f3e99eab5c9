import type { Ghost } from "./ghost.ts";
import type { OperationKind, Step } from "./objects/operation.ts";
import type { BaseParams } from "./params.ts";
import type { ProcessEvent } from "./process.ts";

/** A state of a run, as an oracle sees it. Lists of processes are in order of id. */
export interface View<Memory, Params, Output> {
  readonly memory: Memory;
  readonly params: Params;
  /** The processes that have taken a step. */
  readonly participants: readonly number[];
  readonly finished: readonly number[];
  /** What each process returned; undefined until it has finished. */
  readonly outputs: readonly (Output | undefined)[];
}

/** The last state of a run: every process has finished or crashed, or is blocked inside `me.idle`. */
export interface EndView<Memory, Params, Output> extends View<Memory, Params, Output> {
  /** Includes the processes that never started. */
  readonly crashed: readonly number[];
}

/** A top-level operation: its process, and its position from 0 among that process's top-level operations. */
export interface OperationId {
  readonly process: number;
  readonly operation: number;
}

/** How an oracle remembers and rules. Call these as methods: `judge.fail(…)`. */
export interface Rulings<Remembered> {
  readonly ghost: Remembered;
  /** The claim is violated. Say how, with the values. Reports mark the operation `unplaced`, if one is given. */
  fail(message: string, unplaced?: OperationId): void;
  /** One value of the claim's metric, and the bound that it must keep. A bound that every value keeps only records it. */
  measure(value: number, bound: number, what?: string): void;
  /** The oracle ran out of budget: the claim is inconclusive. */
  unknown(reason: string): void;
  /** For a reachability claim: this run got there. */
  reach(): void;
}

export type Judge<Memory, Params, Output, Remembered> = View<Memory, Params, Output> & Rulings<Remembered>;
export type EndJudge<Memory, Params, Output, Remembered> = EndView<Memory, Params, Output> & Rulings<Remembered>;

/** The hooks of a claim. The same ones serve fuzzing, exploring and replay, so they keep state in `ghost` only. */
export interface Oracle<Memory, Params, Output, Remembered = unknown> {
  /** Which side of its bound a measured value must stay on. */
  readonly direction?: "at-most" | "at-least";
  /** What some run must have, or a pass would be vacuous. The oracle calls `reach` when it sees that. */
  readonly needs?: string;
  ghost?(ghost: Ghost, params: Params): Remembered;
  /** The kinds of step that `onStep` wants; all unless given. The explorer cannot skip a step that is watched. */
  readonly on?: readonly OperationKind[];
  onStep?(step: Step, judge: Judge<Memory, Params, Output, Remembered>): void;
  onEvent?(event: ProcessEvent, judge: Judge<Memory, Params, Output, Remembered>): void;
  /** At the start, and after each step that changes memory or starts or finishes a process. */
  onChange?(judge: Judge<Memory, Params, Output, Remembered>): void;
  /** It must not change `ghost`. */
  onEnd?(judge: EndJudge<Memory, Params, Output, Remembered>): void;
}

export type ProgressCondition = "wait-free" | "lock-free" | "starvation-free" | "deadlock-free";

/** An oracle, and the judgements that need more than one path's hooks. */
export interface Rule<Memory, Params, Output> extends Oracle<Memory, Params, Output> {
  /** A sum over the steps, which the explorer maximizes as a longest path. Without `cost`, a step costs 1. */
  readonly total?: { readonly bound: number; readonly cost?: (step: Step) => number };
  /** With `blockedOnly`, no cycle violates it. */
  readonly progress?: {
    readonly condition: ProgressCondition;
    readonly almostSurely: boolean;
    readonly blockedOnly?: boolean;
  };
  /** Bounds the probability that `onEnd` calls `reach`, or the expectation of `total`. No one run is judged by it. */
  readonly chance?: { readonly of: "probability" | "total"; readonly bound: number };
  /** Whether its judge must be able to answer `callsOperations`. */
  readonly asksForCallers?: boolean;
  /** It was given no bound at all, so it claims nothing. */
  readonly measuresOnly?: boolean;
  readonly reachability?: { readonly exhaustiveOnly: boolean };
}

export interface ClaimOptions<Params> {
  /** Where the claim is made: "Theorem 4.4". */
  readonly source?: string;
  /** The claim in a few words. */
  readonly says?: string;
  /** The instances for which it is made; all unless given. */
  readonly when?: (params: Params) => boolean;
  /** `explore` leaves it out: for an oracle that counts steps, whose ghost would keep equal states apart. */
  readonly sampledOnly?: boolean;
  /** A paper's asymptotic curve, which sweeps draw beside the metric. It has no constant, so it decides no verdict. */
  readonly curve?: { readonly label: string; at(params: Params): number };
}

/**
 * Made by `atEnd`, `invariant`, `monitor` and their kin. It is callable so that TypeScript infers the types of
 * a claim written inside `defineAlgorithm` from the memory and process above it.
 */
export interface Claim<Memory = unknown, Params = BaseParams, Output = unknown> extends ClaimOptions<Params> {
  (params: Params): Rule<Memory, Params, Output>;
  readonly id: string;
}

export function makeClaim<Memory, Params, Output>(
  id: string,
  options: ClaimOptions<Params>,
  rule: (params: Params) => Rule<Memory, Params, Output>,
): Claim<Memory, Params, Output> {
  const { source, says, when, sampledOnly, curve } = options;
  return Object.assign(rule, { id, source, says, when, sampledOnly, curve });
}
