// algorithms/: one folder for each paper. Its algorithms are at the top, with claims/ and parts/ below them.
// May import: the public API, algorithms.
import type { Algorithm } from "../harness/authoring.ts";
import { assignmentFamily } from "./assignment/index.ts";
import { atMostOnceFamily } from "./at-most-once/index.ts";
import { kTestAndSetFamily } from "./k-test-and-set/index.ts";
import { splitterFamily } from "./splitters/index.ts";
import { taskAllocationFamily } from "./task-allocation/index.ts";

export const ALGORITHMS: readonly Algorithm[] = [
  ...atMostOnceFamily,
  ...assignmentFamily,
  ...kTestAndSetFamily,
  ...splitterFamily,
  ...taskAllocationFamily,
];
