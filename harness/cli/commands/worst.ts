import { planForOneInstance } from "../../search/plan.ts";
import { runWorst } from "../../search/worst/worst.ts";
import { commandLine, flagsOf } from "../flags/command-line.ts";
import type { Flags } from "../flags/flags.ts";
import { controlsFrom, settingsFrom } from "../flags/settings.ts";
import { loadSubject } from "../inputs/catalogue.ts";
import { outletsFrom } from "../outputs/outlets.ts";
import { publish, searching } from "../outputs/publish.ts";

export async function run(flags: Flags): Promise<number> {
  const algo = flags.required("algo", "kk");
  const subject = await loadSubject(algo);
  const plan = planForOneInstance("worst", subject.algorithm, settingsFrom(flags, subject.algorithm));
  const options = { runs: flags.whole("runs"), seconds: flags.seconds("time"), ...controlsFrom(flags) };
  const given = outletsFrom(flags);
  const [result, outlets] = await searching(subject, given, { unit: "runs", seconds: options.seconds }, (controls) =>
    runWorst(plan, { ...options, ...controls }),
  );
  const command = commandLine(["worst"], {
    algo,
    ...flagsOf({ ...plan.settings, params: result.params, seed: plan.seed }),
    runs: result.runs,
  });
  return publish(subject, result, command, outlets);
}
