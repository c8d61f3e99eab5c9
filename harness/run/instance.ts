import type { Algorithm } from "../model/algorithm.ts";
import { resolveName, UsageError } from "../model/basics/errors.ts";
import type { Rule } from "../model/claim.ts";
import { OPERATION_KINDS } from "../model/objects/operation.ts";
import { type Shared, sharedFor } from "../model/objects/shared.ts";
import { type BaseParams, describeParams, type ParamValues, resolveParams, withCommonParams } from "../model/params.ts";
import { nameAll, newlyMade } from "../model/values/named.ts";
import { freeze } from "../model/values/values.ts";

export type AnyRule = Rule<unknown, BaseParams, unknown>;

/** A claim as it applies to one instance. */
export interface CheckedClaim {
  readonly id: string;
  readonly source?: string;
  readonly says?: string;
  readonly rule: AnyRule;
  /** Made for every algorithm, and shown only when violated. */
  readonly implicit?: boolean;
}

export const NO_THROW = "no-throw";
const IMPLICIT: readonly CheckedClaim[] = [
  { id: NO_THROW, says: "no process throws or fails an assertion", rule: {}, implicit: true },
  {
    id: "deadlock-free",
    says: "some process can always take a step",
    rule: { progress: { condition: "deadlock-free", almostSurely: false, blockedOnly: true } },
    implicit: true,
  },
];
const DEFAULT_MAX_STEPS = 100_000;

export function resolveVariant(algorithm: Algorithm, variant = "default"): string {
  return resolveName(`variant of ${algorithm.name}`, variant, ["default", ...Object.keys(algorithm.variants ?? {})]);
}

export function resolveClaim(algorithm: Algorithm, claim: string): string {
  const ids = new Set([...algorithm.claims, ...IMPLICIT].map(({ id }) => id));
  return resolveName(`claim of ${algorithm.name}`, claim, [...ids]);
}

/** An algorithm with its variant and every parameter fixed. With a schedule, it fixes a run. */
export class Instance {
  readonly variant: string;
  readonly values: ParamValues;
  /** The values and the variant, as the algorithm's code gets them. */
  readonly params: BaseParams & ParamValues;
  readonly procs: number;
  readonly crashes: number;
  readonly claims: readonly CheckedClaim[];
  /** Indexes into `claims`: those with each hook, so that a step visits no others. */
  readonly stepWatchers: readonly (readonly number[])[];
  readonly eventWatchers: readonly number[];
  readonly changeWatchers: readonly number[];
  readonly endWatchers: readonly number[];
  readonly totals: readonly number[];
  /** Those that a cycle can violate. */
  readonly progressClaims: readonly number[];
  /** Those that a process violates by waiting at all. */
  readonly nonBlockingClaims: readonly number[];
  /** It hears of the factories and transitions that `memory` hands over, and notes when the explorer has run code. */
  spy: { hear(code: object): void; note(): void } | undefined = undefined;
  /** For each process, whether it was seen to call an operation. The first run fills it in, if a claim asks. */
  callers: readonly boolean[] | undefined;
  private readonly shared: Shared;

  constructor(
    readonly algorithm: Algorithm,
    variant?: string,
    given: Readonly<Record<string, unknown>> = {},
    /** Checks this claim alone. */
    readonly only?: string,
    /** Checks the implicit claims too, whatever `only` says. */
    keepsImplicit = false,
  ) {
    this.variant = resolveVariant(algorithm, variant);
    this.values = freeze(resolveParams(algorithm.name, withCommonParams(algorithm.params), given));
    this.params = Object.freeze({ ...this.values, variant: this.variant }) as BaseParams & ParamValues;
    this.procs = this.params.procs;
    this.crashes = this.params.crashes;
    this.shared = sharedFor(this.procs, (code) => {
      this.spy?.hear(code);
      return code;
    });

    const declared = algorithm.claims
      .filter((claim) => (only === undefined || claim.id === only) && (claim.when?.(this.params) ?? true))
      .map((claim) => ({ id: claim.id, source: claim.source, says: claim.says, rule: claim(this.params) }));
    const twice = declared.find(({ id }, i) => id === NO_THROW || declared.findIndex((other) => other.id === id) < i);
    if (twice) throw new UsageError(`${algorithm.name} has two claims called "${twice.id}". Rename one.`);
    // An algorithm that claims nothing shows the implicit claims, so that its pass says what was checked.
    const implicit = IMPLICIT.filter(({ id }) => only === undefined || id === only || keepsImplicit)
      .filter(({ id }) => declared.every((claim) => claim.id !== id))
      .map((claim) => ({ ...claim, implicit: algorithm.claims.length > 0 && claim.id !== only }));
    this.claims = [...declared, ...implicit];

    const having = (test: (rule: AnyRule) => unknown): number[] =>
      this.claims.flatMap(({ rule }, i) => (test(rule) ? i : []));
    this.stepWatchers = OPERATION_KINDS.map((kind) =>
      having((rule) => rule.onStep && (rule.on?.includes(kind) ?? true)),
    );
    this.callers = having((rule) => rule.asksForCallers).length > 0 ? undefined : [];
    this.eventWatchers = having((rule) => rule.onEvent);
    this.changeWatchers = having((rule) => rule.onChange);
    this.endWatchers = having((rule) => rule.onEnd);
    this.totals = having((rule) => rule.total);
    this.progressClaims = having((rule) => rule.progress && !rule.progress.blockedOnly);
    this.nonBlockingClaims = having(
      ({ progress }) => progress?.condition === "wait-free" || progress?.condition === "lock-free",
    );
  }

  get maxSteps(): number {
    return this.algorithm.maxSteps?.(this.params) ?? DEFAULT_MAX_STEPS;
  }

  /** The same instance with no claim of its own. */
  unjudged(): Instance {
    return new Instance({ ...this.algorithm, claims: [] }, this.variant, this.values);
  }

  /** The position of a claim in `claims`, or -1. */
  claimIndex(id: string): number {
    return this.claims.findIndex((claim) => claim.id === id);
  }

  /** Refuses an instance on which a pass would say nothing of the claim that was asked for. */
  requireClaims(): this {
    if (this.only !== undefined && this.claimIndex(this.only) < 0) {
      throw new UsageError(`${this.algorithm.name} does not claim ${this.only} for ${describeParams(this.values)}.`);
    }
    if (this.only === undefined && this.claims.every(({ implicit }) => implicit)) {
      throw new UsageError(
        `${this.algorithm.name} claims nothing for ${describeParams(this.values)}: the \`when\` of each claim rules it out.`,
      );
    }
    return this;
  }

  /** It is frozen, so that processes cannot talk through anything but its shared objects. */
  freshMemory(): unknown {
    newlyMade.length = 0;
    const memory = this.algorithm.memory(this.shared, this.params);
    if (typeof memory !== "object" || memory === null || memory instanceof Promise) {
      throw new UsageError(
        `In ${this.algorithm.name}, \`memory\` must return a record: (shared) => ({ x: shared.register(0) }).`,
      );
    }
    nameAll(0, memory, undefined, "", "", -1);
    try {
      return freeze(memory);
    } catch (error) {
      if (error instanceof UsageError) error.message = `In the memory of ${this.algorithm.name}, ${error.message}.`;
      throw error;
    }
  }
}
