// The expected steps of one call, against the adaptive adversary. The cost of a step may depend on the step alone, so
// each is measured on the first process that makes this one call and no other.
import { type BaseParams, type Claim, expectedTotal } from "../../../harness/authoring.ts";
import type { Tree } from "../parts/tree.ts";

type Params = BaseParams & {
  readonly capacity: number;
  readonly drainers: number;
  readonly rounds: number;
  readonly workload: readonly (readonly string[])[];
};

const METHODS = { do: "DoTask", insert: "InsertTask" } as const;

function loneCaller(call: string, { workload, drainers, rounds }: Params): number {
  return workload.findIndex((calls, p) => p >= drainers && rounds * calls.length === 1 && calls[0] === call);
}

export function expectedSteps<P extends Params>(call: keyof typeof METHODS): Claim<Tree, P, void> {
  return expectedTotal<Tree, P, void>(`${call}-steps`, {
    source: "Alistarh et al., SODA 2014",
    says: `the expected steps of one ${METHODS[call]}; within O(log³ capacity) times the optimum`,
    curve: { label: "log³ capacity", at: (p) => Math.max(1, Math.log2(p.capacity)) ** 3 },
    when: (p) => p.variant === "default" && loneCaller(call, p) >= 0,
    cost: ({ process }, p) => Number(process === loneCaller(call, p)),
  });
}
