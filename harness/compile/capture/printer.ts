// What the three parts of instrumenting share: the text with some nodes replaced, and the table of places.
import type * as ES from "estree";
import type { Tail } from "../../model/basics/description.ts";
import { isSharedMutable, liveAtYields } from "./liveness.ts";
import { PREFIX } from "./obstacles.ts";
import {
  childrenOf,
  type FunctionNode,
  isFunction,
  type Node,
  type Scope,
  type Syntax,
  type Variable,
} from "./syntax.ts";
import { tailOf } from "./tail-calls.ts";

/** A yield, the start of a generator, or the making of a closure. */
export interface Place {
  /** Its offset in the text. */
  readonly at: number;
  readonly tail?: Tail;
  /** The name of its function. */
  readonly within: string;
  /** For each value that is kept there: its variable, or "" for one that has no name in the source. */
  readonly names: readonly string[];
}

export interface Context {
  /** The temporaries that hold what has been evaluated and is still needed. */
  readonly held: readonly string[];
  /** For each scope around whose bindings closures share, the variable that tells one entry into it from another. */
  readonly tokens: readonly string[];
  /** The generator whose body this is, with the temporaries that it must declare. */
  readonly generator?: { readonly node: FunctionNode; readonly temporaries: string[] };
  /** The temporary that records how the nearest `try` with a `finally` was left. */
  readonly completion?: string;
  /** Inside a class, an accessor or an async function, only names are changed. */
  readonly isVerbatim?: boolean;
}

/** The runtime, as instrumented code calls it. */
export const RUNTIME = PREFIX;
export const PLACES = `${PREFIX}Places`;
/** Stands for a value that is held where instrumenting cannot reach it. */
export const UNSEEN = `${RUNTIME}.UNSEEN`;

/** A rule gives the new text of a node, or leaves the node to the next rule. */
export type Rule = (node: Node, context: Context, printer: Printer) => string | undefined;

export class Printer {
  readonly places: Place[] = [];
  readonly live = new Map<ES.Node, Variable[]>();
  /** Variables that are live where an inner one hides them. */
  private readonly renamed = new Map<Variable, string>();
  private readonly yielding = new Set<ES.Node>();
  private count = 0;

  constructor(
    readonly syntax: Syntax,
    private readonly rules: readonly Rule[],
  ) {
    for (const node of syntax.nodes) {
      if (isFunction(node) && node.generator)
        for (const [at, variables] of liveAtYields(syntax, node as FunctionNode)) this.live.set(at, variables);
      if (node.type !== "YieldExpression") continue;
      for (let at: Node | undefined = node; at && !isFunction(at); at = syntax.parentOf(at)) this.yielding.add(at);
    }
    for (const [node, variables] of this.live) {
      const scopes = syntax.scopesAround(node);
      for (const variable of variables)
        if (scopes.find(({ set }) => set.has(variable.name)) !== variable.scope)
          this.renamed.set(variable, this.fresh());
    }
  }

  print(node: ES.Node | null | undefined, context: Context): string {
    if (!node) return "";
    const variable = node.type === "Identifier" ? this.syntax.variableOf(node) : undefined;
    if (variable) return this.nameOf(variable);
    for (const rule of context.isVerbatim ? [] : this.rules) {
      const text = rule(node as Node, context, this);
      if (text !== undefined) return text;
    }
    return this.splice(node, (child) => this.print(child, context));
  }

  /** The text of a node, with that of each child replaced. */
  splice(node: ES.Node, replace: (child: Node) => string): string {
    const { text } = this.syntax;
    let at = (node as Node).start;
    let result = node.type === "Property" && node.shorthand ? `${(node.key as ES.Identifier).name}: ` : "";
    for (const child of childrenOf(node)) {
      result += text.slice(at, child.start) + replace(child);
      at = child.end;
    }
    return result + text.slice(at, (node as Node).end);
  }

  /** Whether evaluating a node may suspend the function that it is in. */
  yields(node: ES.Node | null | undefined): boolean {
    return !!node && this.yielding.has(node);
  }

  fresh(): string {
    return `${PREFIX}${++this.count}`;
  }

  temporary({ generator }: Context): string {
    const name = this.fresh();
    generator?.temporaries.push(name);
    return name;
  }

  /** Whether a closure may see one of the scope's bindings change, or be initialized, after it was made. */
  needsToken(scope: Scope | undefined): boolean {
    const isUsedEarly = ({ references, defs: [definition] }: Variable): boolean =>
      definition?.type === "Variable" &&
      references.some(
        ({ from, identifier }) =>
          from.variableScope !== scope?.variableScope &&
          ((identifier as Node).start < (definition.node as Node).end ||
            this.syntax.enclosing(identifier as Node, (above) => above.type === "FunctionDeclaration")),
      );
    return scope?.variables.some((variable) => isSharedMutable(variable) || isUsedEarly(variable)) ?? false;
  }

  /**
   * Enters a place in the table, and gives two arguments for the runtime: the place, and a function from a position
   * to the value kept there. One value at a time, since reading a variable before its declaration throws.
   */
  place(node: Node, within: string, variables: readonly Variable[], others: readonly string[]): string {
    const values = [...variables.map((variable) => this.nameOf(variable)), ...others];
    const names = [...variables.map(({ name }) => name), ...others.map((other) => (other === "this" ? other : ""))];
    const tail = node.type === "YieldExpression" ? tailOf(node, this.syntax) : undefined;
    const getter = values.map((value, i) => `${PREFIX}At === ${i} ? ${value} : `).join("");
    return `${PLACES}[${this.places.push({ at: node.start, within, names, tail }) - 1}], (${PREFIX}At) => ${getter}0`;
  }

  private nameOf(variable: Variable): string {
    return this.renamed.get(variable) ?? variable.name;
  }
}
