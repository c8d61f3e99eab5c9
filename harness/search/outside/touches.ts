// Where a function reads and writes what lives outside it, as far as its text shows.
import { types } from "node:util";
import { isModule, isObject, readExport, type Source } from "../../compile/capture/reach.ts";
import { isFunction, type Node } from "../../compile/capture/syntax.ts";

/** A variable around a function or, with a holder, a property that is reached from one by dots alone. */
export interface Place {
  readonly holder?: object;
  readonly key: string;
  readonly value: unknown;
}

export interface Touch {
  readonly source: Source;
  readonly at: number;
  /** From the variable to the last property that can be told. */
  readonly places: readonly Place[];
  /** `assign` gives the last place a new value, and `change` alters the object that it holds. */
  readonly write?: "assign" | "change";
  /** False where the value only feeds itself or the console, as in `count++` and `log.push(step)`. */
  readonly reads: boolean;
  /** Whether it is an assignment that waits on a test of the same place, as in `table ??= build()`. */
  readonly isLazy: boolean;
  /** Whether it stands in a function inside the source. */
  readonly isInner: boolean;
}

const CHANGERS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|set|delete|clear)$/;
const TESTED = /^(&&|\|\||\?\?)=$/;

const keyOf = (node: Node | undefined): string | undefined =>
  node?.type === "MemberExpression" && !node.computed ? (node.property as { name: string }).name : undefined;

export const lastOf = ({ places }: Pick<Touch, "places">): Place => places[places.length - 1];

/** An export is a variable of its own module, so it goes by its name in any file. */
export function isSamePlace(a: Place, of: Source, b: Place, and: Source): boolean {
  if (a.key !== b.key) return false;
  if (a.holder === undefined && b.holder === undefined) return of.inspected.file === and.inspected.file;
  const isShared = ({ holder }: Place): boolean => !holder || isModule(holder) || holder === of.inspected.global;
  return a.holder === b.holder || (isShared(a) && isShared(b));
}

/** The expression that assigns to `target`, deletes it or calls a method that changes its object. */
export function writeOf({ syntax }: Source, target: Node): Node | undefined {
  const parent = syntax.parentOf(target);
  if (parent?.type === "CallExpression")
    return parent.callee === target && CHANGERS.test(keyOf(target) ?? "") ? parent : undefined;
  const isAssigned =
    (parent?.type === "AssignmentExpression" && parent.left === target) ||
    parent?.type === "UpdateExpression" ||
    parent?.type === "ArrayPattern" ||
    (parent?.type === "Property" && parent.value === target && syntax.parentOf(parent)?.type === "ObjectPattern") ||
    (parent?.type === "UnaryExpression" && parent.operator === "delete");
  return isAssigned ? parent : undefined;
}

interface Mention extends Pick<Touch, "places" | "write"> {
  readonly node: Node;
  readonly writing: Node | undefined;
}

function mentionOf(source: Source, node: Node, name: string): Mention {
  const { syntax, bindings, inspected } = source;
  const value = bindings.has(name)
    ? bindings.get(name)
    : Object.getOwnPropertyDescriptor(inspected.global, name)?.value;
  const places: Place[] = [{ key: name, value }];
  let [top, isTold] = [node, true];
  for (let above = syntax.parentOf(top); above; top = above, above = syntax.parentOf(top)) {
    const isLookUp = above.type === "CallExpression" && above.callee === top && /^(get|at)$/.test(keyOf(top) ?? "");
    if (!isLookUp && !(above.type === "MemberExpression" && above.object === top)) break;
    const [key, holder] = [keyOf(above), lastOf({ places }).value];
    const next = syntax.parentOf(above);
    const isCalled = next?.type === "CallExpression" && next.callee === above;
    if (!isTold || key === undefined || !isObject(holder) || types.isProxy(holder)) isTold = false;
    else if (isModule(holder)) places.push({ holder, key, value: readExport(holder, key) });
    else {
      const property = Object.getOwnPropertyDescriptor(holder, key);
      isTold = !isCalled && !Array.isArray(holder) && (property ? "value" in property : !(key in holder));
      if (isTold) places.push({ holder, key, value: property?.value });
    }
  }
  const last = lastOf({ places }).value;
  const isOwnMethod =
    !isTold && isObject(last) && syntax.parentOf(top)?.type === "CallExpression" && isUsersOwn(last, top);
  const writing = isOwnMethod ? undefined : writeOf(source, top);
  return {
    node,
    places,
    writing,
    write: writing && (isTold && writing.type !== "CallExpression" ? "assign" : "change"),
  };
}

/** A user's own `add` or `set` may do anything, or nothing. */
function isUsersOwn(object: object, callee: Node): boolean {
  const method = types.isProxy(object) ? undefined : Reflect.get(object, keyOf(callee) ?? "");
  return typeof method === "function" && !`${method}`.includes("[native code]");
}

function isReference({ syntax }: Source, node: Node): boolean {
  const parent = syntax.parentOf(node) as { computed?: boolean; property?: Node; key?: Node; value?: Node } | undefined;
  const isLabel = !parent?.computed && (parent?.property === node || (parent?.key === node && parent.value !== node));
  return !isLabel && syntax.variableOf(node) === undefined;
}

export function touchesOf(source: Source): Touch[] {
  const { syntax } = source;
  const mentions = syntax.nodes.flatMap((node) =>
    node.type === "Identifier" && syntax.free.has(node.name) && isReference(source, node)
      ? mentionOf(source, node, node.name)
      : [],
  );
  const isIn = (node: Node, around: Node): boolean => node.start >= around.start && node.end <= around.end;
  return mentions.map(({ node, places, write, writing }) => {
    const same = mentions.filter((other) => isSamePlace(lastOf(other), source, lastOf({ places }), source));
    const onlyWrites = (part: Node | null | undefined): boolean => {
      if (!part) return true;
      if (part.type === "BlockStatement") return part.body.every((one) => onlyWrites(one as Node));
      if (part.type === "IfStatement") return onlyWrites(part.consequent as Node) && onlyWrites(part.alternate as Node);
      return part.type === "ExpressionStatement" && same.some((other) => other.writing === part.expression);
    };
    const sink = syntax.enclosing(
      node,
      (above) =>
        above.type === "YieldExpression" ||
        (/^(If|Expression)Statement$/.test(above.type) && onlyWrites(above)) ||
        (above.type === "CallExpression" && syntax.text.startsWith("console.", above.start)),
    );
    const guard = syntax.enclosing(node, (above) => above.type === "IfStatement");
    const isGuarded = guard?.type === "IfStatement" && same.some((other) => isIn(other.node, guard.test as Node));
    return {
      source,
      at: node.start,
      places,
      write,
      reads: sink === undefined || sink.type === "YieldExpression",
      isLazy: isGuarded || (writing?.type === "AssignmentExpression" && TESTED.test(writing.operator)),
      isInner: syntax.enclosing(node, isFunction) !== syntax.root,
    };
  });
}
