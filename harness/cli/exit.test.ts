import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { THOROUGH } from "../effort.testing.ts";
import { fuzz, MAIN } from "./cli.testing.ts";
import { project } from "./project.testing.ts";

const plugin = (top: string, holds = true) => `import { atEnd, defineAlgorithm } from "schedfuzz";
${top}
export default defineAlgorithm({ name: "mine", about: "long ".repeat(200_000), memory: () => ({}), *process() {},
  claims: [atEnd("holds", () => ${holds})] });`;
const TIMER = "setInterval(() => {}, 1000);";

test.runIf(THOROUGH).each([
  ["a timer, also in workers", plugin(TIMER), 2, 0],
  ["a port", plugin("new MessageChannel().port1.onmessage = () => {};", false), 1, 1],
  ["a timer, and then throws", plugin(`${TIMER} throw new Error("no");`), 1, 2],
])("the command ends though a plug-in opens %s", async (_, source, workers, code) => {
  const line = `--algo ./mine.ts --runs 10 --workers ${workers} --no-report`;
  expect((await fuzz(project({ "mine.ts": source }), line)).code).toBe(code);
});

test.runIf(THOROUGH)("it first waits for a slow reader to take all its output", async () => {
  project({ "mine.ts": plugin(TIMER) });
  const child = spawn(process.execPath, [MAIN, "list", "--algo", "./mine.ts", "--json"]);
  const exited = once(child, "exit");
  await once(child.stdout, "readable");
  await sleep(500);
  expect(JSON.parse(await text(child.stdout)).algorithms[0].about).toHaveLength(1_000_000);
  expect((await exited)[0]).toBe(0);
});
