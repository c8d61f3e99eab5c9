// Kuznetsov and Rieutord, "Affine Tasks for k-Test-and-Set", section 5: one k-set consensus among the processes 0 to k,
// over iterated k-ordered snapshots. The protocol is in estimates.ts; this file is its workload. A member proposes its
// id after as many iterations as the adversary picks, or never. Any other process only passes estimates on.
import { defineAlgorithm, type Steps, waitFree } from "../../harness/authoring.ts";
import { kAgreement, smallestViewDecides, validity } from "./claims/affine-set-consensus.ts";
import { everyK, K_WINNERS } from "./claims/winners.ts";
import { type EstimateList, Estimates, type EstimateView } from "./parts/estimates.ts";
import { LINGER, TERMINATED, type Terminated, WAIT_FREE_IS_WEAK } from "./parts/iterated.ts";
import { access, kOrderedSnapshot } from "./parts/objects.ts";
import { idsBelow } from "./parts/sets.ts";

type Message = { readonly estimates: EstimateList } | Terminated;

export default defineAlgorithm({
  name: "affine-set-consensus",
  about: "k-set consensus among k + 1 processes, from iterated k-ordered snapshots",
  source: "Kuznetsov and Rieutord, section 5",
  params: {
    procs: { min: 2, max: 8, default: 3, sample: [2, 5] },
    k: { ...K_WINNERS, about: "most values that may be decided", default: (p) => p.procs - 1, sample: everyK },
    delay: {
      about: "most iterations that a process lets pass before it proposes",
      max: 100,
      default: 1,
      sample: [0, 3],
    },
    linger: LINGER,
  },
  variants: {
    printed: {
      about: "a slip in section 5: returns only when it sees all k + 1 members, each with an estimate",
      violates: "progress",
    },
    "own-proposal": {
      about: "planted: on seeing a terminated member, returns what it proposed and not its estimate",
      violates: "k-agreement",
    },
    unordered: { about: "runs over plain immediate snapshots", violates: "k-agreement" },
    eager: { about: "planted: a member has its id as its estimate before it proposes", violates: "validity" },
  },
  memory: (shared, { procs, k, variant }) => ({
    M: shared.array(() => kOrderedSnapshot<Message>(shared, procs, variant === "unordered" ? procs : k)),
  }),

  *process({ M }, me) {
    const { k, delay, linger, variant } = me.params;
    const estimates = new Estimates(me.id, [idsBelow(k + 1)], variant);
    if (variant === "eager" && me.id <= k) estimates.propose(0, me.id);
    let iteration = 0;

    function* iterate(): Steps<EstimateView> {
      const view = yield* access(M.at(++iteration), { estimates: estimates.list });
      estimates.learn(view);
      return view;
    }

    function* propose(value: number): Steps<number> {
      estimates.propose(0, value);
      for (;;) {
        const decision = estimates.decision(0, value, yield* iterate());
        if (decision !== null) return decision;
      }
    }

    const wait = me.id <= k ? yield* me.choose([...idsBelow(delay + 1), "never" as const]) : "never";
    while (iteration < (wait === "never" ? delay + 1 : wait)) yield* iterate();
    const decision = wait === "never" ? null : yield* me.operation(me.id, propose(me.id));
    for (let left = linger; left > 0; left--) yield* access(M.at(++iteration), TERMINATED);
    return decision;
  },

  claims: [validity(), kAgreement(), smallestViewDecides(), waitFree({ source: "Lemma 8" })],
  // Once all have proposed, one of them returns within every two iterations.
  maxSteps: (p) => 100 + 4 * p.procs * (p.delay + 2 * p.procs + p.linger),
  exhaustive: { procs: 3, k: 1, delay: 1, linger: 1 },
  scoreboard: { explore: [{ procs: 3, k: 2, delay: 0, linger: 0 }], weak: WAIT_FREE_IS_WEAK },
});
