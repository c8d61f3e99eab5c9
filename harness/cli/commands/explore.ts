import { runExplore } from "../../search/explore/explore.ts";
import { planForOneInstance, usualWorkers } from "../../search/plan.ts";
import { commandLine, flagsOf } from "../flags/command-line.ts";
import type { Flags } from "../flags/flags.ts";
import { controlsFrom, settingsFrom } from "../flags/settings.ts";
import { loadAdversaries, loadSubject } from "../inputs/catalogue.ts";
import { outletsFrom } from "../outputs/outlets.ts";
import { publish, searching } from "../outputs/publish.ts";

export async function run(flags: Flags): Promise<number> {
  const algo = flags.required("algo", "kk");
  const subject = await loadSubject(algo);
  const plan = planForOneInstance("explore", subject.algorithm, settingsFrom(flags, subject.algorithm));
  const options = {
    seconds: flags.seconds("time"),
    maxStates: flags.whole("max-states"),
    maxMemory: flags.megabytes("max-memory"),
    reduce: flags.toggle("reduction", true),
    capture: flags.toggle("capture", true),
    workers: flags.whole("workers") ?? usualWorkers(),
    ...controlsFrom(flags),
  };
  const given = outletsFrom(flags);
  const beside = given.reports ? (await loadAdversaries(["random"]))[0] : undefined;
  const [result, outlets] = await searching(subject, given, { unit: "states", seconds: options.seconds }, (controls) =>
    runExplore(plan, { ...options, ...controls, beside }),
  );
  const command = commandLine(["explore"], {
    algo,
    ...flagsOf({ ...plan.settings, params: result.params }),
    "max-states": options.maxStates,
  });
  return publish(
    subject,
    result,
    `${command}${options.reduce ? "" : " --no-reduction"}${options.capture ? "" : " --no-capture"}`,
    outlets,
  );
}
