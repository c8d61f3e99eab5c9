import type { ExploreResult, Result } from "../../model/result.ts";
import type { Controls, Progress } from "../plan.ts";
/** Reports the progress of searches that follow one another as that of one. */
export class Meter {
  private finished = 0;
  private readonly sum = { count: 0, steps: 0, violated: 0 };

  constructor(
    private readonly parts: number,
    private readonly controls: Controls,
  ) {}

  readonly onProgress = ({ count, steps, violated, fraction }: Progress): void =>
    this.controls.onProgress?.({
      count: this.sum.count + count,
      steps: this.sum.steps + steps,
      violated: this.sum.violated + violated,
      fraction: (this.finished + fraction) / this.parts,
    });

  finish(results: readonly Result[]): void {
    this.finished++;
    for (const result of results) {
      this.sum.count += (result as ExploreResult).states ?? result.runs;
      this.sum.steps += result.steps;
      this.sum.violated += result.findings.length;
    }
    this.onProgress({ count: 0, steps: 0, violated: 0, fraction: 0 });
  }
}
