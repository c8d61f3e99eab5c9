// Checks the built checkLinearizable against Jepsen's histories of an etcd register, whose verdicts are known.
// They are public data and no part of the project: see docs/reference/linearizability.md.
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { checkLinearizable } from "../dist/harness/index.js";

const register = {
  initial: null,
  apply(state, { f, value, from, to }, output, pending) {
    if (f === "write") return [value];
    if (f === "read") return pending || output === state ? [state] : [];
    if (f !== "cas") throw new Error(`unknown operation ${f}`);
    const swaps = state === from;
    return pending || output === swaps ? [swaps ? to : state] : [];
  },
};

const given = process.argv[2];
const folder = given ?? fileURLToPath(new URL("../../shared/histories", import.meta.url));
if (given === undefined && !existsSync(folder)) {
  console.log(`Skipped the etcd histories: there is no folder ${folder}.`);
  process.exit(0);
}

const lines = readFileSync(`${folder}/etcd.jsonl`, "utf8").split("\n");
const histories = lines.filter((line) => line.trim() !== "").map((line) => JSON.parse(line));
const before = process.cpuUsage();
const results = histories.map(({ operations }) => checkLinearizable(register, operations));
const { user, system } = process.cpuUsage(before);

let right = 0;
histories.forEach(({ name, linearizable }, i) => {
  const expected = linearizable ? "linearizable" : "not-linearizable";
  if (results[i].verdict === expected) right++;
  else console.error(`${name}: ${results[i].verdict}, but it is ${expected}.`);
});
const steps = results.map((result) => result.steps);
console.log(
  `etcd histories: ${right} of ${histories.length} verdicts right (${histories.filter((history) => history.linearizable).length} linearizable), ` +
    `${steps.reduce((sum, count) => sum + count, 0)} search steps, at most ${Math.max(...steps)} for one, ${Math.round((user + system) / 1000)} ms of CPU.`,
);
if (histories.length === 0 || right < histories.length) process.exitCode = 1;
