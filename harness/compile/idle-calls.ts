// Calling a generator runs none of its code, so a subroutine called without `yield*` is skipped in silence, and
// nothing at run time can tell. This Babel plug-in wraps each call whose result is only dropped, tested or computed
// with, where a generator is surely a slip.

import { types } from "node:util";
import { UsageError } from "../model/basics/errors.ts";
import { activity } from "../model/objects/activity.ts";

/** The name under which loaded code finds `refuseIdle`. */
export const REFUSE_IDLE = "__schedfuzzRefuseIdle";

/** The methods of arrays, Sets and Maps give their callback the collection as its third argument. */
function refusingCollections<T>(callback: T): T {
  if (!types.isGeneratorFunction(callback)) return callback;
  return function (this: unknown, ...values: unknown[]): unknown {
    const steps = Reflect.apply(callback as GeneratorFunction, this, values);
    const isCollection = [Array.isArray, types.isTypedArray, types.isSet, types.isMap].some((is) => is(values[2]));
    if (!isCollection) return steps;
    throw new UsageError("it gives a generator to a method that never runs it. Write a `for` loop, with `yield*`");
  } as T;
}

export function refuseIdle<T>(result: T, isCallback = false): T {
  if (isCallback) return refusingCollections(result);
  if (typeof result !== "object" || result === null) return result;
  const tag = (result as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  if (tag === "Generator")
    throw new UsageError("it calls a subroutine but never runs it. Put `yield*` before the call");
  const isLate = result instanceof Promise && activity.process >= 0;
  // What it throws later would end the command with the exit code of a violation.
  if (isLate) result.catch(() => undefined);
  if (isLate || tag === "AsyncGenerator")
    throw new UsageError("it calls an async subroutine. Write `function*`, without `async`, and call it with `yield*`");
  return result;
}

/** The little that is used of Babel's nodes and paths. */
interface Node {
  readonly type: string;
  readonly name?: string;
  readonly id?: Node;
  readonly left?: Node;
  readonly callee?: Node;
  readonly property?: Node;
  readonly loc?: object;
  readonly argument?: Node;
  readonly expressions?: readonly Node[];
  readonly generator?: boolean;
  readonly arguments?: object[];
}

interface Path {
  readonly key: string | number;
  readonly node: Node;
  readonly parentPath: Path;
  readonly scope: { getBinding(name: string): { readonly referencePaths: readonly Path[] } | undefined };
  replaceWith(node: object): void;
  getFunctionParent(): Path | null;
  findParent(test: (path: Path) => boolean): Path;
  traverse(visitor: Record<string, (path: Path) => void>): void;
}

/** The methods of arrays that drop or test what their callback gives. */
const CALLS_IDLY = ["forEach", "some", "every", "filter", "find", "findIndex", "findLast", "findLastIndex"];
/** Those that keep it in their result. */
const COLLECTS = ["map", "flatMap", "from"];

/** Whether a call is a statement by itself. It may have been wrapped already. */
const isDropped = ({ parentPath: parent }: Path): boolean =>
  parent.node.callee?.name === REFUSE_IDLE ? isDropped(parent) : parent.node.type === "ExpressionStatement";

/** Whether a call is of a method that does not keep what its callback gives. */
function dropsResults(call: Path): boolean {
  const method = call.node.callee?.property?.name ?? "";
  return CALLS_IDLY.includes(method) || (COLLECTS.includes(method) && isDropped(call));
}

const keeping = new WeakMap<Node, boolean>();

/** Whether the file has a `yield*` of something that was made earlier, as one that passes generators around must. */
function runsKeptGenerators(path: Path): boolean {
  const file = path.findParent(({ node }) => node.type === "Program");
  const YieldExpression = ({ node }: Path): void => {
    if (["Identifier", "MemberExpression", "YieldExpression"].includes(node.argument?.type ?? ""))
      keeping.set(file.node, true);
  };
  if (!keeping.has(file.node)) {
    keeping.set(file.node, false);
    file.traverse({ YieldExpression });
  }
  return keeping.get(file.node) === true;
}

/** Whether a generator that a function returns could never be run. */
const returnsIdly = (fn: Path | null): boolean =>
  fn !== null && (fn.node.generator ? !runsKeptGenerators(fn) : dropsResults(fn.parentPath));

/** Whether a generator that is the value of this expression could never be run. */
function isIdle({ key, parentPath: parent, scope }: Path, throughVariable = true): boolean {
  const { type, id, left, property, expressions } = parent.node;
  if (key === "test" || key === "discriminant") return true;
  if (["ExpressionStatement", "ForStatement", "UnaryExpression", "BinaryExpression"].includes(type)) return true;
  if (["LogicalExpression", "ConditionalExpression", "TSNonNullExpression", "TSAsExpression"].includes(type))
    return isIdle(parent, throughVariable);
  if (type === "ArrowFunctionExpression") return returnsIdly(parent);
  if (type === "ReturnStatement") return returnsIdly(parent.getFunctionParent());
  if (type === "SequenceExpression") return key !== (expressions?.length ?? 0) - 1 || isIdle(parent, throughVariable);
  if (type === "MemberExpression") return key === "property" || (parent.key !== "callee" && property?.name !== "next");
  const variable = (key === "init" ? id : type === "AssignmentExpression" && key === "right" ? left : undefined)?.name;
  const uses = variable === undefined || !throughVariable ? undefined : scope.getBinding(variable)?.referencePaths;
  return uses?.every((use) => isIdle(use, false)) ?? false;
}

const CALLEE = { type: "Identifier", name: REFUSE_IDLE };

function wrapCallback(path: Path): void {
  const { arguments: given = [], loc } = path.node;
  const { type, generator } = (given[0] ?? {}) as Partial<Node>;
  const mayBeGenerator = generator || type === "Identifier" || type === "MemberExpression";
  if (!mayBeGenerator || !dropsResults(path) || path.parentPath.node.type === "YieldExpression") return;
  const isCallback = { type: "BooleanLiteral", value: true };
  given[0] = { type: "CallExpression", callee: { ...CALLEE }, arguments: [given[0], isCallback], loc };
}

function wrap(path: Path): void {
  const { node, parentPath } = path;
  wrapCallback(path);
  if (!node.loc || [node, parentPath.node].some(({ callee }) => callee?.name === REFUSE_IDLE)) return;
  if (!isIdle(path)) return;
  path.replaceWith({ type: "CallExpression", callee: { ...CALLEE }, arguments: [node], loc: node.loc });
}

export const idleCalls = { visitor: { CallExpression: wrap, OptionalCallExpression: wrap } };
