// harness/oracles/linearizability/: the linearizability claim, and the search for a legal order behind it.
// May import: model, run, oracles.
import { UsageError } from "../../model/basics/errors.ts";
import { type Claim, type ClaimOptions, makeClaim, type Oracle } from "../../model/claim.ts";
import type { Ghost, GhostCell, GhostTable } from "../../model/ghost.ts";
import { memoOf } from "../../model/ghost.ts";
import type { BaseParams } from "../../model/params.ts";
import { ABORT } from "../../run/self.ts";
import { checkBudget, checkSpec } from "./check-linearizable.ts";
import { emptyOrder, extendOrder, type LegalOrder, type RunOperation } from "./legal-order.ts";
import type { Spec } from "./linearization.ts";

export interface LinearizableOptions<Params, State, Input, Result> extends ClaimOptions<Params> {
  readonly id?: string;
  readonly spec: (params: Params) => Spec<State, Input, Result>;
  /** The most search steps after one return: 1,000,000 unless given. Past it the claim is inconclusive. */
  readonly budget?: number;
}

/**
 * A history in a normal form, so that the explorer merges all runs whose operations precede each other alike. The
 * i-th operation of process p has the index i·procs + p, and the clock moves only between a call and a return.
 */
interface History {
  /** Even during a series of calls, and odd during a series of returns. */
  readonly clock: GhostCell<number>;
  /** A legal order of the history so far, which spares searching anew; undefined once the claim is violated or unknown. */
  readonly order: GhostCell<LegalOrder | undefined>;
  /** Per process: its top-level operations so far, and 1 while it is inside one. */
  readonly counts: GhostTable<number>;
  readonly depths: GhostTable<number>;
  readonly calls: GhostTable<number>;
  readonly returns: GhostTable<number>;
  readonly inputs: GhostTable<unknown>;
  readonly outputs: GhostTable<unknown>;
}

const emptyHistory = (ghost: Ghost, spec: Spec): History => ({
  clock: ghost.cell(0),
  order: memoOf<LegalOrder | undefined>(ghost, emptyOrder(spec)),
  counts: ghost.table(0),
  depths: ghost.table(0),
  calls: ghost.table(0),
  returns: ghost.table(0),
  inputs: ghost.table<unknown>(undefined),
  outputs: ghost.table<unknown>(undefined),
});

/** The output of an operation that was left by an exception. */
const THREW = Symbol("threw");

/** An operation that threw took effect before it did so, as a pending one may, or not at all. */
function withThrows(spec: Spec): Spec {
  const apply: Spec["apply"] = (state, input, output, pending) => {
    if (output !== THREW) return spec.apply(state, input, output, pending);
    const states = spec.apply(state, input, undefined, true);
    return Array.isArray(states) ? [state, ...states] : states;
  };
  return { initial: spec.initial, apply };
}

function oracleFor(
  spec: Spec,
  procs: number,
  budget: number,
): Oracle<unknown, unknown, unknown, History> & { readonly needs: string } {
  function latestOf({ counts, calls, returns, inputs, outputs }: History, process: number): RunOperation {
    const operation = counts.get(process) - 1;
    const at = operation * procs + process;
    return {
      process,
      operation,
      call: calls.get(at),
      return: returns.get(at) || null,
      input: inputs.get(at),
      output: outputs.get(at),
    };
  }

  function pendingIn(history: History): RunOperation[] {
    const pending: RunOperation[] = [];
    for (let p = 0; p < procs; p++) if (history.depths.get(p) > 0) pending.push(latestOf(history, p));
    return pending;
  }

  return {
    ghost: (ghost) => emptyHistory(ghost, spec),
    needs: "a call of me.operation(input, body)",
    onEvent({ process, name, value, nested }, judge) {
      if (nested || (name !== "call" && name !== "return" && name !== ABORT)) return;
      const history = judge.ghost;
      const { clock, order, counts, depths } = history;
      const isCall = name === "call";
      judge.reach();
      depths.set(process, isCall ? 1 : 0);
      if (clock.value % 2 === (isCall ? 1 : 0)) clock.value++;
      if (isCall) counts.set(process, counts.get(process) + 1);
      const at = (counts.get(process) - 1) * procs + process;
      (isCall ? history.calls : history.returns).set(at, clock.value);
      (isCall ? history.inputs : history.outputs).set(at, name === ABORT ? THREW : value);
      if (isCall) return;

      // Only a return can make a history illegal. Judging each one also covers the runs that never end.
      const before = order.value;
      const after = before && extendOrder(spec, before, latestOf(history, process), () => pendingIn(history), budget);
      const isLegal = after === undefined || !("reason" in after);
      order.value = isLegal ? after : undefined;
      if (isLegal) return;
      if (after.unplaced) judge.fail(`not linearizable: ${after.reason}`, after.unplaced);
      else judge.unknown(after.reason);
    },
  };
}

/**
 * The history of the `me.operation(input, body)` calls is linearizable. An operation inside another is part of the
 * outer one's implementation, and is not judged. The operation of a crashed process is pending.
 */
export function linearizable<Memory, Params, Output, State = unknown, Input = unknown, Result = unknown>(
  options: LinearizableOptions<Params, State, Input, Result>,
): Claim<Memory, Params, Output> {
  const id = options?.id ?? "linearizable";
  if (typeof options?.spec !== "function") {
    throw new UsageError(`The claim ${id} needs \`spec\`, a function from the parameters to { initial, apply }.`);
  }
  const budget = checkBudget(options.budget ?? 1_000_000);
  const says = "every operation appears to take effect at one instant between its call and its return";
  return makeClaim(id, { says, ...options }, (params) => {
    const oracle = oracleFor(withThrows(checkSpec(options.spec(params))), (params as BaseParams).procs, budget);
    return oracle as Oracle<Memory, Params, Output>;
  });
}
