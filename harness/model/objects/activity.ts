/**
 * What is executing right now. Runs are synchronous, so one record per thread serves every check that
 * an operation makes on its caller.
 */
export const activity = {
  /** The process whose code is running, or -1. */
  process: -1,
  /** Operations made since the process was resumed. */
  made: 0,
  /** While set, it gathers the objects whose `value` is looked at. */
  looked: undefined as Set<object> | undefined,
  /** What the running process keeps besides its own variables. */
  caller: { allocated: 0 },
  /** Whether the factory of a shared array is running. */
  isAllocating: false,
  /** While a transition or a cost is running: the object of its step, which is all that it should depend on. */
  subject: undefined as object | undefined,
  /** Counts the looks that such code has taken at other objects. */
  peeks: 0,
};

/** Calls a transition or a cost, for a step on `object`. */
export function about<T, Given = undefined>(object: object, action: (given: Given) => T, given?: Given): T {
  activity.subject = object;
  try {
    return action(given as Given);
  } finally {
    activity.subject = undefined;
  }
}

/** Runs code that belongs to no process, such as the factory of a shared array, from inside one. */
export function outsideProcess<T>(action: () => T): T {
  const { process, isAllocating } = activity;
  activity.process = -1;
  activity.isAllocating = true;
  try {
    return action();
  } finally {
    activity.process = process;
    activity.isAllocating = isAllocating;
  }
}
