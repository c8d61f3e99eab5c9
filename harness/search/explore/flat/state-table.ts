// Grows the table of states in place. A fingerprint's home is in proportion to it, so when the table grows, every entry
// moves up by about that factor, and the table can be gone through from the top down with no second copy.
import { FORMAT, type Tables } from "./tables.ts";
import type { Team } from "./team.ts";

const { CONTROL, JOB, PAD } = FORMAT;
const FIRST_SIZE = 1 << 16;
/** Up to this size the table doubles. From then on memory counts for more than the time of moving entries. */
const SMALL = 1 << 21;
const MOST_LOAD = 0.8;
/** Below this place an entry's new home may not be above the entries still to be moved. */
const BOTTOM = 2 * PAD;
const PIECE = 1 << 15;

export class FlatTable {
  size = FIRST_SIZE;

  constructor(
    private readonly tables: Tables,
    private readonly team: Team,
    private readonly stride: number,
  ) {
    tables.control[CONTROL.tableSize] = this.size;
  }

  private get factor(): number {
    return this.size < SMALL ? 2 : 1.5;
  }

  get bytesToGrow(): number {
    return 4 * this.stride * this.size * (this.factor - 1);
  }

  /** The most states with which a round may go on, given that each thread can add `overshoot` more before it sees that. */
  roomFor(overshoot: number): number {
    return Math.min(MOST_LOAD * this.size, 0.9 * this.size - this.team.size * overshoot);
  }

  get canGrow(): boolean {
    return this.stride * (this.factor * this.size + PAD) <= this.tables.table.length;
  }

  grow(): void {
    const { tables, team, stride, size, factor } = this;
    const { table, control, deferred } = tables;
    const emptyFrom = (place: number): number => {
      let at = place;
      while (table[at * stride] !== 0) at++;
      return at;
    };
    this.size = control[CONTROL.tableSize] = Math.floor(factor * size);
    team.kernel.refresh();
    // Entries between two empty places stay between their images, so such pieces can be moved at the same time.
    let top = emptyFrom(size);
    while (top > BOTTOM) {
      const bounds = [emptyFrom(Math.ceil(top / factor) + 2)];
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
