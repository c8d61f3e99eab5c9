// harness/cli/threads/: the entry points of worker threads, which load the algorithm again by its name or path.
// May import: model, search, cli/inputs.
//
// This one is a campaign's.
import { type Answer, answer, type Order } from "../../search/campaign/parallel.ts";
import { Sampler } from "../../search/campaign/sampler.ts";
import { planOf, type Recipe } from "../inputs/recipe.ts";

export interface WorkerSetup {
  readonly recipe: Recipe;
  readonly watchdog: number | undefined;
}

process.setSourceMapsEnabled(true);

let sampler: Promise<Sampler> | undefined;

export default function work(order: Order<WorkerSetup>): Promise<Answer> {
  const { recipe, watchdog } = order.setup;
  sampler ??= planOf(recipe).then(({ plan }) => new Sampler(plan));
  return answer(order, () => sampler as Promise<Sampler>, watchdog);
}
