#!/usr/bin/env node
// harness/cli/: the `fuzz` command: the only code that prints, exits or knows the built-in algorithms.
// May import: model, run, cli, algorithms.
//
// The process around a command. However it ends, exit code 0 means a pass and 1 a violation, and nothing else does.
import { setTimeout } from "node:timers";
import { complain, dispatch } from "./dispatch.ts";
import { EXIT } from "./terminal/exit.ts";
import { streams, warn } from "./terminal/terminal.ts";

/** How long the work that a plug-in has left behind may take to finish by itself. */
const GRACE_MS = 200;

const args = process.argv.slice(2);
let outcome: number | undefined;

// Traces name the source lines of the built-in algorithms, which are compiled.
if (args[0] !== "list") process.setSourceMapsEnabled(true);

// A reader that has gone, as in `fuzz list | head`, is no error of ours.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") streams.failure ??= error;
});
process.stderr.on("error", () => undefined);
// Past `ulimit -f` a write must fail like any other. The lock library would let the signal end the process.
process.on("SIGXFSZ", () => undefined);

/** `process.exit` alone would drop what a slow pipe has not yet taken. */
async function exitWhenFlushed(): Promise<void> {
  const pending = [process.stdout, process.stderr].filter((stream) => stream.writableLength > 0);
  await Promise.all(pending.map((stream) => new Promise((flushed) => stream.write("", flushed))));
  process.exit(outcome);
}

// Left to Node, a throw from a plug-in's timer or promise would exit with 1.
process.on("uncaughtException", async (error) => {
  await complain(error);
  outcome = outcome === EXIT.violated ? outcome : EXIT.usage;
  await exitWhenFlushed();
});

process.on("exit", (code) => {
  const isEarly = outcome === undefined && code !== EXIT.usage && code <= 128;
  if (isEarly) warn("The process was ended before there was a result. A plug-in must not call process.exit.");
  if (streams.failure) warn(`Cannot print the result: ${(streams.failure as Error).message}.`);
  if (isEarly || (streams.failure && outcome !== EXIT.violated)) process.exitCode = EXIT.usage;
});

const code = await dispatch(args);
// A throw from a timer may have settled it already, and only a violation counts for more.
if (outcome === undefined || code === EXIT.violated) outcome = code;
process.exitCode = outcome;
// This fires only if a plug-in has left a timer, a socket or the like open.
setTimeout(exitWhenFlushed, GRACE_MS).unref();
