// algorithms/k-test-and-set/: k-test-and-set, and its iterated and affine models.
// May import: the public API, algorithms.
import type { Algorithm } from "../../harness/authoring.ts";
import affineKTas from "./affine-k-tas.ts";
import affineKTasRounds from "./affine-k-tas-rounds.ts";
import affineSetConsensus from "./affine-set-consensus.ts";
import iisSnapshot from "./iis-snapshot.ts";
import iteratedAffineTask from "./iterated-affine-task.ts";
import kTasFromConsensus from "./k-tas-from-consensus.ts";
import kTasFromSubsets from "./k-tas-from-subsets.ts";
import orderedSnapshot from "./ordered-snapshot.ts";

export const kTestAndSetFamily: readonly Algorithm[] = [
  orderedSnapshot,
  kTasFromSubsets,
  kTasFromConsensus,
  iisSnapshot,
  affineSetConsensus,
  affineKTas,
  affineKTasRounds,
  iteratedAffineTask,
];
