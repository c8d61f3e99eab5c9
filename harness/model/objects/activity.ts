/**
 * What is executing right now. Runs are synchronous, so one record per thread serves every check that
 * an operation makes on its caller.
 */
export const activity = {
  /** The process whose code is running, or -1. */
  process: -1,
  /** Operations made since the process was resumed. */
  made: 0,
};

/** Runs code that belongs to no process, such as the factory of a shared array, from inside one. */
export function outsideProcess<T>(action: () => T): T {
  const process = activity.process;
  activity.process = -1;
  try {
    return action();
  } finally {
    activity.process = process;
  }
}
