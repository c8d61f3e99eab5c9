import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Algorithm, atEnd, bound, campaign, defineAlgorithm, type Finding, type Result } from "../index.ts";
import { Instance } from "../run/instance.ts";
import { finish } from "../run/task.ts";
import { type Trace, traceOf } from "../run/trace/trace.ts";
import { writeReport } from "./report.ts";

/** Ends a script, a comment, an attribute and a CSV cell, and starts a formula. */
export const MARKUP = `=1+1</script><!--"'><img src=x onerror=document.title="ran">,&`;

/** A lost update whose every name and value is `text`. */
export function counter(text = "count"): Algorithm {
  return defineAlgorithm({
    name: text,
    about: text,
    source: text,
    params: { procs: { min: 2, default: 2 } },
    memory: (shared) => ({ [text]: shared.register({ text, count: 0 }) }),
    *process(memory, me) {
      const { count } = yield* memory[text].read();
      yield* memory[text].write({ text, count: count + 1 });
      me.emit(text, text);
      yield* me.operation(text, memory[text].read());
      return text;
    },
    claims: [
      atEnd(text, ({ memory, finished }) => memory[text].value.count >= finished.length || text, {
        source: text,
        says: text,
      }),
      bound(`${text} total`, { value: ({ memory }) => memory[text].value.count, atMost: ({ params }) => params.procs }),
    ],
    picture: () => ({ type: "strip", title: text, first: 1, tiles: [{ tone: "bad", text, meaning: text }] }),
  });
}

export function traced(algorithm: Algorithm, schedule: string, more: Partial<Finding> = {}, most?: number): Trace {
  const finding = { schedule, claim: algorithm.claims[0].id, ...more };
  return finish(traceOf(new Instance(algorithm, "default", more.params ?? {}), finding, most));
}

export function reportOn(folder: string, algorithm: Algorithm, result: Result): Promise<string> {
  const findings = result.findings.map((finding) => ({ finding }));
  return writeReport(folder, { algorithm, result, command: `fuzz --algo ${algorithm.name}`, findings });
}

export async function counterReport(folder: string, text?: string): Promise<string> {
  const algorithm = counter(text);
  const result = await campaign(algorithm, { params: { procs: 2, crashes: 0 }, seed: 1, runs: 20 });
  return reportOn(folder, algorithm, result);
}

/** In fixtures/gate.ts: two guests spin, in turns, until the gate opens at step 13. */
const SPINS_AT_GATE = `${"p1 p2 ".repeat(6)}p0 p1*3`;

/** Copies the gate's files into a folder, with an entry of that schedule. Gives the command that replays it. */
export function gateIn(folder: string): string {
  cpSync(new URL("fixtures", import.meta.url), folder, { recursive: true });
  const entry = {
    ...{ format: "schedfuzz-corpus", version: 1, algorithm: "gate", plugin: "gate.ts", variant: "default" },
    ...{ params: { procs: 3, crashes: 2 }, claim: "packed", kind: "violation", schedule: [SPINS_AT_GATE] },
    outcome: { message: "packed is false", steps: 16 },
  };
  writeFileSync(join(folder, "spins.json"), JSON.stringify(entry));
  return "replay spins.json";
}
