// In Algorithm 4 an update and the scan after it begin together and end together, yet they are not one atomic
// operation: two processes may each see the other's update. The claim `linearizable` takes one operation per process
// at a time, so this oracle writes each pair down as two operations with the same interval.
import {
  type BaseParams,
  type Claim,
  checkLinearizable,
  equal,
  type HistoryOperation,
  monitor,
  type Spec,
} from "../../../harness/authoring.ts";
import type { Seen } from "../parts/objects.ts";

type Contents = Seen<string>;
type Input = { readonly by: number } & ({ readonly update: string } | { readonly scanAfter: string });

interface Pair {
  readonly value: string;
  readonly call: number;
  readonly return: number | null;
  readonly snapshot?: Contents;
}

/** Values are distinct, so a scan that finds its own comes after that update. */
const snapshotSpec = (procs: number): Spec<Contents, Input, Contents> => ({
  initial: new Array(procs).fill(null),
  apply(contents, input, output) {
    if ("update" in input) return [contents.with(input.by, input.update)];
    return contents[input.by] === input.scanAfter && equal(contents, output) ? [contents] : [];
  },
});

type Numbered = HistoryOperation<Input, Contents> & { readonly process: number; readonly operation: number };

function historyOf(participants: readonly number[], pairsOf: (process: number) => readonly Pair[]): Numbered[] {
  const history: Numbered[] = [];
  for (const process of participants) {
    for (const [operation, { value, call, return: end, snapshot }] of pairsOf(process).entries()) {
      const add = (input: Input, output?: Contents): number =>
        history.push({ process, operation, call, return: end, input, output });
      add({ by: process, update: value });
      if (end !== null) add({ by: process, scanAfter: value }, snapshot);
    }
  }
  return history;
}

/** For operations whose input is the value to write and whose result is the snapshot. */
export function linearizableSnapshots<Memory, Params extends BaseParams, Output>(): Claim<Memory, Params, Output> {
  return monitor("linearizable", {
    source: "Appendix A",
    says: "every simulated update and scan appears to take effect at one instant",
    ghost: (ghost) => ({ clock: ghost.cell(0), pairs: ghost.table<readonly Pair[]>([]) }),
    onEvent({ process, name, value }, { ghost: { clock, pairs } }) {
      if (name !== "call" && name !== "return") return;
      // Even among calls and odd among returns, so that runs with the same precedences have the same history.
      if (clock.value % 2 === (name === "call" ? 1 : 0)) clock.value++;
      const own = pairs.get(process);
      const open = own[own.length - 1];
      const next =
        name === "call"
          ? [...own, { value: value as string, call: clock.value, return: null }]
          : own.with(-1, { value: open.value, call: open.call, return: clock.value, snapshot: value as Contents });
      pairs.set(process, next);
    },
    onEnd(judge) {
      const history = historyOf(judge.participants, (p) => judge.ghost.pairs.get(p));
      const result = checkLinearizable(snapshotSpec(judge.params.procs), history);
      if (result.verdict === "unknown") judge.unknown(result.reason as string);
      if (result.verdict !== "not-linearizable") return;
      const { process, operation } = history[result.unplaced];
      judge.fail(`not linearizable: ${result.reason}`, { process, operation });
    },
  });
}
