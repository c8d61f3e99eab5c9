// Lemmas 7 and 8 of Kuznetsov and Rieutord, for operations whose input is a proposal and whose result is a decision.
import { type BaseParams, type Claim, monitor } from "../../../harness/authoring.ts";
import { hasSmallestView, type Iterated, iterationMonitor } from "../parts/iterated.ts";

export function validity<Memory, Params, Output>(): Claim<Memory, Params, Output> {
  return monitor("validity", {
    source: "Lemma 7",
    says: "a decided value has been proposed",
    needs: "a decision",
    ghost: (ghost) => ghost.table<unknown>(undefined),
    onEvent({ process, name, value }, judge) {
      if (name === "call") judge.ghost.set(process, value);
      if (name !== "return") return;
      judge.reach();
      if (value === undefined || !judge.participants.some((q) => judge.ghost.get(q) === value)) {
        judge.fail(`p${process} decides ${value}, which nobody has proposed`);
      }
    },
  });
}

export function kAgreement<Memory, Params extends { readonly k: number }, Output>(): Claim<Memory, Params, Output> {
  return monitor("k-agreement", {
    source: "Lemma 7",
    says: "at most k different values are decided",
    direction: "at-most",
    ghost: (ghost) => ghost.cell<readonly unknown[]>([]),
    onEvent({ name, value }, judge) {
      const decided = judge.ghost;
      if (name !== "return" || decided.value.includes(value)) return;
      decided.value = [...decided.value, value].sort();
      judge.measure(decided.value.length, judge.params.k, "different decisions");
    },
  });
}

/**
 * A process that has no view yet cannot have entered the next iteration, so it cannot delay anybody there. Leaving it
 * out makes the claim a little stronger than the lemma, and lets it be judged at once.
 */
export function smallestViewDecides<Memory extends Iterated<unknown>, Params extends BaseParams, Output>(): Claim<
  Memory,
  Params,
  Output
> {
  return iterationMonitor(
    "progress",
    {
      source: "Lemma 8",
      says: "a process returns at most one iteration after it has the smallest view among the non-terminated",
      direction: "at-most",
    },
    ({ process, iteration, ends, began }, judge) => {
      if (!ends) return;
      for (let r = began(process, iteration); r <= iteration; r++) {
        if (!hasSmallestView(judge.memory.M.at(r).value, process)) continue;
        judge.measure(iteration - r, 1, "iterations since having the smallest view");
        return;
      }
    },
  );
}
