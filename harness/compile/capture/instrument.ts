// Writes the twin of a function: the same code, which also tells the runtime what each of its generators and closures
// holds. This file has the rules for functions, blocks and yields.
import type * as ES from "estree";
import { expressions } from "./expressions.ts";
import { PREFIX } from "./obstacles.ts";
import { type Context, type Place, Printer, RUNTIME, type Rule, UNSEEN } from "./printer.ts";
import { entering, statements } from "./statements.ts";
import { type FunctionNode, isClass, isFunction, type Node, type Syntax } from "./syntax.ts";

const FRAME = `${PREFIX}Frame`;

/** The name that the language gives a function, where the text tells it. */
function nameOf(fn: FunctionNode, syntax: Syntax): string {
  const parent = syntax.parentOf(fn);
  let named: ES.Node | null | undefined = "id" in fn ? fn.id : undefined;
  if (parent?.type === "VariableDeclarator") named ??= parent.id;
  if (parent?.type === "AssignmentExpression" || parent?.type === "AssignmentPattern") named ??= parent.left;
  if (parent?.type === "Property" && !parent.computed) named ??= parent.key;
  return named?.type === "Identifier" ? named.name : named?.type === "Literal" ? String(named.value) : "";
}

/** Says what a new closure has captured. */
function described(fn: FunctionNode, value: string, context: Context, printer: Printer): string {
  const { syntax } = printer;
  const captured = syntax.capturedBy(fn).filter(({ scope }) => scope.block !== fn);
  const others = [...context.tokens, ...(fn.type === "ArrowFunctionExpression" && syntax.usesThis(fn) ? ["this"] : [])];
  // A token is declared after the parameters, so a default value cannot name it.
  const isInHead = syntax.enclosing(fn, (above) => above.type === "AssignmentPattern") !== undefined;
  if (isInHead && captured.some(({ scope }) => printer.needsToken(scope))) others.push(UNSEEN);
  return `${RUNTIME}.closure(${printer.place(fn, nameOf(fn, syntax), captured, others)}, ${value})`;
}

/** The statements of a block. Its function declarations exist from its start. */
function printStatements(block: ES.BlockStatement, context: Context, printer: Printer): string {
  const hoisted = block.body.flatMap((one) =>
    one.type === "FunctionDeclaration" && !one.async
      ? `${described(one as FunctionNode, printer.print(one.id, context), context, printer)};`
      : [],
  );
  return hoisted.join("") + printer.splice(block, (child) => printer.print(child, context)).slice(1, -1);
}

/** A generator becomes a plain function that makes the generator together with its frame. */
function printFunction(fn: FunctionNode, around: Context, printer: Printer): string {
  const { syntax } = printer;
  const outside = { held: [], tokens: around.tokens };
  const parameters = fn.params.map((parameter) => printer.print(parameter, outside)).join(", ");
  const generator = fn.generator ? { node: fn, temporaries: [printer.fresh()] } : undefined;
  const [inside, token] = entering(fn, { ...outside, generator }, printer);
  let body =
    fn.body.type === "BlockStatement"
      ? printStatements(fn.body, inside, printer)
      : `return (${printer.print(fn.body, inside)});`;
  if (generator) {
    const given = (syntax.scopeOf(fn)?.variables ?? []).filter(
      ({ defs, references }) => defs[0]?.type === "Parameter" && references.length > 0,
    );
    const others = [...inside.tokens, ...(syntax.usesThis(fn) ? ["this"] : [])];
    const start = printer.place(fn, nameOf(fn, syntax), [...given, ...syntax.capturedBy(fn)], others);
    body = `const ${FRAME} = ${RUNTIME}.frame(${start}); return ${FRAME}.own((function* () { let ${generator.temporaries}; try { ${body}\n} finally { ${FRAME}.end(); } }).call(this));`;
  }
  if (fn.type === "ArrowFunctionExpression") return `(${parameters}) => { ${token} ${body}\n}`;
  return `function ${fn === syntax.root ? "" : printer.print(fn.id, outside)}(${parameters}) { ${token} ${body}\n}`;
}

function printYield(node: ES.YieldExpression & Node, context: Context, printer: Printer): string {
  const { syntax } = printer;
  const fn = context.generator?.node as FunctionNode;
  const others = [...context.held, ...context.tokens, ...(syntax.usesThis(fn) ? ["this"] : [])];
  const place = printer.place(node, nameOf(fn, syntax), printer.live.get(node) ?? [], others);
  const value = `(${printer.print(node.argument, context) || "void 0"})`;
  return node.delegate
    ? `yield* ${FRAME}.delegateTo(${place}, ${value})`
    : `yield ${FRAME}.pauseWith(${place}, ${value})`;
}

const functions: Rule = (node, context, printer) => {
  if (isClass(node) || (isFunction(node) && node.async)) {
    const text = printer.print(node, { ...context, isVerbatim: true });
    const parent = printer.syntax.parentOf(node);
    const isMethod = parent?.type === "Property" && parent.method && isFunction(node);
    return isMethod ? `async function${node.generator ? "*" : ""} ${text}` : text;
  }
  if (isFunction(node)) {
    const text = printFunction(node as FunctionNode, context, printer);
    return node.type === "FunctionDeclaration" ? text : described(node as FunctionNode, text, context, printer);
  }
  if (node.type === "YieldExpression") return printYield(node, context, printer);
  if (node.type !== "BlockStatement") return undefined;
  const [inside, token] = entering(node, context, printer);
  return `{ ${token} ${printStatements(node, inside, printer)}\n}`;
};

export interface Instrumented {
  /** An expression. Its free names are the function's own, RUNTIME and PLACES. */
  readonly code: string;
  readonly places: readonly Place[];
}

/** The function must have no obstacle. */
export function instrument(syntax: Syntax): Instrumented {
  const printer = new Printer(syntax, [functions, statements, expressions]);
  return {
    code: printFunction(syntax.root as FunctionNode, { held: [], tokens: [] }, printer),
    places: printer.places,
  };
}
