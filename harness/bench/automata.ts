// Uniformly random runs on the explorer's cached automata, beside the same on the generators. Campaigns use the
// generators; docs/reference/performance.md says why.

import { ALGORITHMS } from "../../algorithms/index.ts";
import type { Algorithm, ParamValues } from "../index.ts";
import { randomFor } from "../model/basics/random.ts";
import { Instance } from "../run/instance.ts";
import { advance } from "../run/play.ts";
import { Run } from "../run/run.ts";
import { Tape } from "../run/tape.ts";
import { ALL_ASSUMED } from "../search/explore/states/assumptions.ts";
import { Machine } from "../search/explore/states/machine.ts";
import { figure, medianSeconds, type Row } from "./measure.ts";

const STEPS = 2_000_000;
const INSTANCES: readonly (readonly [string, ParamValues])[] = [
  ["splitter", { procs: 3 }],
  ["kk", { procs: 3, jobs: 6 }],
  ["kk", { procs: 3, jobs: 24 }],
];

function onGenerators(instance: Instance): void {
  const random = randomFor(1);
  const tape = new Tape();
  for (let steps = 0; steps < STEPS; ) {
    const run = new Run(instance, tape);
    advance(run, { name: "uniform", strategy: { next: () => random.pick(run.enabled) }, coins: random }, Infinity);
    steps += run.steps;
  }
}

/** It starts with no automata, as a campaign would. */
function onAutomata(instance: Instance): void {
  const random = randomFor(1);
  const machine = new Machine(instance, ALL_ASSUMED);
  for (let steps = 0; steps < STEPS; machine.rewind(0)) {
    while (machine.liveCount > 0) {
      const edges = machine.edgesOf(random.int(instance.procs));
      if (edges.length > 0) machine.apply(edges.length === 1 ? edges[0] : random.pick(edges));
    }
    machine.judge(true);
    steps += machine.depth;
  }
}

export async function automata(): Promise<Row[]> {
  const rows: Row[] = [];
  for (const [name, params] of INSTANCES) {
    const instance = new Instance(ALGORITHMS.find((known) => known.name === name) as Algorithm, undefined, params);
    const tasks = { cached: () => onAutomata(instance), plain: () => onGenerators(instance) };
    const { cached, plain } = await medianSeconds(tasks, 3);
    rows.push({
      measure: `steps/s on cached automata: ${name}, ${Object.entries(params).flat().join(" ")}`,
      ours: `${figure(STEPS / cached / 1e6)} M`,
      beside: `generators: ${figure(STEPS / plain / 1e6)} M`,
      ratio: `${figure(plain / cached)}×`,
      target: "",
    });
  }
  return rows;
}
