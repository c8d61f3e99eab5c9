// Which variables a generator may still read after each of its yields: a backward analysis over the syntax tree.
// It may call a dead variable live, which costs states. It never calls a live one dead.
import type * as ES from "estree";
import { childrenOf, type FunctionNode, isClass, isFunction, type Syntax, type Variable } from "./syntax.ts";

/** A set of variables, one bit each. */
type Live = bigint;

/** What is live wherever control may leave for. A jump is keyed by "break" or "continue", and its label. */
interface Exits {
  readonly thrown: Live;
  readonly returned: Live;
  readonly jumps: ReadonlyMap<string, Live>;
}

type Loop = ES.WhileStatement | ES.DoWhileStatement | ES.ForStatement | ES.ForInStatement | ES.ForOfStatement;

/** Whether an inner function sees assignments to it. Then an assignment does not end the life of the old binding. */
export function isSharedMutable(variable: Variable): boolean {
  const { references, scope, defs } = variable;
  if (references.every(({ from }) => from.variableScope === scope.variableScope)) return false;
  const isVar = defs.some(({ parent }) => parent?.type === "VariableDeclaration" && parent.kind === "var");
  return isVar || references.some((reference) => reference.isWrite() && !reference.init);
}

const isNumber = (node: ES.Node | null | undefined): boolean =>
  node?.type === "Literal" && typeof node.value === "number";

/** Whether a variable only ever holds a number, and only its own function sees it. Then counting cannot be noticed. */
function isCounter({ defs, references, scope }: Variable, syntax: Syntax): boolean {
  if (defs.length !== 1 || defs[0].type !== "Variable" || defs[0].parent.kind === "const" || scope.type === "switch")
    return false;
  const isNumeric = (write: ES.Node | undefined): boolean =>
    write?.type === "UpdateExpression" ||
    (write?.type === "VariableDeclarator" && isNumber(write.init)) ||
    (write?.type === "AssignmentExpression" && isNumber(write.right));
  return references.every(
    (reference) =>
      reference.from.variableScope === scope.variableScope &&
      (!reference.isWrite() || isNumeric(syntax.parentOf(reference.identifier as ES.Node))),
  );
}

class Analysis {
  readonly atYields = new Map<ES.Node, Live>();
  readonly bits = new Map<Variable, Live>();
  /** Each loop starts from its last answer, so that nested loops do not cost exponential time. */
  private readonly heads = new Map<ES.Node, Live>();

  constructor(private readonly syntax: Syntax) {}

  /** What is live before a statement or an expression, given what is live after it. */
  before(node: ES.Node | null | undefined, after: Live, exits: Exits, labels: readonly string[] = []): Live {
    if (!node) return after;
    const before = (part: ES.Node | null | undefined, live: Live): Live => this.before(part, live, exits);
    if (node.type === "FunctionDeclaration") return after;
    if (isFunction(node) || isClass(node))
      return this.syntax.capturedBy(node).reduce((live, variable) => live | this.bitOf(variable), after);
    if (this.onlyCounts(node)) return after;
    switch (node.type) {
      case "Identifier":
        return after | this.bitOf(this.syntax.variableOf(node));
      case "YieldExpression":
        this.atYields.set(node, (this.atYields.get(node) ?? 0n) | after | exits.thrown);
        return before(node.argument, after | exits.thrown);
      case "LogicalExpression":
        return before(node.left, before(node.right, after) | after);
      case "ChainExpression":
        return before(node.expression, after) | after;
      case "ConditionalExpression":
      case "IfStatement":
        return before(node.test, before(node.consequent, after) | before(node.alternate, after));
      case "AssignmentExpression": {
        if (node.left.type === "MemberExpression") return before(node.left, before(node.right, after));
        const assigning = before(node.right, this.assigned(node.left, after, exits));
        return node.operator === "=" ? assigning : before(node.left, assigning | after);
      }
      case "VariableDeclaration":
        return node.declarations.reduceRight(
          (live, { id, init }) =>
            node.kind === "var" && !init ? live : before(init, this.assigned(id, live, exits, node.kind !== "var")),
          after,
        );
      case "ReturnStatement":
        return before(node.argument, exits.returned | exits.thrown);
      case "ThrowStatement":
        return before(node.argument, exits.thrown);
      case "BreakStatement":
      case "ContinueStatement":
        return (
          exits.jumps.get(`${node.type === "BreakStatement" ? "break" : "continue"} ${node.label?.name ?? ""}`) ?? 0n
        );
      case "LabeledStatement":
        return this.before(node.body, after, withJumps(exits, [[`break ${node.label.name}`, after]]), [
          ...labels,
          node.label.name,
        ]);
      case "SwitchStatement":
        return this.beforeSwitch(node, after, exits);
      case "TryStatement":
        return this.beforeTry(node, after, exits);
      case "WhileStatement":
      case "DoWhileStatement":
      case "ForStatement":
      case "ForInStatement":
      case "ForOfStatement":
        return this.beforeLoop(node, after, exits, labels);
      default:
        return childrenOf(node).reduceRight((live, child) => before(child, live), after);
    }
  }

  /** Whether it is a `tries++` or a `tries += 1` whose value is dropped. That keeps a counter no more alive than it is. */
  private onlyCounts(node: ES.Node): boolean {
    const { syntax } = this;
    const isAdding = node.type === "AssignmentExpression" && /^[-+*]=$/.test(node.operator) && isNumber(node.right);
    const target = isAdding ? node.left : node.type === "UpdateExpression" ? node.argument : undefined;
    const parent = syntax.parentOf(node);
    const isDropped =
      parent?.type === "ExpressionStatement" || (parent?.type === "ForStatement" && parent.update === node);
    const variable = isDropped && target?.type === "Identifier" ? syntax.variableOf(target) : undefined;
    return variable !== undefined && isCounter(variable, syntax);
  }

  private bitOf(variable: Variable | undefined): Live {
    if (variable === undefined) return 0n;
    if (!this.bits.has(variable)) this.bits.set(variable, 1n << BigInt(this.bits.size));
    return this.bits.get(variable) as Live;
  }

  /** Before a pattern gets its value. `isFresh` if that makes new bindings. */
  private assigned(target: ES.Node | null, after: Live, exits: Exits, isFresh = false): Live {
    const assigned = (part: ES.Node | null, live: Live): Live => this.assigned(part, live, exits, isFresh);
    switch (target?.type) {
      case undefined:
        return after;
      case "Identifier": {
        const variable = this.syntax.variableOf(target);
        const bit = this.bitOf(variable);
        // Whatever comes before an assignment in a `try` may throw, and the handler then sees the old value.
        return variable && !isFresh && isSharedMutable(variable) ? after | bit : (after & ~bit) | exits.thrown;
      }
      case "ArrayPattern":
        return target.elements.reduceRight((live, element) => assigned(element, live), after);
      case "ObjectPattern":
        return target.properties.reduceRight((live, property) => assigned(property, live), after);
      case "Property":
        return this.before(target.computed ? target.key : null, assigned(target.value, after), exits);
      case "RestElement":
        return assigned(target.argument, after);
      case "AssignmentPattern": {
        const live = assigned(target.left, after);
        return this.before(target.right, live, exits) | live;
      }
      default:
        return this.before(target, after, exits);
    }
  }

  private beforeLoop(loop: Loop, after: Live, exits: Exits, labels: readonly string[]): Live {
    const body = (next: Live): Live => {
      const jumps = ["", ...labels].map((label) => [`continue ${label}`, next] as const);
      return this.before(loop.body, next, withJumps(exits, [...jumps, ["break ", after]]));
    };
    const tested = (test: ES.Node | null | undefined, inside: Live): Live =>
      !test || (test.type === "Literal" && test.value) ? inside : this.before(test, inside | after, exits);
    const lap = (head: Live): Live => {
      if (loop.type === "WhileStatement") return tested(loop.test, body(head));
      if (loop.type === "DoWhileStatement") return body(tested(loop.test, head));
      if (loop.type === "ForStatement") return tested(loop.test, body(this.before(loop.update, head, exits)));
      const { left } = loop;
      const declared = left.type === "VariableDeclaration" ? left : undefined;
      return (
        this.assigned(declared?.declarations[0].id ?? left, body(head), exits, declared && declared.kind !== "var") |
        after
      );
    };
    let head = this.heads.get(loop) ?? 0n;
    for (let next = head | lap(head); next !== head; next = head | lap(head)) head = next;
    this.heads.set(loop, head);
    return this.before(loop.type === "ForStatement" ? loop.init : "right" in loop ? loop.right : null, head, exits);
  }

  private beforeSwitch({ discriminant, cases }: ES.SwitchStatement, after: Live, exits: Exits): Live {
    const inside = withJumps(exits, [["break ", after]]);
    const entries: Live[] = [];
    cases.reduceRight((next, { consequent }, i) => {
      entries[i] = consequent.reduceRight((live, statement) => this.before(statement, live, inside), next);
      return entries[i];
    }, after);
    const unmatched = entries[cases.findIndex(({ test }) => !test)] ?? after;
    const tests = cases.reduceRight(
      (live, { test }, i) => (test ? this.before(test, live | entries[i], exits) : live),
      unmatched,
    );
    return this.before(discriminant, tests, exits);
  }

  private beforeTry({ block, handler, finalizer }: ES.TryStatement, after: Live, exits: Exits): Live {
    let [end, inside] = [after, exits];
    if (finalizer) {
      const jumps = [...exits.jumps].filter(([key]) => mayJump(key, block) || (handler && mayJump(key, handler)));
      const onwards = jumps.reduce((live, [, target]) => live | target, after | exits.thrown | exits.returned);
      end = this.before(finalizer, onwards, exits);
      inside = withJumps(
        { ...exits, thrown: end | exits.thrown, returned: end },
        jumps.map(([key]) => [key, end]),
      );
    }
    const caught = handler ? this.assigned(handler.param, this.before(handler.body, end, inside), inside, true) : 0n;
    const thrown = caught | inside.thrown;
    return this.before(block, end, { ...inside, thrown }) | thrown;
  }
}

function mayJump(key: string, node: ES.Node): boolean {
  if (node.type === "BreakStatement") return key === `break ${node.label?.name ?? ""}`;
  if (node.type === "ContinueStatement") return key === `continue ${node.label?.name ?? ""}`;
  return childrenOf(node).some((child) => mayJump(key, child));
}

function withJumps(exits: Exits, jumps: readonly (readonly [string, Live])[]): Exits {
  return { ...exits, jumps: new Map([...exits.jumps, ...jumps]) };
}

/** For each yield of a generator, the variables in scope there whose values may still matter. */
export function liveAtYields(syntax: Syntax, generator: FunctionNode): Map<ES.Node, Variable[]> {
  const analysis = new Analysis(syntax);
  analysis.before(generator.body, 0n, { thrown: 0n, returned: 0n, jumps: new Map() });
  return new Map(
    [...analysis.atYields].map(([node, live]) => {
      const scopes = syntax.scopesAround(node);
      return [
        node,
        [...analysis.bits].flatMap(([variable, bit]) =>
          live & bit && scopes.includes(variable.scope) ? variable : [],
        ),
      ];
    }),
  );
}
