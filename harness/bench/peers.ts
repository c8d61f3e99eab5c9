// Our whole command, beside the verifiers of SPIN and Rumur alone: generating and compiling those is not timed.
import type { Ran, Row } from "./measure.ts";
import { execute, figure, inScratch, isInstalled, medianSeconds } from "./measure.ts";
import { type Checker, type Model, prepareOurs, prepareRumur, prepareSpin, SUITE } from "./suite.ts";

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);

interface Timed {
  readonly name: string;
  readonly seconds: number;
  readonly megabytes: number;
  readonly stdout: string;
}

async function race(folder: string, checkers: Readonly<Record<string, Checker>>, rounds = ROUNDS): Promise<Timed[]> {
  const ran: Record<string, Ran> = {};
  const tasks = Object.entries(checkers).map(([name, { command, exitCode, isComplete }]) => {
    const task = (): void => {
      ran[name] = execute(folder, command, exitCode);
      if (!isComplete(ran[name].stdout)) throw new Error(`${name} did not complete:\n${ran[name].stdout}`);
    };
    return [name, task] as const;
  });
  const seconds = await medianSeconds(Object.fromEntries(tasks), rounds);
  return tasks.map(([name]) => ({ name, seconds: seconds[name], ...ran[name] }));
}

function compare(model: Model): Promise<{ rows: Row[]; ratio?: number }> {
  return inScratch(async (folder) => {
    const hasGcc = isInstalled("gcc", "--version");
    const [hasSpin, hasRumur] = [hasGcc && isInstalled("spin", "-V"), hasGcc && isInstalled("rumur", "--version")];
    const checkers = {
      ours: prepareOurs(folder, model),
      ...(hasSpin && prepareSpin(folder, model)),
      ...(hasRumur && model.rumur && { Rumur: prepareRumur(folder, model) }),
    };
    const [ours, ...peers] = await race(folder, checkers, model.rounds);
    const absent = [!hasSpin && "spin or gcc is absent", !hasRumur && model.rumur && "rumur or gcc is absent"].filter(
      Boolean,
    );
    const row = (
      measure: string,
      key: "seconds" | "megabytes",
      unit: string,
      ratio: (best: number) => string,
      target: string,
    ): Row => ({
      measure,
      ours: `${figure(ours[key])} ${unit}`,
      beside: [...peers.map((peer) => `${peer.name}: ${figure(peer[key])} ${unit}`), ...absent].join(", "),
      ratio: peers.length > 0 ? ratio(Math.min(...peers.map((peer) => peer[key]))) : "",
      target,
    });
    return {
      rows: [
        row(model.name, "seconds", "s", (best) => `${figure(best / ours.seconds)}× faster`, `≥ ${model.target}×`),
        row("its peak memory", "megabytes", "MB", (best) => `${figure(ours.megabytes / best)}×`, "≤ 1×"),
      ],
      ratio: peers.length > 0 ? Math.min(...peers.map(({ seconds }) => seconds)) / ours.seconds : undefined,
    };
  });
}

export async function peers(): Promise<Row[]> {
  const compared = [];
  for (const model of SUITE) compared.push(await compare(model));
  const ratios = compared.flatMap(({ ratio }) => ratio ?? []);
  const mean = ratios.reduce((product, ratio) => product * ratio, 1) ** (1 / ratios.length);
  const measure = `geometric mean over ${ratios.length} of ${SUITE.length} models`;
  return [
    ...compared.flatMap(({ rows }) => rows),
    {
      measure,
      ours: "",
      beside: "the faster peer",
      ratio: ratios.length > 0 ? `${figure(mean)}× faster` : "",
      target: "≥ 4×",
    },
  ];
}

/** More workers on one instance, and the same workers on more states. */
export function scaling(): Promise<Row[]> {
  return inScratch(async (folder) => {
    const filter = (flags: string): Checker =>
      prepareOurs(folder, { file: "filter", fuzz: `--algo ./filter.ts --procs 5 ${flags}` });
    const fast = (states: number): Checker => ({
      ...prepareOurs(folder, { file: "fast", fuzz: `--algo ./fast.ts --procs 6 --max-states ${states}` }),
      exitCode: 3,
      isComplete: (output) => JSON.parse(output).states >= states,
    });
    const [one, two] = await race(folder, { one: filter("--workers 1"), two: filter("--workers 2") });
    const [small, large] = await race(folder, { small: fast(1e7), large: fast(1e8) }, 1);
    const [few, many] = [small, large].map(({ stdout }) => JSON.parse(stdout) as { states: number; seconds: number });
    const perState = ({ states, seconds }: typeof few): number => (1e9 * seconds) / states;
    return [
      {
        measure: "explore on the filter lock with 2 workers",
        ours: `${figure(two.seconds)} s`,
        beside: `1 worker: ${figure(one.seconds)} s`,
        ratio: `${figure(one.seconds / two.seconds)}× faster`,
        target: "≥ 1.7×",
      },
      {
        measure: `time per state of the fast mutex at ${figure(many.states)} states`,
        ours: `${figure(perState(many))} ns`,
        beside: `${figure(few.states)} states: ${figure(perState(few))} ns`,
        ratio: `${figure(perState(many) / perState(few))}×`,
        target: "≤ 1.5×",
      },
    ];
  });
}
