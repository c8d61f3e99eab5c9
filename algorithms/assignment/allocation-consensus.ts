// Consensus for two processes from allocation: Delporte-Gallet, Fauconnier, Gafni and Losa, "The Assignment Problem",
// section 3. Process p proposes p: the algorithm never looks at a proposal, so distinct ones are the hardest case.
// Invariant: whoever gets item 1 has posted its proposal.
import { type Claim, defineAlgorithm, type Holds, invariant, waitFree } from "../../harness/authoring.ts";
import { allocate, SUPPLY } from "./allocation.ts";
import { itemCount } from "./parts/items.ts";

type Decided = number | null;

/** `agreement` and `validity`, for any algorithm in which p proposes p and returns its decision. */
export function consensusClaims<Memory, Params>(): Claim<Memory, Params, Decided>[] {
  return [
    invariant<Memory, Params, Decided>(
      "agreement",
      ({ finished, outputs }): Holds => {
        const [p] = finished;
        const q = finished.find((other) => outputs[other] !== outputs[p]);
        return q === undefined || `p${p} decides ${outputs[p]} and p${q} decides ${outputs[q]}`;
      },
      { source: "Theorem 3.2", says: "both processes decide the same value" },
    ),
    invariant<Memory, Params, Decided>(
      "validity",
      ({ finished, outputs, participants }): Holds => {
        const p = finished.find((one) => !participants.includes(outputs[one] as number));
        return p === undefined || `p${p} decides ${outputs[p]}, which no participant has proposed`;
      },
      { source: "Theorem 3.2", says: "a decision is the proposal of a participant" },
    ),
  ];
}

export default defineAlgorithm({
  name: "allocation-consensus",
  about: "two processes agree on the proposal of the one that is allocated item 1",
  source: "Delporte-Gallet, Fauconnier, Gafni and Losa, section 3",
  family: "assignment",
  params: { procs: { min: 2, max: 2, default: 2 }, ...SUPPLY },
  variants: {
    "read-then-set": { about: "planted: the bug of that name in allocation", violates: "agreement" },
    "late-post": { about: "planted: posts its proposal after the allocation", violates: "validity" },
    "same-object": { about: "planted: the bug of that name in allocation", violates: "wait-free" },
  },
  memory: (shared) => ({
    proposal: shared.registers<Decided>(null, { singleWriter: true }),
    T: shared.array(() => shared.testAndSet()),
  }),
  *process({ proposal, T }, me) {
    const { variant } = me.params;
    if (variant !== "late-post") yield* proposal.at(me.id).write(me.id);
    const items = yield* allocate(T, itemCount(me.params), variant);
    if (variant === "late-post") yield* proposal.at(me.id).write(me.id);
    return items.includes(1) ? me.id : yield* proposal.at(1 - me.id).read();
  },
  claims: [...consensusClaims(), waitFree({ source: "section 3" })],
  exhaustive: { procs: 2 },
});
