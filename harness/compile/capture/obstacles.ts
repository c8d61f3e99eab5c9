// What keeps a function from being compiled again, away from its place, with the same meaning.
import { isClass, isFunction, type Node, type Syntax } from "./syntax.ts";

/** Every name that instrumenting adds starts with this. */
export const PREFIX = "__sf";

function obstacleAt(node: Node, syntax: Syntax): string | undefined {
  const isInClass = (): boolean => syntax.enclosing(node, isClass) !== undefined;
  const owner = (): Node | undefined => syntax.enclosing(node, isFunction);
  const declared = node.type === "Identifier" ? syntax.variableOf(node)?.defs : undefined;
  switch (node.type) {
    case "PrivateIdentifier":
      return isInClass() ? undefined : "uses a private field";
    case "Super":
      return isInClass() ? undefined : "uses `super`";
    case "MetaProperty":
    case "ImportExpression":
    case "WithStatement":
      return "uses `import`, `new.target` or `with`";
    case "VariableDeclaration":
      return node.kind.endsWith("using") ? "has a `using` declaration" : undefined;
    case "YieldExpression":
      return syntax.enclosing(node, (above) => isFunction(above) || isClass(above)) === owner()
        ? undefined
        : "yields in the head of a class";
    case "Property":
      return node.key.type === "Identifier" && node.key.name === "__proto__" ? "sets `__proto__`" : undefined;
    case "Identifier": {
      if (node.name === "eval" || node.name.startsWith(PREFIX)) return `uses \`${node.name}\``;
      const fn = node.name === "arguments" ? owner() : undefined;
      if (fn && isFunction(fn) && (fn.generator || fn.type === "ArrowFunctionExpression")) return "uses `arguments`";
      const isParameter = declared?.some(({ type }) => type === "Parameter");
      return isParameter && declared?.length !== 1 ? `declares its parameter \`${node.name}\` again` : undefined;
    }
    default:
      return undefined;
  }
}

/** Completes the sentence "a generator that …", if the function cannot be instrumented. */
export function obstacleIn(syntax: Syntax): string | undefined {
  const { root, nodes } = syntax;
  if (!isFunction(root) || root.async) return "is async, or a class";
  if (root.type === "ArrowFunctionExpression" && syntax.usesThis(root)) return "is an arrow function that uses `this`";
  return nodes.map((node) => obstacleAt(node, syntax)).find(Boolean);
}
