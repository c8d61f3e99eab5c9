import { jsonFilesAt } from "../../corpus/files.ts";
import { UsageError } from "../../model/basics/errors.ts";
import { textTrace } from "../../report/text-trace.ts";
import { drive } from "../../run/driver.ts";
import { traceOf } from "../../run/trace/trace.ts";
import { commandLine } from "../flags/command-line.ts";
import type { Flags } from "../flags/flags.ts";
import { loadSubject } from "../inputs/catalogue.ts";
import { openEntry } from "../inputs/entries.ts";
import { outletsFrom } from "../outputs/outlets.ts";
import { exitOf, jsonOf, present, terminalColumns } from "../outputs/present.ts";
import { keep } from "../outputs/publish.ts";
import { EXIT, gravest } from "../terminal/exit.ts";
import { print, printJson, warn } from "../terminal/terminal.ts";

export async function run(flags: Flags): Promise<number> {
  const paths = flags.operands.flatMap(jsonFilesAt);
  if (flags.operands.length === 0)
    throw new UsageError("replay needs the path of a corpus entry or of a folder; `fuzz corpus` lists them.");
  if (paths.length === 0) throw new UsageError(`There is no corpus entry in ${flags.operands.join(", ")}.`);
  const algo = flags.text("algo");
  const instead = algo === undefined ? undefined : await loadSubject(algo);
  const outlets = outletsFrom(flags, false);
  const isFull = flags.toggle("full");
  // The shape of the JSON follows what was typed, not how many entries a folder happens to hold.
  const isListed = outlets.json && (paths.length > 1 || paths[0] !== flags.operands[0]);
  const codes: number[] = [];
  const results: object[] = [];
  for (const path of paths) {
    const opened = await openEntry(path, outlets.watchdog, instead);
    if (opened instanceof UsageError) {
      warn(opened.message);
      codes.push(EXIT.usage);
      results.push({ path, error: opened.message });
      continue;
    }
    const { entry, subject, instance, result } = opened;
    const command = commandLine(["replay", path], { algo });
    const published = await keep(
      subject,
      result,
      command,
      outlets,
      result.findings.map((finding) => ({ finding, path })),
    );
    if (isListed) {
      published.failures.forEach(warn);
      results.push({ path, ...jsonOf(result, published, command) });
      codes.push(exitOf(result, published));
      continue;
    }
    if (!outlets.json) {
      const violation = [opened.finding, ...result.findings].find((finding) => finding?.kind === "violation");
      const shown = { ...entry.finding, claim: violation?.claim ?? entry.finding.claim };
      const trace = await drive(traceOf(instance, shown, isFull ? Infinity : undefined), outlets.watchdog);
      const text = textTrace(trace, {
        message: violation?.message,
        isCut: shown.kind === "cut" && trace.status === "running",
        folds: !isFull,
        columns: terminalColumns(),
      });
      print(`${codes.length > 0 ? "\n" : ""}${path}\n\n${text}\n`);
    }
    codes.push(await present(subject, result, published, command, outlets));
  }
  if (isListed) printJson({ results });
  return gravest(codes);
}
