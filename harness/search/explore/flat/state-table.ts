// Grows the table of states in place. A fingerprint's home is its top bits, so when the table doubles, every entry
// moves up to about twice its place, and the table can be gone through from the top down with no second copy.
import { FORMAT, type Tables } from "./tables.ts";
import type { Team } from "./team.ts";

const { CONTROL, JOB, PAD } = FORMAT;
const FIRST_BITS = 16;
const MOST_LOAD = 0.75;
/** Below this place an entry's new home may not be above the entries still to be moved. */
const BOTTOM = 2 * PAD;
const PIECE = 1 << 15;

export class FlatTable {
  private bits = FIRST_BITS;

  constructor(
    private readonly tables: Tables,
    private readonly team: Team,
    private readonly stride: number,
  ) {
    tables.control[CONTROL.tableShift] = 32 - this.bits;
  }

  get bytes(): number {
    return 4 * this.stride * 2 ** this.bits;
  }

  /** The most states with which a round may go on, given that each thread can add `overshoot` more before it sees that. */
  roomFor(overshoot: number): number {
    return Math.min(MOST_LOAD * 2 ** this.bits, 0.9 * 2 ** this.bits - this.team.size * overshoot);
  }

  get canGrow(): boolean {
    return this.stride * (2 ** (this.bits + 1) + PAD) <= this.tables.table.length;
  }

  grow(): void {
    const { tables, team, stride } = this;
    const { table, control, deferred } = tables;
    const emptyFrom = (place: number): number => {
      let at = place;
      while (table[at * stride] !== 0) at++;
      return at;
    };
    const size = 2 ** this.bits;
    control[CONTROL.tableShift] = 32 - ++this.bits;
    team.kernel.refresh();
    // Entries between two empty places stay between twice those places, so such pieces can be moved at the same time.
    let top = emptyFrom(size);
    while (top > BOTTOM) {
      const bounds = [emptyFrom((top >> 1) + 1)];
      for (let last = bounds[0]; last < top; bounds.push(last))
        last = last + PIECE < top ? emptyFrom(last + PIECE) : top;
      if (bounds[0] >= top) break;
      deferred.set(bounds);
      team.round(JOB.rehash, 0, bounds.length - 1, bounds.length > 4);
      top = bounds[0];
    }
    const rest = table.slice(0, top * stride);
    table.fill(0, 0, top * stride);
    for (let at = 0; at < rest.length; at += stride)
      if (rest[at] !== 0) team.kernel.put(rest[at], rest[at + 1], rest[at + 2]);
  }
}
