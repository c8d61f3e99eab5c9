import type { Operation, Steps } from "./objects/operation.ts";

/** Something that a process tells the oracles. It is no step, and no other process sees it. */
export interface ProcessEvent {
  readonly process: number;
  /** "call" and then "return" or "operation threw" come from `operation`, "progress" from `progress`. */
  readonly name: string;
  readonly value: unknown;
  /** Set on the events of an operation inside another, which is only part of that one. */
  readonly nested?: true;
}

/** What a process knows of itself, and what it can do besides using memory. */
export interface Process<Params> {
  /** From 0 to procs − 1. */
  readonly id: number;
  readonly params: Params;
  /** Seldom needed. States the whole local state, position included, in place of what is captured. */
  checkpoint(state: () => unknown): void;
  /**
   * Runs `body` as one high-level operation. Oracles get "call" with `input` at its first step, and "return"
   * with its result at its last. Finishing it is progress.
   */
  operation<Result>(input: unknown, body: Steps<Result> | Operation<Result>): Steps<Result>;
  /** Reports an intermediate result to the oracles, as part of the last step taken. */
  emit(name: string, value?: unknown): void;
  /** Counts the last step taken as progress. */
  progress(): void;
  /** A step: a random number from 0 to sides − 1, or an index drawn in proportion to the weights. */
  coin(sides?: number | readonly number[]): Operation<number>;
  /** A step: the adversary picks one of the options. */
  choose<T>(options: readonly T[]): Operation<T>;
  /** Blocks until the condition holds, then takes a step. The condition reads `.value`s, all in one instant. */
  until(condition: () => boolean): Operation<void>;
  /** Runs a wait that need never end, as a server's for its next request. A process that is left there is not stuck. */
  idle<Result>(wait: Steps<Result> | Operation<Result>): Steps<Result>;
}
