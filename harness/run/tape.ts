import type { Decision } from "../model/schedule.ts";
import type { Instance } from "./instance.ts";

/** The decisions of a run, as they are made. */
export class Tape {
  length = 0;
  private buffer = new Int32Array(16);

  push(decision: Decision): void {
    if (this.length === this.buffer.length) this.grow();
    this.buffer[this.length++] = decision;
  }

  private grow(): void {
    const larger = new Int32Array(this.length * 2);
    larger.set(this.buffer);
    this.buffer = larger;
  }

  /** Valid until the next `push`. */
  view(): Int32Array {
    return this.buffer.subarray(0, this.length);
  }

  copy(from = 0, to = this.length): Int32Array {
    return this.buffer.slice(from, to);
  }
}

/** A search's position, from which a fault can be replayed. */
export interface Position {
  readonly instance: Instance;
  readonly tape: { readonly length: number; copy(): Int32Array };
}

let followed: Position | undefined;

/** Names the position that a diagnosis starts from, should anything go wrong from now on. */
export function follow(position: Position | undefined): void {
  followed = position;
}

export function lastPosition(): Position | undefined {
  return followed;
}
