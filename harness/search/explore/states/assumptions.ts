import type { Gap } from "../../../compile/capture/capture.ts";
/** What a machine may take for granted, to have fewer states. */
export interface Assumptions {
  /** That equal captured states go on alike. Without it, two nodes are one only by their checkpoints. */
  readonly captures: boolean;
  /** That no oracle can tell a process that is back at its start from one that has not begun. */
  readonly mergesStart: boolean;
}

export const ALL_ASSUMED: Assumptions = { captures: true, mergesStart: true };

/** An assumption has broken, and exploring must start again without it. With no gap, it is `mergesStart`. */
export class BrokenAssumption extends Error {
  constructor(readonly gap?: Gap) {
    super(gap?.reason ?? "an oracle looks at the participants");
  }
}
