// Campaigns where a step is costly: large stored values, and many processes.

import iisSnapshot from "../../algorithms/k-test-and-set/iis-snapshot.ts";
import { campaign, defineAlgorithm, type Result } from "../index.ts";
import type { Row } from "./measure.ts";
import { figure, medianSeconds } from "./measure.ts";

/** The median nanoseconds of a step in each campaign, once its code is compiled. */
async function stepTimes<Name extends string>(
  campaigns: Record<Name, () => Promise<Result>>,
): Promise<Record<Name, number>> {
  const names = Object.keys(campaigns) as Name[];
  const steps = {} as Record<Name, number>;
  for (const name of names) steps[name] = (await campaigns[name]()).steps;
  const seconds = await medianSeconds(campaigns, 5);
  return Object.fromEntries(names.map((name) => [name, (1e9 * seconds[name]) / steps[name]])) as Record<Name, number>;
}

export async function values(): Promise<Row[]> {
  const { iis } = await stepTimes({
    iis: () => campaign(iisSnapshot, { seed: 1, runs: 20_000, shrinkSeconds: 0.001 }),
  });
  return [
    {
      measure: "steps/s on iis-snapshot, generated instances",
      ours: `${figure(1e3 / iis)} M`,
      beside: "",
      ratio: "",
      target: "≥ 0.5 M",
    },
  ];
}

const counter = defineAlgorithm({
  name: "counter",
  memory: (shared) => ({ count: shared.register(0) }),
  *process({ count }) {
    for (let round = 0; round < 20; round++) yield* count.write((yield* count.read()) + 1);
  },
  claims: [],
});

export async function crowds(): Promise<Row[]> {
  const rows: Row[] = [];
  for (const adversary of ["pct", "pos", "lockstep"]) {
    const among = (procs: number) => () =>
      campaign(counter, { adversary, params: { procs }, seed: 1, runs: 200_000 / procs });
    const { few, many } = await stepTimes({ few: among(10), many: among(1000) });
    rows.push({
      measure: `a step of ${adversary} among 1,000 processes`,
      ours: `${figure(many)} ns`,
      beside: `10 processes: ${figure(few)} ns`,
      ratio: `${figure(many / few)}×`,
      target: "≤ 3×",
    });
  }
  return rows;
}
