// harness/cli/commands/: one file for each command.
// May import: model, run, search, corpus, report, cli/terminal, cli/flags, cli/inputs, cli/outputs, cli/threads,
// algorithms.
import type { Flags } from "../flags/flags.ts";
/** Each command is loaded only when it is run, which keeps the start quick. flags/specs.ts has its flags. */
export const RUNNERS: Readonly<Record<string, () => Promise<{ run(flags: Flags): Promise<number> }>>> = {
  campaign: () => import("./campaign.ts"),
  explore: () => import("./explore.ts"),
  worst: () => import("./worst.ts"),
  sweep: () => import("./sweep.ts"),
  papers: () => import("./papers.ts"),
  replay: () => import("./replay.ts"),
  corpus: () => import("./corpus.ts"),
  merge: () => import("./merge.ts"),
  list: () => import("./list.ts"),
  new: () => import("./new.ts"),
};
