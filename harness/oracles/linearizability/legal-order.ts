// Keeps a growing history linearized. Most returns fit at the end of the order so far, and most others near it, so a
// run of n operations costs about n search steps rather than n².
import type { OperationId } from "../../model/claim.ts";
import { reasonOf } from "./check-linearizable.ts";
import { type HistoryOperation, linearize, type Spec, successorsOf } from "./linearization.ts";

export interface RunOperation extends OperationId, Omit<HistoryOperation, "process"> {}

/** A linearization, as an immutable list from the last operation to the first. */
export interface LegalOrder {
  readonly last?: { readonly operation: RunOperation; readonly before: LegalOrder };
  readonly state: unknown;
  /** The processes whose pending operation is in it. */
  readonly assumed: readonly number[];
}

/** Without `unplaced`, the budget was spent. */
export interface NoOrder {
  readonly reason: string;
  readonly unplaced?: OperationId;
}

export const emptyOrder = (spec: Spec): LegalOrder => ({ state: spec.initial, assumed: [] });

function append(before: LegalOrder, operation: RunOperation, state: unknown): LegalOrder {
  const assumed = operation.return === null ? [...before.assumed, operation.process] : before.assumed;
  return { last: { operation, before }, state, assumed };
}

/**
 * Given a legal order of a history, finds one for after the next return. It keeps the start of the old order and
 * searches the rest, which it widens until the search succeeds or covers the whole history.
 */
export function extendOrder(
  spec: Spec,
  order: LegalOrder,
  returned: RunOperation,
  pending: () => readonly RunOperation[],
  budget: number,
): LegalOrder | NoOrder {
  let steps = 0;
  if (budget > 0 && !order.assumed.includes(returned.process)) {
    const states = successorsOf(spec, order.state, returned);
    if (states.length > 0) return append(order, returned, states[0]);
    steps++;
  }
  const open = pending();
  const reopened: RunOperation[] = [];
  let kept = order;
  for (let width = 4; ; width *= 4) {
    for (; kept.last && (reopened.length < width || kept.assumed.includes(returned.process)); kept = kept.last.before) {
      if (kept.last.operation.return !== null) reopened.push(kept.last.operation);
    }
    const { assumed } = kept;
    const rest = [...reopened].reverse().concat(
      returned,
      open.filter(({ process }) => !assumed.includes(process)),
    );
    const result = linearize(spec, rest, kept.state, budget - steps);
    steps += result.steps;
    if (result.verdict === "linearizable") {
      return result.order.reduce((before, i, at) => append(before, rest[i], result.states[at]), kept);
    }
    if (result.verdict === "unknown") return { reason: reasonOf(rest, { ...result, steps }) };
    if (kept.last) continue;
    const { process, operation } = rest[result.unplaced];
    return { reason: reasonOf(rest, result), unplaced: { process, operation } };
  }
}
