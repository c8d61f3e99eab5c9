import { constants } from "node:os";
import type { Controls, Progress } from "../../search/plan.ts";
import { streams } from "./terminal.ts";

const QUIET_MS = 1000;
/** When output is piped, one plain line this often. */
const LINE_EVERY_MS = 5000;
/** A terminal sends Ctrl-C to npx too, which passes it on: signals this close together are one. */
const ECHO_MS = 1000;

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

function describe({ count, steps, violated, bytes }: Progress, unit: string, ms: number): string {
  const [amount, what] = unit === "states" ? [count, unit] : [steps, "steps"];
  const memory = bytes === undefined ? "" : `${Math.round(bytes / 2 ** 20).toLocaleString("en")} MB, `;
  return `${compact.format(count)} ${unit}, ${compact.format((1000 * amount) / ms)} ${what}/s, ${memory}${violated} violated`;
}

interface Meter {
  update(progress: Progress): void;
  stop(): void;
}

async function meterFor(unit: string): Promise<Meter> {
  const started = Date.now();
  if (process.stderr.isTTY && process.env.TERM !== "dumb") {
    const { SingleBar } = await import("cli-progress");
    const bar = new SingleBar({
      format: "{bar} {percentage}%  {text}",
      barsize: 24,
      clearOnComplete: true,
      gracefulExit: false,
      linewrap: true,
    });
    return {
      update(progress) {
        const ms = Date.now() - started;
        if (ms < QUIET_MS) return;
        if (!bar.isActive) bar.start(1, 0, { text: "" });
        bar.update(progress.fraction, { text: describe(progress, unit, ms) });
      },
      stop: () => bar.stop(),
    };
  }
  let due = LINE_EVERY_MS;
  return {
    update(progress) {
      const ms = Date.now() - started;
      if (ms < due) return;
      due = ms + LINE_EVERY_MS;
      streams.err(`${Math.round(ms / 1000)} s: ${describe(progress, unit, ms)}\n`);
    },
    stop: () => undefined,
  };
}

let interruption: AbortSignal | undefined;

/** Aborted by the first Ctrl-C, SIGTERM or hang-up, after which the command saves what it has. A later one ends it at once. */
export function interruptSignal(): AbortSignal {
  if (interruption) return interruption;
  const controller = new AbortController();
  let isImpatient = false;
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(name, () => {
      // A closing terminal hangs up more than once, and nobody is waiting there.
      if (isImpatient && name !== "SIGHUP") process.exit(128 + constants.signals[name]);
      if (controller.signal.aborted) return;
      controller.abort();
      streams.err(
        `${process.stderr.isTTY ? "\n" : ""}Stopping, and saving what was found. Interrupt again to quit at once.\n`,
      );
      // An echo that came while the thread was busy is delivered between the timers and the immediates.
      setTimeout(
        () =>
          setImmediate(() => {
            isImpatient = true;
          }),
        ECHO_MS,
      ).unref();
    });
  }
  interruption = controller.signal;
  return interruption;
}

/** Runs a search with its progress on stderr, and stops it cleanly on a signal. */
export async function watched<T>(
  unit: string,
  search: (controls: Pick<Controls, "signal" | "onProgress">) => Promise<T>,
): Promise<T> {
  const signal = interruptSignal();
  const meter = await meterFor(unit);
  try {
    return await search({ signal, onProgress: meter.update });
  } finally {
    meter.stop();
  }
}
