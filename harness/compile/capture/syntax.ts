// The text of one function, parsed, with its scopes. The text is what the runtime holds, so it has no types left.
import { createRequire } from "node:module";
import type { Reference, Scope, ScopeManager, Variable } from "eslint-scope";
import type * as ES from "estree";

export type Node = ES.Node & { readonly start: number; readonly end: number };
export type FunctionNode = ES.Function & Node;
export type { Scope, Variable };

/** How a function uses a variable from outside itself. */
export interface FreeUse {
  /** The place of the first assignment, if there is one. */
  assignedAt?: number;
  /** The place of the first use of its value. `count++` as a statement is none. */
  readAt?: number;
  /** If it only ever stands before a dot: the names after it. */
  members: Set<string> | undefined;
}

export const isFunction = (node: ES.Node): node is ES.Function =>
  /^(Arrow)?Function(Expression|Declaration)$/.test(node.type);
export const isClass = (node: ES.Node): node is ES.Class & ES.Node => /^Class(Expression|Declaration)$/.test(node.type);

/** In the order of the text. The key of a shorthand property is left out, since it is also the value. */
export function childrenOf(node: ES.Node): Node[] {
  if (node.type === "Property" && node.shorthand) return [node.value as Node];
  return Object.values(node)
    .flat()
    .filter((child): child is Node => typeof child?.type === "string" && typeof child.start === "number")
    .sort((a, b) => a.start - b.start);
}

export class Syntax {
  readonly nodes: Node[] = [];
  readonly free = new Map<string, FreeUse>();
  private readonly parents = new Map<ES.Node, Node>();
  private readonly variables = new Map<ES.Node, Variable>();
  private readonly scopes: ScopeManager;

  constructor(
    readonly text: string,
    program: Node,
    readonly root: Node,
  ) {
    const { analyze } = createRequire(import.meta.url)("eslint-scope") as typeof import("eslint-scope");
    this.scopes = analyze(program as ES.Program, { ecmaVersion: 2026, impliedStrict: true, ignoreEval: true });
    const visit = (node: Node): void => {
      this.nodes.push(node);
      for (const child of childrenOf(node)) {
        this.parents.set(child, node);
        visit(child);
      }
    };
    visit(root);
    for (const scope of this.scopes.scopes) {
      for (const variable of scope.variables.filter((one) => this.isLocal(one)))
        for (const identifier of variable.identifiers) this.variables.set(identifier, variable);
      for (const reference of scope.references) {
        const { resolved, identifier } = reference;
        if (resolved && this.isLocal(resolved)) this.variables.set(identifier as ES.Node, resolved);
        else if (identifier.name !== "arguments") this.noteFree(reference);
      }
    }
  }

  /** The name by which the function may call itself. It counts as free. */
  get ownName(): string | undefined {
    return this.root.type === "FunctionExpression" ? this.root.id?.name : undefined;
  }

  /** Where V8 takes the function to stand. */
  get anchor(): number {
    const { root } = this;
    if (root.type !== "FunctionExpression") return root.start;
    return this.text.indexOf("(", (root.id as Node | null)?.end ?? root.start);
  }

  /** The local variable that an identifier declares or refers to. */
  variableOf(identifier: ES.Node): Variable | undefined {
    return this.variables.get(identifier);
  }

  parentOf(node: ES.Node): Node | undefined {
    return this.parents.get(node);
  }

  /** The nearest node above it that passes the test. */
  enclosing(node: ES.Node, test: (above: Node) => boolean): Node | undefined {
    let above = this.parentOf(node);
    while (above && !test(above)) above = this.parentOf(above);
    return above;
  }

  /** The scope that a node opens, if it opens one. */
  scopeOf(node: ES.Node): Scope | undefined {
    return this.scopes.acquire(node, true) ?? undefined;
  }

  /** The scopes around a node, the innermost first. */
  scopesAround(node: ES.Node): Scope[] {
    const chain: Scope[] = [];
    const opener = this.enclosing(node, (above) => this.scopeOf(above) !== undefined);
    for (let scope = opener && this.scopeOf(opener); scope; scope = scope.upper ?? undefined) chain.push(scope);
    return chain;
  }

  /** The local variables that an inner function or class uses and does not declare. */
  capturedBy(node: ES.Node): Variable[] {
    const through = this.scopeOf(node)?.through.map(({ resolved }) => resolved) ?? [];
    return [...new Set(through)].filter((variable): variable is Variable => !!variable && this.isLocal(variable));
  }

  /** Whether a function uses its own `this` or, if it is an arrow, the one around it. */
  usesThis(fn: Node): boolean {
    const uses = (node: Node): boolean =>
      node.type === "ThisExpression" ||
      ((node === fn || !isFunction(node) || node.type === "ArrowFunctionExpression") && childrenOf(node).some(uses));
    return uses(fn);
  }

  private isLocal({ scope, name }: Variable): boolean {
    return name !== "arguments" && !(scope.type === "function-expression-name" && scope.block === this.root);
  }

  private noteFree(reference: Reference): void {
    const identifier = reference.identifier as ES.Identifier & Node;
    const use = this.free.get(identifier.name) ?? { members: new Set<string>() };
    this.free.set(identifier.name, use);
    const parent = this.parentOf(identifier);
    const isStatement = parent !== undefined && this.parentOf(parent)?.type === "ExpressionStatement";
    const isTested = parent?.type === "AssignmentExpression" && /^(&&|\|\||\?\?)=$/.test(parent.operator);
    if (reference.isWrite()) use.assignedAt ??= identifier.start;
    if (reference.isRead() && (!reference.isWrite() || !isStatement || isTested)) use.readAt ??= identifier.start;
    if (parent?.type === "MemberExpression" && !parent.computed)
      use.members?.add((parent.property as ES.Identifier).name);
    else use.members = undefined;
  }
}

const OPTIONS = {
  ecmaVersion: "latest",
  ranges: true,
  checkPrivateFields: false,
  allowSuperOutsideMethod: true,
  allowImportExportEverywhere: true,
} as const;

const parsed = new Map<string, Syntax | undefined>();
const MOST_KEPT = 2000;

function parse(source: string): Syntax | undefined {
  const acorn = createRequire(import.meta.url)("acorn") as typeof import("acorn");
  for (const text of [`(${source})`, `({${source}})`]) {
    let program: ES.Program;
    try {
      program = acorn.parse(text, OPTIONS) as unknown as ES.Program;
    } catch {
      continue;
    }
    const { expression } = program.body[0] as ES.ExpressionStatement;
    const root = expression.type === "ObjectExpression" ? (expression.properties[0] as ES.Property).value : expression;
    return new Syntax(text, program as Node, root as Node);
  }
  return undefined;
}

/** The syntax of a function, a method or a class, given its text. */
export function syntaxOf(source: string): Syntax | undefined {
  if (parsed.size >= MOST_KEPT) parsed.clear();
  if (!parsed.has(source)) parsed.set(source, parse(source));
  return parsed.get(source);
}
