// Where each process stands in the user's code as a trace goes, and what it holds there. The lines come from the
// stacks of the user's own code, so they need no capture; the variables come from twins.
import type { Locals } from "../../compile/capture/capture.ts";
import { type Place, placesOf } from "../../compile/site.ts";
import type { Point } from "../../model/basics/description.ts";
import { inspecting } from "../../model/objects/operation.ts";
import { type Decisions, processOf } from "../../model/schedule.ts";
import { operationKey } from "../describe.ts";
import type { Run } from "../run.ts";
import { isEquipment, localText } from "./local-text.ts";
import type { Question } from "./twins.ts";

/** One call that a process is paused in. */
export interface CodeFrame {
  /** The name of its function, or "". */
  readonly within: string;
  readonly file: string;
  readonly label: string;
  readonly line: number;
  /** The variables that it may still read. Absent where they are not captured. */
  readonly locals?: readonly (readonly [name: string, text: string])[];
}

/** A process, from some entry of the trace until its next pause. */
export interface Pause {
  readonly process: number;
  /** The position of the entry after which it holds. */
  readonly at: number;
  /** Set if it also holds before that entry, as the first of an unbroken part of the trace. */
  readonly isOpening: boolean;
  readonly state: "ready" | "crashed" | "ended" | "threw";
  /** The outermost first. Empty once it has ended or thrown. */
  readonly frames: readonly CodeFrame[];
}

export interface Code {
  /** In the order of the trace. */
  readonly pauses: readonly Pause[];
  readonly hasLocals: boolean;
}

/** Each `yield*` is two frames, and V8 keeps ten unless told otherwise. */
const STACK_FRAMES = 48;
/** With more processes, those that take no shown step are left out. */
const MOST_BYSTANDERS = 24;

/** Like `inspecting`, with stacks that reach through subroutines. */
export function withDeepStacks<T>(action: () => T): T {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = STACK_FRAMES;
  try {
    return inspecting(action);
  } finally {
    Error.stackTraceLimit = limit;
  }
}

/** A paused generator of a twin, as text. */
interface Held extends Pick<CodeFrame, "within" | "label" | "line"> {
  readonly locals: NonNullable<CodeFrame["locals"]>;
}

interface Sighting extends Omit<Pause, "frames"> {
  readonly stack: ReturnType<typeof placesOf>;
  held?: readonly Held[];
}

/** V8 writes `Object.process`, `Stack.pop [as take]` and `Object.<anonymous>`. */
const frameAt = ({ name, file, label, line }: Place): CodeFrame => ({
  within: name.replace(/ \[as .*|^Object\.|<anonymous>/g, ""),
  file,
  label,
  line,
});

/** The twin's generators are the outermost calls of the stack. Beyond them are plain helpers and opaque generators. */
function framesOf({ places, isWhole }: Sighting["stack"], held: readonly Held[]): CodeFrame[] {
  const frames = held.flatMap((one, i) => {
    const place = isWhole && places[i]?.label === one.label ? places[i] : undefined;
    const file = (place ?? places.find(({ label }) => label === one.label))?.file;
    return file === undefined ? [] : { ...one, file, line: place?.line ?? one.line };
  });
  return [...frames, ...places.slice(isWhole || held.length === 0 ? held.length : places.length).map(frameAt)];
}

export class CodeLog {
  readonly questions: Question[] = [];
  private readonly sightings: Sighting[] = [];
  private readonly stacks = new Map<string | undefined, Sighting["stack"]>();
  private readonly sites = new Map<Point, string>();
  private readonly stepping = new Set<number>();

  /** The decisions from `head` up to `tail` are not shown. */
  constructor(decisions: Decisions, head: number, tail: number) {
    for (let i = 0; i < decisions.length; i++) if (i < head || i >= tail) this.stepping.add(processOf(decisions[i]));
  }

  /** Before the entry at `at`, with which a part of the trace begins. */
  recordAll(run: Run, at: number): void {
    for (const { id } of run.actors) if (id < MOST_BYSTANDERS || this.stepping.has(id)) this.record(run, id, at, true);
  }

  record(run: Run, process: number, at: number, isOpening = false): void {
    const { pending, thrown } = run.actors[process];
    const ending = thrown === undefined ? "ended" : "threw";
    const state = pending === undefined ? ending : run.pending(process) ? "ready" : "crashed";
    const text = pending?.stack?.stack;
    const stack = this.stacks.get(text) ?? placesOf(pending?.stack);
    this.stacks.set(text, stack);
    const sighting: Sighting = { process, at, isOpening, state, stack };
    this.sightings.push(sighting);
    if (pending === undefined || stack.places.length === 0) return;
    this.questions.push({
      decisions: run.tape.length,
      process,
      pending: operationKey(pending),
      ask: (actor, { memory, params, instance }) => {
        const given = [memory, params, instance.algorithm, run.instance.algorithm];
        sighting.held = actor.locals().map((locals) => this.heldOf(locals, given));
      },
    });
  }

  finish(hasLocals: boolean): Code {
    const pauses = this.sightings.map(({ stack, held = [], ...pause }) => ({
      ...pause,
      frames: framesOf(stack, hasLocals ? held : []),
    }));
    return { pauses, hasLocals };
  }

  private heldOf({ point, variables }: Locals, given: readonly unknown[]): Held {
    const site = this.sites.get(point) ?? point.site() ?? "";
    this.sites.set(point, site);
    const colon = site.lastIndexOf(":");
    return {
      within: point.within,
      label: site.slice(0, colon),
      line: Number(site.slice(colon + 1)),
      locals: variables
        .filter(([, value]) => !isEquipment(value, given))
        .map(([name, value]) => [name, localText(value, given)]),
    };
  }
}
