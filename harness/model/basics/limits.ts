/** Sizes past which input is refused at once. docs/reference/commands.md lists them. */
export const LIMITS = {
  procs: 1024,
  /** The explorer keeps sets of processes as bit masks. */
  exploredProcs: 30,
  jobs: 10_000_000,
  /** Any other whole-number parameter, and any index of a shared array. */
  integer: 100_000_000,
  /** Allowed responses of one operation, or sides of one coin. */
  options: 1 << 20,
  /** Decisions in one schedule, after run-length expansion. */
  decisions: 250_000_000,
  fileBytes: 64 * 1024 * 1024,
  nesting: 64,
  /** Lists, records and fields in a corpus entry. A real one has a list for each process, and some dozens more. */
  entryParts: 1_000_000,
  workloadLength: 10_000,
  workers: 256,
  shards: 100_000,
} as const;
