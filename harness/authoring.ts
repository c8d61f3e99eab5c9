// The part of the public API that algorithms and adversaries are written with. The built-in ones import only this.
export {
  type Adversary,
  defineAdversary,
  type RunView,
  type Strategy,
  type StrategyContext,
} from "./model/adversary.ts";
export { type Algorithm, defineAlgorithm, type Scene, type Variant } from "./model/algorithm.ts";
export type { Random } from "./model/basics/random.ts";
export type { Claim, ClaimOptions, EndView, OperationId, Oracle, View } from "./model/claim.ts";
export type { Ghost, GhostCell, GhostTable } from "./model/ghost.ts";
export type { Atomic, Futex, LoadLinked } from "./model/objects/atomics.ts";
export type { Channel, Condition, Mutex } from "./model/objects/blocking.ts";
export type { SharedObject } from "./model/objects/cell.ts";
export type { CustomObject, Transition } from "./model/objects/custom-object.ts";
export type { Heap } from "./model/objects/heap.ts";
export type { CompareAndSwap, Jobs, Register, Section, Snapshot, TestAndSet } from "./model/objects/objects.ts";
export type { Operation, OperationKind, Step, Steps } from "./model/objects/operation.ts";
export type { Shared, SharedArray, SharedMatrix } from "./model/objects/shared.ts";
export type { Word, Words } from "./model/objects/words.ts";
export type { BaseParams, Earlier, ParamValues, Workload } from "./model/params.ts";
export type { Picture, Tile } from "./model/picture.ts";
export type { Process, ProcessEvent } from "./model/process.ts";
export { crash, type Decision } from "./model/schedule.ts";
export { equal } from "./model/values/values.ts";
export { bound, stepsPerOperation, total } from "./oracles/bounds.ts";
export { expectedTotal, probability } from "./oracles/chance.ts";
export { atEnd, type Holds, invariant, monitor, mutualExclusion, reachable } from "./oracles/conditions.ts";
export { atMostOnce, effectiveness, effectivenessCeiling, jobsOf } from "./oracles/jobs.ts";
export {
  checkLinearizable,
  type LinearizabilityOptions,
  type LinearizabilityResult,
} from "./oracles/linearizability/check-linearizable.ts";
export { type LinearizableOptions, linearizable } from "./oracles/linearizability/linearizable.ts";
export type { HistoryOperation, Spec } from "./oracles/linearizability/linearization.ts";
export { deadlockFree, lockFree, starvationFree, waitFree } from "./oracles/progress.ts";
