// algorithms/splitters/: splitters and snapshots, from an exercise on concurrent algorithms.
// May import: the public API, algorithms.
import type { Algorithm } from "../../harness/authoring.ts";
import adaptiveSnapshot from "./adaptive-snapshot.ts";
import snapshot from "./snapshot.ts";
import splitter from "./splitter.ts";
import splitterGrid from "./splitter-grid.ts";

export const splitterFamily: readonly Algorithm[] = [splitter, splitterGrid, snapshot, adaptiveSnapshot];
