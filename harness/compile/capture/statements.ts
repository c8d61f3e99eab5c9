// Instruments statements. The language keeps things that no variable shows: the iterator of a loop, the value of a
// `switch`, the way in which a `try` was left. Each is also put into a temporary.
import type * as ES from "estree";
import { holding } from "./expressions.ts";
import { type Context, type Printer, RUNTIME, type Rule, UNSEEN } from "./printer.ts";
import type { Node } from "./syntax.ts";

/** The context inside a node that opens a scope, and the declaration of that scope's token if it needs one. */
export function entering(node: ES.Node, context: Context, printer: Printer): [Context, string] {
  if (!printer.needsToken(printer.syntax.scopeOf(node))) return [context, ""];
  const token = printer.fresh();
  return [{ ...context, tokens: [...context.tokens, token] }, `const ${token} = {};`];
}

function printFor(node: ES.ForStatement & Node, context: Context, printer: Printer): string | undefined {
  const [inside] = entering(node, context, printer);
  if (inside === context || node.init?.type !== "VariableDeclaration") return undefined;
  const renewal = `${inside.tokens.at(-1)} = {}`;
  const { kind, declarations } = node.init;
  const init = `${kind} ${[renewal, ...declarations.map((one) => printer.print(one, inside))].join(", ")}`;
  // Each lap has bindings of its own.
  const update = [kind === "let" && renewal, node.update && `(${printer.print(node.update, inside)})`].filter(Boolean);
  return `for (${init}; ${printer.print(node.test, inside)}; ${update.join(", ")}) ${printer.print(node.body, inside)}`;
}

function printForEach(
  node: (ES.ForOfStatement | ES.ForInStatement) & Node,
  context: Context,
  printer: Printer,
): string {
  const [inside, token] = entering(node, context, printer);
  const left = printer.print(node.left, holding(context, UNSEEN));
  const right = `(${printer.print(node.right, context)})`;
  const isOf = node.type === "ForOfStatement";
  if (!printer.yields(node.body))
    return `for (${left} ${isOf ? "of" : "in"} ${right}) { ${token} ${printer.print(node.body, inside)}\n}`;
  const cursor = printer.temporary(context);
  const body = printer.print(node.body, holding(inside, cursor));
  return `for (${left} of ${RUNTIME}.over(${cursor} = ${RUNTIME}.${isOf ? "iterate" : "keysOf"}(${right}))) { ${token} ${body}\n}`;
}

function printSwitch(node: ES.SwitchStatement & Node, context: Context, printer: Printer): string {
  const [inside, token] = entering(node, context, printer);
  const value = node.cases.some(({ test }) => printer.yields(test)) ? printer.temporary(context) : undefined;
  const text = printer.splice(node, (child) => {
    if (child.type !== "SwitchCase") return `${value ? `${value} = ` : ""}(${printer.print(child, context)})`;
    return printer.splice(child, (part) =>
      printer.print(part, value && part === child.test ? holding(inside, value) : inside),
    );
  });
  return `{ ${token} ${text} }`;
}

/**
 * The completion is 0 at the end of the block, and otherwise names the jump, with the value returned or thrown. An
 * inner `finally` hands its own on, since what it interrupts may leave the outer block too.
 */
function printTry(
  { block, handler, finalizer }: ES.TryStatement,
  context: Context,
  printer: Printer,
): string | undefined {
  if (!finalizer || (!printer.yields(finalizer) && context.completion === undefined)) return undefined;
  const completion = printer.temporary(context);
  const inside = { ...context, completion };
  const guarded = `${handler ? "try " : ""}${printer.print(block, inside)} ${printer.print(handler, inside)}`;
  const error = printer.fresh();
  const handOn = context.completion === undefined ? "" : `${context.completion} = ${completion};`;
  return `try { ${guarded} ${completion} = 0; } catch (${error}) { ${completion} = [-1, ${error}]; throw ${error}; } finally { ${printer.print(finalizer, holding(context, completion))} ${handOn} }`;
}

/** A default that yields needs the rest of what is being taken apart. */
function printDeclarator({ id, init }: ES.VariableDeclarator, context: Context, printer: Printer): string {
  const parts = id.type === "ArrayPattern" ? id.elements : id.type === "ObjectPattern" ? id.properties : [];
  const isFlat = parts.every((part) => {
    const target = part?.type === "Property" && !part.computed ? part.value : part;
    return !printer.yields(part) || (target?.type === "AssignmentPattern" && target.left.type === "Identifier");
  });
  const source = printer.temporary(context);
  const value = `(${printer.print(init, context)})`;
  const kept =
    id.type === "ArrayPattern" ? `${RUNTIME}.over(${source} = ${RUNTIME}.iterate(${value}))` : `${source} = ${value}`;
  return `${printer.print(id, holding(context, isFlat ? source : UNSEEN))} = ${kept}`;
}

export const statements: Rule = (node, context, printer) => {
  switch (node.type) {
    case "ForStatement":
      return printFor(node, context, printer);
    case "ForOfStatement":
    case "ForInStatement":
      return printForEach(node, context, printer);
    case "SwitchStatement":
      return printSwitch(node, context, printer);
    case "TryStatement":
      return printTry(node, context, printer);
    case "CatchClause": {
      const [inside, token] = entering(node, context, printer);
      const parameter = node.param ? `(${printer.print(node.param, holding(context, UNSEEN))})` : "";
      return `catch ${parameter} { ${token} ${printer.print(node.body, inside)} }`;
    }
    case "VariableDeclarator":
      return node.init && printer.yields(node.id) ? printDeclarator(node, context, printer) : undefined;
    case "ReturnStatement":
      if (context.completion === undefined) return undefined;
      return `return (${context.completion} = [-2, (${printer.print(node.argument, context) || "void 0"})])[1];`;
    case "BreakStatement":
    case "ContinueStatement":
      if (context.completion === undefined) return undefined;
      return `{ ${context.completion} = ${node.start}; ${printer.syntax.text.slice(node.start, node.end)}\n}`;
    default:
      return undefined;
  }
};
