import { createRequire } from "node:module";
import type { Options } from "yargs";

export interface CommandSpec {
  readonly name: string;
  readonly about: string;
  /** Its usage line, if it takes words besides flags. */
  readonly operands?: string;
  readonly options: Readonly<Record<string, Options>>;
  /** Whether other flags set the parameters of an algorithm. */
  readonly takesParams?: boolean;
}

const text = (describe: string): Options => ({ type: "string", describe });
const toggle = (describe: string): Options => ({ type: "boolean", describe });

const JSON_FLAG = { json: toggle("print one JSON object and nothing else") };
const WATCHDOG = { watchdog: text("how long a process may compute without a step (10s)") };
const REPORTS = {
  reports: text("the folder for HTML reports (reports)"),
  report: toggle("write a report; --no-report skips it"),
};
const CORPUS = { corpus: text("the folder of saved schedules (corpus)") };
const OUTPUT = {
  ...CORPUS,
  ...REPORTS,
  ...JSON_FLAG,
  "shrink-time": text("time for minimizing each violation (5s)"),
  ...WATCHDOG,
};
const SUBJECT = {
  algo: text("a built-in algorithm, or the path of a .ts, .js or .mjs file"),
  variant: text("a printed version or a planted bug (default)"),
  claim: text("check this claim alone"),
  "max-steps": text("the longest run; one that gets there makes the result inconclusive"),
};
const SAMPLING = {
  seed: text("a whole number; random unless given"),
  runs: text("play exactly so many runs"),
  time: text("a time budget, such as 30s or 2m"),
};
const ADVERSARY = {
  adv: text(
    "adversaries or files, separated by commas; a mix of all that apply unless given, or `optimal` with --claim",
  ),
};
const WORKERS = { workers: text("threads to use; a long campaign takes all cores") };

export const COMMANDS: readonly CommandSpec[] = [
  {
    name: "campaign",
    about: "Replay an algorithm's corpus, then sample runs under adversaries",
    options: {
      ...SUBJECT,
      ...ADVERSARY,
      ...SAMPLING,
      "keep-going": toggle("use the whole time budget even after a violation"),
      "max-states": text("for --adv optimal: give up solving after so many states (50000000)"),
      "max-memory": text("stop, inconclusive, at so much memory: 500MB, 4GB (half of the machine's)"),
      ...WORKERS,
      shard: text("play share i/N of the runs, from 1; `auto` reads Slurm or Kubernetes"),
      ...OUTPUT,
    },
    takesParams: true,
  },
  {
    name: "explore",
    about: "Check every schedule, crash, coin and response of a small instance",
    options: {
      ...SUBJECT,
      time: SAMPLING.time,
      "max-states": text("stop, inconclusive, after so many states (50000000)"),
      "max-memory": text("stop, inconclusive, at so much memory: 500MB, 4GB (half of the machine's)"),
      reduction: toggle("use partial-order reduction; --no-reduction turns it off"),
      workers: text("threads to use; a large search takes all cores"),
      capture: toggle("merge equal local states; --no-capture tells them apart by their histories"),
      seed: { ...text("has no effect: nothing is left to chance"), hidden: true },
      ...OUTPUT,
    },
    takesParams: true,
  },
  {
    name: "worst",
    about: "Search for the worst value of a bound",
    options: { ...SUBJECT, claim: text("the bound to push"), ...SAMPLING, ...OUTPUT },
    takesParams: true,
  },
  {
    name: "sweep",
    about: "Run campaigns over a grid of parameters, and plot the worst values against their bounds",
    options: {
      ...SUBJECT,
      algo: text("algorithms or files, separated by commas"),
      variant: text("variants, separated by commas (default)"),
      ...ADVERSARY,
      seed: SAMPLING.seed,
      runs: text("runs at each point; about a million steps' worth unless given"),
      time: text("a time budget for each point"),
      axis: text("the parameter along the charts; the one with the most values unless given"),
      csv: toggle("print the numbers as CSV and nothing else"),
      ...OUTPUT,
    },
    takesParams: true,
  },
  {
    name: "papers",
    about: "Check every claim of every built-in algorithm and variant: the scoreboard",
    options: {
      algo: text("only these algorithms or files, separated by commas"),
      seed: SAMPLING.seed,
      runs: text("runs in each campaign, in place of the usual budget"),
      time: text("go deeper: time for sampling, shared among the algorithms"),
      workers: text("threads to use; all cores unless given"),
      ...OUTPUT,
      corpus: text("replay this folder's schedules, and save violations there; none unless given"),
      "shrink-time": text("time for minimizing each violation (2s)"),
    },
  },
  {
    name: "replay",
    about: "Run saved schedules step by step",
    operands: "PATH…",
    options: {
      algo: text("replay against this algorithm or file instead"),
      full: toggle("print every step: fold and leave out nothing"),
      ...REPORTS,
      corpus: { ...text("has no effect: nothing is saved"), hidden: true },
      ...JSON_FLAG,
      ...WATCHDOG,
    },
  },
  {
    name: "corpus",
    about: "List the saved schedules, and check that each still gives its recorded outcome",
    operands: "[PATH…]",
    options: { ...CORPUS, ...JSON_FLAG, ...WATCHDOG },
  },
  {
    name: "merge",
    about: "Join the --json results of shards into one result, corpus and report",
    operands: "RESULT.json…",
    options: {
      algo: text("where the shards' algorithm file is here"),
      adv: text("where their adversary files are here"),
      ...OUTPUT,
    },
  },
  {
    name: "list",
    about: "Show the algorithms, with parameters, variants and claims, and the adversaries",
    options: {
      algo: text("show this algorithm or file in full"),
      adv: text("show this adversary or file"),
      ...JSON_FLAG,
    },
  },
  {
    name: "new",
    about: "Write a small algorithm to start from, as NAME.ts",
    operands: "NAME",
    options: {},
  },
];

/** The version of this package, as `--version` prints it. */
export const RELEASE: string = createRequire(import.meta.url)("schedfuzz/package.json").version;
