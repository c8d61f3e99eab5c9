// Instruments expressions. Calls go to the twins of their functions, and whatever has been evaluated when a later
// operand yields, such as the `a` of `a + (yield* x.read())`, is also put into a temporary.
// A replacement starts with a name, so that it cannot join a line before it that has no semicolon.
import type * as ES from "estree";
import { type Context, type Printer, RUNTIME, type Rule, UNSEEN } from "./printer.ts";
import { childrenOf, type Node, type Syntax } from "./syntax.ts";

export const holding = (context: Context, value: string): Context => ({ ...context, held: [...context.held, value] });

/** Prints the operands of one expression, in the order of their evaluation. */
class Operands {
  constructor(
    private readonly printer: Printer,
    private context: Context,
    /** The last operand that yields starts here. */
    private readonly lastYield: number,
  ) {}

  static of(node: Node, context: Context, printer: Printer, operands: readonly ES.Node[] = childrenOf(node)): Operands {
    const last = operands.findLast((operand) => printer.yields(operand)) as Node | undefined;
    return new Operands(printer, context, last?.start ?? -1);
  }

  plain(node: ES.Node): string {
    return this.printer.print(node, this.context);
  }

  /** `convert` does at once what the language does to the operand before it goes on. */
  next(node: ES.Node, convert = (text: string): string => text): string {
    if ((node as Node).start >= this.lastYield || (node.type === "Literal" && !("regex" in node)))
      return this.plain(node);
    if (node.type !== "SpreadElement") return this.hold(convert(`(${this.plain(node)})`));
    const spread = `...(${this.plain(node.argument)})`;
    const isInObject = this.printer.syntax.parentOf(node)?.type === "ObjectExpression";
    return `...${this.hold(isInObject ? `{${spread}}` : `[${spread}]`)}`;
  }

  /** Holds a value that some later operand needs kept. */
  hold(text: string): string {
    if (this.lastYield < 0) return text;
    const temporary = this.printer.temporary(this.context);
    this.context = holding(this.context, temporary);
    return `${RUNTIME}.pass(${temporary} = ${text})`;
  }

  /** From here on, something is held that cannot be seen. */
  lose(): void {
    this.context = holding(this.context, UNSEEN);
  }

  get last(): string {
    return this.context.held[this.context.held.length - 1];
  }
}

const asKey = (text: string): string => `${RUNTIME}.key(${text})`;

const keyOf = ({ computed, property }: ES.MemberExpression, operands: Operands): string =>
  computed ? `(${operands.plain(property)})` : JSON.stringify((property as ES.Identifier).name);

/** Whether a `?.` may skip it. Wrapping a part of such a chain would end the skipping there. */
function isInChain(node: Node, syntax: Syntax): boolean {
  if (node.type === "CallExpression" && node.callee.type === "ChainExpression") return true;
  const parent = syntax.parentOf(node);
  if (parent?.type === "ChainExpression") return true;
  const isFirst =
    (parent?.type === "MemberExpression" || parent?.type === "CallExpression") && childrenOf(parent)[0] === node;
  return isFirst && isInChain(parent, syntax);
}

function printCall(node: ES.CallExpression & Node, context: Context, printer: Printer): string {
  const { callee } = node;
  const operands = Operands.of(node, context, printer, node.arguments);
  let target: string;
  if (callee.type === "MemberExpression") {
    const parts = Operands.of(callee as Node, context, printer);
    const method = node.arguments.some((argument) => printer.yields(argument)) ? "heldMethod" : "method";
    target = operands.hold(`${RUNTIME}.${method}((${parts.next(callee.object)}), ${keyOf(callee, parts)})`);
  } else target = `${RUNTIME}.twin(${operands.hold(`(${operands.plain(callee)})`)})`;
  return `${target}(${node.arguments.map((argument) => asArgument(operands.next(argument))).join(", ")})`;
}

/** The parentheses around a sequence are no part of its node. */
const asArgument = (text: string): string => (text.startsWith("...") ? text : `(${text})`);

function printAssignment(node: ES.AssignmentExpression & Node, context: Context, printer: Printer): string {
  const { left, right, operator } = node;
  if (left.type !== "Identifier" && left.type !== "MemberExpression")
    return printer.splice(node, (child) => printer.print(child, child === left ? holding(context, UNSEEN) : context));
  if (!printer.yields(right)) return printer.splice(node, (child) => printer.print(child, context));
  const operands = Operands.of(node, context, printer);
  let [target, old] = ["", ""];
  if (left.type === "Identifier") target = old = operands.plain(left);
  else {
    target = operands.hold(`(${operands.plain(left.object)})`);
    old = operands.last;
    target += `[${operands.hold(asKey(keyOf(left, operands)))}]`;
    old += `[${operands.last}]`;
  }
  if (["=", "&&=", "||=", "??="].includes(operator)) return `${target} ${operator} (${operands.plain(right)})`;
  return `${target} = ${operands.hold(old)} ${operator.slice(0, -1)} (${operands.plain(right)})`;
}

function printObject(node: ES.ObjectExpression & Node, context: Context, printer: Printer): string {
  const parts = node.properties.flatMap((part): ES.Node[] =>
    part.type === "Property" ? [part.key, part.value] : [part],
  );
  const operands = Operands.of(node, context, printer, parts);
  return printer.splice(node, (part) => {
    if (part.type !== "Property") return operands.next(part);
    if (part.kind !== "init") {
      operands.lose();
      return printer.splice(part, (child) =>
        child === part.key ? operands.plain(child) : printer.print(child, { ...context, isVerbatim: true }),
      );
    }
    const key = part.computed
      ? `[${operands.next(part.key, asKey)}]`
      : printer.syntax.text.slice((part.key as Node).start, (part.key as Node).end);
    return `${key}: (${operands.next(part.value)})`;
  });
}

export const expressions: Rule = (node, context, printer) => {
  const isStep = node.type === "CallExpression" || node.type === "MemberExpression";
  if (node.type === "TaggedTemplateExpression" || (isStep && isInChain(node, printer.syntax))) {
    const [first] = childrenOf(node);
    const unseen = holding(context, UNSEEN);
    return printer.splice(node, (child) =>
      child.type === "TemplateLiteral" && child !== first
        ? printer.splice(child, (part) => printer.print(part, unseen))
        : printer.print(child, child === first ? context : unseen),
    );
  }
  if (node.type === "CallExpression") return printCall(node, context, printer);
  if (node.type === "AssignmentExpression") return printAssignment(node, context, printer);
  if (node.type === "ObjectExpression") return printObject(node, context, printer);
  if (!printer.yields(node)) return undefined;
  const operands = Operands.of(node, context, printer);
  switch (node.type) {
    case "BinaryExpression":
    case "ArrayExpression":
    case "MemberExpression":
      return printer.splice(node, (child) => operands.next(child));
    case "NewExpression":
      return printer.splice(node, (child) =>
        child === node.callee ? `(${operands.next(child)})` : operands.next(child),
      );
    case "TemplateLiteral":
      return printer.splice(node, (child) =>
        child.type === "TemplateElement" ? operands.plain(child) : operands.next(child, (text) => `\`\${${text}}\``),
      );
    default:
      return undefined;
  }
};
