// Finds the calls after which a generator has nothing left to do. Such a caller is no part of the local state, so a
// retry that is written as a recursion has as few states as a loop.
import type * as ES from "estree";
import type { Tail } from "../../model/basics/description.ts";
import { isFunction, type Syntax } from "./syntax.ts";

/** Leaving one of these may run more code. */
const GUARDS = ["TryStatement", "ForOfStatement"];

/** Whether the function ends, with no result, as soon as the statement has. */
function isLast(statement: ES.Node, syntax: Syntax): boolean {
  const parent = syntax.parentOf(statement) as ES.Node;
  if (isFunction(parent)) return true;
  if (parent.type === "IfStatement") return isLast(parent, syntax);
  if (parent.type !== "BlockStatement") return false;
  const next = parent.body[parent.body.indexOf(statement as ES.Statement) + 1];
  return next ? next.type === "ReturnStatement" && !next.argument : isLast(parent, syntax);
}

function fateOf(expression: ES.Node, syntax: Syntax): Tail | undefined {
  const parent = syntax.parentOf(expression) as ES.Node;
  if (parent.type === "ReturnStatement") return "returned";
  if (parent.type === "ExpressionStatement") return isLast(parent, syntax) ? "dropped" : undefined;
  const isPassedOn =
    (parent.type === "ConditionalExpression" && parent.test !== expression) ||
    (parent.type === "LogicalExpression" && parent.right === expression);
  return isPassedOn ? fateOf(parent, syntax) : undefined;
}

/** What becomes of the result of a `yield*`, if its function then ends. */
export function tailOf(node: ES.YieldExpression, syntax: Syntax): Tail | undefined {
  const around = syntax.enclosing(node, (above) => isFunction(above) || GUARDS.includes(above.type));
  return node.delegate && around !== undefined && isFunction(around) ? fateOf(node, syntax) : undefined;
}
