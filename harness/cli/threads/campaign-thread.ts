// harness/cli/threads/: the entry points of worker threads, which load the algorithm again by its name or path.
// May import: model, search, corpus, cli/inputs.
//
// This one is a campaign's.

import { Store } from "../../corpus/store.ts";
import { type Answer, answer, type Equipment, type Order } from "../../search/campaign/parallel.ts";
import { Sampler } from "../../search/campaign/sampler.ts";
import { Herald } from "../../search/finding.ts";
import { planOf, type Recipe } from "../inputs/recipe.ts";

export interface WorkerSetup {
  readonly recipe: Recipe;
  readonly watchdog: number | undefined;
  /** Where a violation is saved at once, and as whose. */
  readonly corpus: string;
  readonly owner: string;
}

process.setSourceMapsEnabled(true);

async function equip({ recipe, corpus, owner }: WorkerSetup): Promise<Equipment> {
  const { plan, subject } = await planOf(recipe);
  return {
    sampler: new Sampler(plan),
    herald: new Herald({ onViolation: new Store(corpus, subject).keeperFor(owner) }),
  };
}

let equipment: Promise<Equipment> | undefined;

export default function work(order: Order<WorkerSetup>): Promise<Answer> {
  equipment ??= equip(order.setup);
  return answer(order, equipment, order.setup.watchdog);
}
