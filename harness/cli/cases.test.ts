// The plug-ins in fixtures/ give their right verdicts in their headers: `// run: ARGUMENTS => RIGHT | ALSO RIGHT`.
// An answer is a verdict, then any of: a claim with that verdict, `states<=9`, `CLAIM.worst=7`, `CLAIM.worst~1/3`,
// `says:WORD`. The verdicts are model-labelled, from the source or the reasoning that each file gives.
// Those in faults/ spend real time and memory, in a process of their own.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { THOROUGH } from "../effort.testing.ts";
import { fuzz, fuzzHere, ROOT, scratch } from "./cli.testing.ts";

const FOLDER = join(ROOT, "harness");
const VERDICTS = ["pass", "violated", "refused", "inconclusive"];

const isFault = (file) => /fixtures.faults/.test(file);
/** The traps, and the small explorations. The others need THOROUGH=1. */
const isQuick = ([file, line]) =>
  /fixtures.traps/.test(file) ||
  (line.startsWith("explore") && !/--procs (4|20)|^bench|faults|safestack|snark|chase-lev/.test(`${file} ${line}`));

const cases = readdirSync(FOLDER, { recursive: true })
  .filter((file) => /^(cli|bench).fixtures..*\.[cm]?[jt]s$/.test(file))
  .sort()
  .flatMap((file) =>
    [...readFileSync(join(FOLDER, file), "utf8").matchAll(/^\/\/ run: (.*?) ?=> (.*)$/gm)].map(([, line, answers]) => [
      file,
      line,
      answers,
    ]),
  );

function holds(condition, verdict, { json, stdout, stderr }) {
  if (condition.startsWith("says:")) return (stdout + stderr).includes(condition.slice(5));
  const claim = (id) => json?.claims.find((one) => one.id === id);
  const [, id, field, relation, value] = /^(?:(.+)\.)?(\w+)(<=|=|~)(.+)$/.exec(condition) ?? [];
  if (!field) return claim(condition)?.verdict === verdict;
  const found = (id ? claim(id) : json)?.[field];
  if (relation !== "~") return relation === "=" ? String(found) === value : found <= Number(value);
  const [above, below = 1] = value.split("/").map(Number);
  return Math.abs(found / (above / below) - 1) <= 1e-6;
}

test.each(THOROUGH ? cases : cases.filter(isQuick))("%s %s is %s", async (file, line, answers) => {
  // A header's time is generous for one core, and a busy machine must not change the verdict.
  const words = line
    .replace(/--time (8|10|20)s/, "--time 100s")
    .split(" ")
    .filter(Boolean);
  const quick = [
    "--json",
    "--no-report",
    "--shrink-time",
    "0.05",
    ...(words[0] === "explore" ? [] : ["--workers", "1"]),
  ];
  const ran = await (isFault(file) ? fuzz : fuzzHere)(scratch(), [...words, "--algo", join(FOLDER, file), ...quick]);
  const fits = ([verdict, ...conditions]) =>
    verdict === VERDICTS[ran.code] && conditions.every((one) => holds(one, verdict, ran));
  expect(
    answers.split(" | ").some((answer) => fits(answer.split(" "))),
    ran.stdout.slice(0, 2000) + ran.stderr,
  ).toBe(true);
});
