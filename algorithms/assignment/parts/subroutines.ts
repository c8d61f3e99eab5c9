// The immediate snapshot and the renaming instances that Figures 2 and 3 call: tasks, or their implementations.
import type { Shared, SharedArray, Steps } from "../../../harness/authoring.ts";
import type { Ids } from "../claims/immediate-snapshot.ts";
import { immediateSnapshot, type Levels, levels } from "../immediate-snapshot.ts";
import { rename, type Stage, stage } from "../renaming.ts";
import { ascending, everyone, type Invoking, processOf } from "./invocations.ts";
import { type Floors, floors, longLivedSnapshot } from "./long-lived-snapshot.ts";
import { renamingTask, snapshotTask } from "./tasks.ts";

export const SUBROUTINES = {
  about: "immediate snapshot and renaming: as tasks whose responses the adversary picks, or built from registers",
  choices: ["tasks", "registers"],
  default: "tasks",
} as const;

export interface Subroutines {
  readonly is: ReturnType<typeof snapshotTask> | Levels | Floors;
  /** An instance for each view. Views form a chain, so the size of one identifies it. */
  readonly renaming: SharedArray<ReturnType<typeof renamingTask> | Stage>;
}

export function subroutines(shared: Shared, params: Invoking & { readonly subroutines: string }): Subroutines {
  if (params.subroutines === "tasks") {
    return { is: snapshotTask(shared), renaming: shared.array(() => renamingTask(shared)) };
  }
  return {
    is: params.rounds === undefined ? levels(shared) : floors(shared, params.procs),
    renaming: shared.array(() => stage(shared)),
  };
}

/** ImmediateSnapshot(), by the invocation `id`. */
export function* takeView({ is }: Subroutines, p: number, id: number, procs: number): Steps<Ids> {
  if ("floor" in is) return yield* longLivedSnapshot(is, p, id, procs);
  if ("at" in is) return yield* immediateSnapshot(is, p, everyone(procs));
  yield* is.enter(id);
  return yield* is.leave(id);
}

/** Renaming(view). Its callers are concurrent, so each is a different process. */
export function* takeName({ renaming }: Subroutines, p: number, view: Ids, procs: number): Steps<number> {
  const instance = renaming.at(view.length);
  if ("level" in instance) {
    return yield* rename(instance, p, ascending([...new Set(view.map((id) => processOf(id, procs)))]));
  }
  yield* instance.enter();
  return yield* instance.leave();
}
