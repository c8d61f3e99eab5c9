// harness/: the public API. Everything exported here stays supported. docs/architecture.md maps the folders.
// May import: model, oracles, library.
export * from "./authoring.ts";
export { assertPass } from "./library/assertion.ts";
export type { CampaignOptions, ExploreOptions, Schedule, SchedulesOptions, WorstOptions } from "./library/options.ts";
export { type RunResult, runSchedule } from "./library/run-schedule.ts";
export { schedules } from "./library/schedules.ts";
export { campaign, explore, replay, worst } from "./library/searches.ts";
export { UsageError } from "./model/basics/errors.ts";
export type { ClaimResult, ExploreResult, Finding, Result, Verdict, WorstResult } from "./model/result.ts";
