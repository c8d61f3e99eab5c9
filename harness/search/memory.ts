import { totalmem } from "node:os";
import { getHeapSpaceStatistics, getHeapStatistics } from "node:v8";
import { clock } from "../model/basics/clock.ts";

/** A look costs as much as some hundred steps. */
const LOOK_EVERY_MS = 10;
/** The part of the machine's or the container's memory that is used unless a limit is given, and at most. */
const PART = { usual: 0.5, most: 0.8 };
/** The runtime aborts some way short of its limit, once collecting frees too little. */
const FULL_HEAP = 0.7;

/** The heap's limit includes the young generation, which is three half-spaces and holds nothing for long. */
function isHeapFull(): boolean {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space");
  return used - (young?.space_used_size ?? 0) > FULL_HEAP * (limit - 1.5 * (young?.space_size ?? 0));
}

/** A limit on all the memory of the process, whatever it holds. */
export class MemoryLimit {
  readonly bytes: number;
  /** Set once the limit is reached. */
  reason: string | undefined;
  private readonly isLowered: boolean;
  private lookedAt = -Infinity;
  private seen = 0;

  constructor(megabytes?: number) {
    const all = Math.min(totalmem(), process.constrainedMemory() || Infinity);
    const wanted = megabytes === undefined ? PART.usual * all : megabytes * 2 ** 20;
    this.bytes = Math.min(wanted, PART.most * all);
    this.isLowered = this.bytes < wanted;
  }

  /** The memory in use at the latest look, which is a few milliseconds old at most. */
  used(): number {
    this.exceeded();
    return this.seen;
  }

  fits(moreBytes: number): boolean {
    this.seen = process.memoryUsage.rss();
    return this.seen + moreBytes <= this.bytes;
  }

  /** Why the search must stop, if it must. It may be asked often, and once it has said so it always does. */
  exceeded(): string | undefined {
    const now = clock.now();
    if (this.reason !== undefined || now < this.lookedAt + LOOK_EVERY_MS) return this.reason;
    this.lookedAt = now;
    if (!this.fits(0)) this.reason = this.describe();
    else if (isHeapFull()) this.reason = "the memory of the JavaScript heap is nearly full (node --max-old-space-size)";
    return this.reason;
  }

  describe(): string {
    const source = this.isLowered ? "the machine or container has no room for --max-memory" : "--max-memory";
    return `the limit of ${Math.round(this.bytes / 2 ** 20)} MB of memory was reached (${source})`;
  }
}
