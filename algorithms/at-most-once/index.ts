// algorithms/at-most-once/: the at-most-once algorithms of Kentros and Kiayias, and two baselines.
// May import: the public API, algorithms.
import type { Algorithm } from "../../harness/authoring.ts";
import iterativeKk from "./iterative-kk.ts";
import kk from "./kk.ts";
import staticSplit from "./static-split.ts";
import tasJobs from "./tas-jobs.ts";
import writeAll from "./write-all.ts";

export const atMostOnceFamily: readonly Algorithm[] = [kk, iterativeKk, writeAll, staticSplit, tasJobs];
