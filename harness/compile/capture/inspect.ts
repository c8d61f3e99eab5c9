// What JavaScript hides of a function, asked of V8's inspector on this thread: the variables that it closes over, and
// where it stands. No port is opened.
import type { Session } from "node:inspector";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { runInThisContext } from "node:vm";

export type AnyFunction = (this: unknown, ...values: unknown[]) => unknown;

export interface Inspected {
  /** Its script as stacks name it, and its place there, from 0. The place is that of its list of parameters. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The variables around it, as they are now, the innermost scope first. */
  readonly scopes: readonly Readonly<Record<string, unknown>>[];
  readonly global: typeof globalThis;
  /** For the result of `bind`: the function, its `this` and its first arguments. */
  readonly bound?: readonly [AnyFunction, unknown, readonly unknown[]];
}

interface Remote {
  readonly objectId?: string;
  readonly value?: unknown;
  readonly unserializableValue?: string;
}

const GROUP = "schedfuzz";

class Inspector {
  private readonly files = new Map<string, string>();
  /** Values pass between the two sides through this object. */
  private readonly tray: { value?: unknown } = {};
  private readonly trayId: string | undefined;

  constructor(private readonly session: Session) {
    session.connect();
    session.on("Debugger.scriptParsed", ({ params: { scriptId, url } }) =>
      this.files.set(scriptId, url.startsWith("file:") ? fileURLToPath(url) : url),
    );
    // The inspector evaluates in the main realm, which is not ours under some test runners.
    const main = runInThisContext("globalThis");
    const key = Symbol.for("schedfuzz.tray");
    main[key] = this.tray;
    const expression = 'globalThis[Symbol.for("schedfuzz.tray")]';
    this.trayId = this.ask<{ result: Remote }>("Runtime.evaluate", { expression }).result.objectId;
    delete main[key];
  }

  inspect(fn: AnyFunction): Inspected {
    this.tray.value = fn;
    const { objectId } = this.onTray("function () { return this.value; }");
    const { internalProperties = [] } = this.ask<{ internalProperties?: { name: string; value: Remote }[] }>(
      "Runtime.getProperties",
      { objectId, ownProperties: true },
    );
    const slot = (name: string): Remote | undefined => internalProperties.find((one) => one.name === name)?.value;
    const fetch = (name: string): unknown => {
      const { objectId, value, unserializableValue } = slot(name) ?? {};
      this.onTray("function (value) { this.value = value; }", { objectId, value, unserializableValue });
      return this.tray.value;
    };
    const scopes = Array.from((fetch("[[Scopes]]") ?? []) as { description: string; object: never }[]);
    const place = slot("[[FunctionLocation]]")?.value as { scriptId: string; lineNumber: number; columnNumber: number };
    const inspected: Inspected = {
      file: place ? this.fileOf(place.scriptId) : "",
      line: place?.lineNumber ?? 0,
      column: place?.columnNumber ?? 0,
      scopes: scopes.filter(({ description }) => description !== "Global").map(({ object }) => object),
      global: scopes.find(({ description }) => description === "Global")?.object ?? globalThis,
      bound:
        slot("[[TargetFunction]]") &&
        (["[[TargetFunction]]", "[[BoundThis]]", "[[BoundArgs]]"].map(fetch) as unknown as Inspected["bound"]),
    };
    this.tray.value = undefined;
    this.ask("Runtime.releaseObjectGroup", { objectGroup: GROUP });
    return inspected;
  }

  /** Only the debugger lists scripts. It is switched off again before any code runs under it. */
  private fileOf(scriptId: string): string {
    if (!this.files.has(scriptId)) {
      this.files.set(scriptId, "");
      this.ask("Debugger.enable", {});
      this.ask("Debugger.disable", {});
    }
    return this.files.get(scriptId) as string;
  }

  private onTray(functionDeclaration: string, ...values: Remote[]): Remote {
    const call = { objectId: this.trayId, functionDeclaration, arguments: values, objectGroup: GROUP };
    return this.ask<{ result: Remote }>("Runtime.callFunctionOn", call).result;
  }

  /** On its own thread, a session answers before `post` returns. */
  private ask<Answer>(method: string, params: object): Answer {
    let outcome: [Error | null, unknown] = [new Error(`${method} gave no answer`), undefined];
    this.session.post(method, params, (error, answer) => {
      outcome = [error, answer];
    });
    if (outcome[0]) throw outcome[0];
    return outcome[1] as Answer;
  }
}

let inspector: Inspector | undefined;

/** Undefined where the runtime has no inspector, or may not use it. */
export function inspect(fn: AnyFunction): Inspected | undefined {
  try {
    inspector ??= new Inspector(new (createRequire(import.meta.url)("node:inspector").Session)());
    return inspector.inspect(fn);
  } catch {
    return undefined;
  }
}
