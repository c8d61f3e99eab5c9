// The objects of Kuznetsov and Rieutord, section 2. They are specified as tasks, and allow more than an atomic object
// can do: a process may lose to one that arrives after it has left, and two may get each other's proposal. So an
// operation is two steps, `invoke` and `respond`, and the adversary picks any response that the task allows by then.
import type { Operation, Shared, SharedObject, Steps } from "../../../harness/authoring.ts";
import { type Ids, idsBelow, subsetsOf } from "./sets.ts";

export type Bit = 0 | 1;

/** Each process may use it once. */
export interface TaskObject<Input, Response, State = unknown> extends SharedObject<State> {
  invoke(input: Input): Operation<unknown>;
  respond(): Operation<Response>;
}

export function* access<Input, Response>(object: TaskObject<Input, Response>, input: Input): Steps<Response> {
  yield* object.invoke(input);
  return yield* object.respond();
}

const including = (ascending: Ids, item: number): Ids =>
  ascending.includes(item) ? ascending : [...ascending, item].sort((a, b) => a - b);

/** At most k get 1, and not all get 0: so 0 needs a winner, or another process inside that can still become one. */
export function kTestAndSet(shared: Shared, k: number): TaskObject<void, Bit> {
  return shared.object(
    { inside: 0, winners: 0 },
    {
      invoke: ({ inside, winners }) => ({ state: { inside: inside + 1, winners }, response: undefined }),
      respond({ inside, winners }) {
        const allowed: Bit[] = [];
        if (winners < k) allowed.push(1);
        if (winners > 0 || inside > 1) allowed.push(0);
        return allowed.map((bit) => ({ state: { inside: inside - 1, winners: winners + bit }, response: bit }));
      },
    },
  );
}

/** Any value proposed so far, as long as at most k different ones are returned. */
export function kSetConsensus(shared: Shared, k: number): TaskObject<number, number> {
  return shared.object(
    { proposed: [] as Ids, decided: [] as Ids },
    {
      invoke: ({ proposed, decided }, value: number) => ({
        state: { proposed: including(proposed, value), decided },
        response: undefined,
      }),
      respond: ({ proposed, decided }) =>
        (decided.length < k ? proposed : decided).map((value) => ({
          state: { proposed, decided: including(decided, value) },
          response: value,
        })),
    },
  );
}

/** By process: its message if it is in the view, and otherwise null. */
export type Seen<Message> = readonly (Message | null)[];

export interface IterationState<Message> {
  readonly messages: Seen<Message>;
  /** By process: whom it saw, or null until it has its response. */
  readonly views: readonly (Ids | null)[];
}

export type Iteration<Message> = TaskObject<Message, Seen<Message>, IterationState<Message>>;

/**
 * The views that p may get, given those already returned. They form a chain, so p's lies above the largest that
 * lacks p and within the smallest that has p. The list is never empty, which is the paper's Property 1.
 */
function allowedViews({ messages, views }: IterationState<unknown>, p: number, k: number): Ids[] {
  const chain = views.filter((view) => view !== null).sort((a, b) => a.length - b.length);
  const below = chain.findLast((view) => !view.includes(p)) ?? [];
  const above = chain.find((view) => view.includes(p));
  const all = idsBelow(messages.length);
  const optional = (above ?? all).filter(
    (q) => q !== p && messages[q] !== null && views[q] === null && !below.includes(q),
  );
  const fresh = subsetsOf(optional).map((some) => all.filter((q) => q === p || below.includes(q) || some.includes(q)));
  const canJoin = above !== undefined && chain.filter((view) => view.length === above.length).length < k;
  return canJoin ? [...fresh, above] : fresh;
}

/** One iteration of the affine task of Definition 1. With k = procs it is a plain immediate snapshot. */
export function kOrderedSnapshot<Message>(shared: Shared, procs: number, k: number): Iteration<Message> {
  const nobody = new Array<null>(procs).fill(null);
  const initial: IterationState<Message> = { messages: nobody, views: nobody };
  return shared.object(initial, {
    invoke: ({ messages, views }, message: Message, p: number) => ({
      state: { messages: messages.with(p, message), views },
      response: undefined,
    }),
    respond: (state, _: never, p: number) =>
      allowedViews(state, p, k).map((view) => ({
        state: { messages: state.messages, views: state.views.with(p, view) },
        response: state.messages.map((message, q) => (view.includes(q) ? message : null)),
      })),
  }) as Iteration<Message>;
}
