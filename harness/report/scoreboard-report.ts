import { safeName } from "../corpus/files.ts";
import type { Algorithm } from "../model/algorithm.ts";
import type { BoardRecord } from "./data/scoreboard.ts";
import { scoreboardPage } from "./pages/scoreboard-page.tsx";
import { writePage } from "./reports-folder.ts";

/** Writes the scoreboard into `folder`, where the pages of its counterexamples are, and gives its path. */
export function writeScoreboard(folder: string, board: BoardRecord, algorithms: readonly Algorithm[]): string {
  return writePage(
    folder,
    safeName(["papers", `seed-${board.seed}`], board.reproduce),
    scoreboardPage(board, algorithms),
  );
}
