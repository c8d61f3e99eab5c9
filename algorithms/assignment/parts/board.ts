// The shared variables of Figures 2 and 3. In the paper's model a process writes its own register and reads all of
// memory at once, so they form one snapshot object, in which a process's segment has a post for each of its invocations.
import type { Shared, Snapshot } from "../../../harness/authoring.ts";
import type { Ids } from "../claims/immediate-snapshot.ts";
import { type Invoking, invocationOf } from "./invocations.ts";
import type { Poster } from "./items.ts";
import { type Subroutines, subroutines } from "./subroutines.ts";

/** A post that exists says `participating`. */
export interface Post {
  /** postedIS */
  readonly view?: Ids;
  /** firstItem */
  readonly item?: number;
}

export interface Memory extends Subroutines {
  readonly board: Snapshot<readonly Post[]>;
}

export function memory(shared: Shared, params: Invoking & { readonly subroutines: string }): Memory {
  return { board: shared.snapshot<readonly Post[]>([]), ...subroutines(shared, params) };
}

/** The posts of a scan, by invocation. */
export function postsOf(segments: readonly (readonly Post[])[]): Map<number, Post> {
  const posts = new Map<number, Post>();
  segments.forEach((segment, p) => {
    for (const [round, post] of segment.entries()) posts.set(invocationOf(p, round, segments.length), post);
  });
  return posts;
}

/** The invocations that have posted an item. */
export const postersOf = (posts: ReadonlyMap<number, Post>): Poster[] =>
  [...posts].flatMap(([invocation, { item }]) => (item === undefined ? [] : { invocation, item }));
