// An adversary for dta: p0 runs alone until it has finished one operation, and then all take turns. A DoTask of another
// process so finds a task in the tree, and has to race p0 for it. See docs/papers/task-allocation.md.
import { defineAdversary } from "schedfuzz";

export default defineAdversary({
  name: "head-start",
  about: "lets p0 finish one operation, and then goes round",
  start(run) {
    let last = -1;
    return {
      next() {
        if (run.gainsOf(0) === 0 && run.isEnabled(0)) return 0;
        last = run.enabled.find((p) => p > last) ?? run.enabled[0];
        return last;
      },
    };
  },
});
