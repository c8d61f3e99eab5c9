// adversaries/: one file for each adversary, and their list.
// May import: the public API.
import type { Adversary } from "../harness/authoring.ts";
import kkWorst from "./kk-worst.ts";
import lockstep from "./lockstep.ts";
import pct from "./pct.ts";
import pos from "./pos.ts";
import random from "./random.ts";
import stall from "./stall.ts";
import starve from "./starve.ts";

export const ADVERSARIES: readonly Adversary[] = [random, starve, stall, kkWorst, pct, pos, lockstep];

/** What the runs of `optimal` are shown beside. */
export const BASELINE: Adversary = random;
