// algorithms/task-allocation/: dynamic task allocation on a tree.
// May import: the public API, algorithms.
import type { Algorithm } from "../../harness/authoring.ts";
import dta from "./dta.ts";

export const taskAllocationFamily: readonly Algorithm[] = [dta];
