// algorithms/assignment/: "The Assignment Problem", by Delporte-Gallet, Fauconnier, Gafni and Losa.
// May import: the public API, algorithms.
import type { Algorithm } from "../../harness/authoring.ts";
import allocation from "./allocation.ts";
import allocationConsensus from "./allocation-consensus.ts";
import assignment from "./assignment.ts";
import immediateSnapshot from "./immediate-snapshot.ts";
import longLivedAssignment from "./long-lived-assignment.ts";
import renaming from "./renaming.ts";

export const assignmentFamily: readonly Algorithm[] = [
  allocation,
  allocationConsensus,
  immediateSnapshot,
  renaming,
  assignment,
  longLivedAssignment,
];
