import { type BaseParams, type Claim, type Earlier, monitor } from "../../../harness/authoring.ts";
import type { Bit } from "../parts/objects.ts";
import { showIds } from "../parts/sets.ts";

/** With k ≥ procs everybody may win, and there is no set of k + 1 processes. */
export const K_WINNERS = { about: "most processes that may win", min: 1, max: (p: Earlier) => p.procs - 1 } as const;

export const everyK = (p: Earlier): readonly [number, number] => [1, p.procs - 1];

/** The specification of k-test-and-set, for processes that return 1 or 0. */
export function winners<Memory, Params extends BaseParams & { readonly k: number }>(
  source: string,
): Claim<Memory, Params, Bit> {
  return monitor<Memory, Params, Bit>("winners", {
    source,
    says: "at most k processes win, and at least one if all participants finish",
    direction: "at-most",
    onChange(judge) {
      const { outputs, finished, participants, params } = judge;
      const count = outputs.filter((output) => output === 1).length;
      judge.measure(count, params.k, "winners");
      // A participant that has not finished may be the winner. One that starts later may not: it might never start.
      if (count === 0 && finished.length > 0 && finished.length === participants.length) {
        judge.fail(`nobody wins: all the participants, ${showIds(participants)}, return 0`);
      }
    },
  });
}
