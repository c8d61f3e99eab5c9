// What a file imports and exports, read from its source before Babel makes CommonJS of it.

export interface Import {
  readonly from: string;
  readonly name: string;
  readonly line: number;
  /**
   * `value`: some code uses it. `operand`: and calls it or computes with it. `member`: it is read from a namespace,
   * where a missing name is no error. `passed`: it is only exported again, so in TypeScript it may be a type.
   */
  readonly use: "value" | "operand" | "member" | "passed";
  /** The name under which it is exported again. */
  readonly as?: string;
}

export interface Declared {
  readonly source: string;
  /** But for those that are unused, or used as types alone. */
  readonly imports: Import[];
  /** Every name that the text exports, types too. */
  readonly names: Set<string>;
  /** What it has `export *` from. */
  readonly stars: string[];
  isModule: boolean;
}

/** The little that is used of Babel's nodes and paths. */
interface Node {
  readonly type: string;
  readonly name?: string;
  readonly value?: string;
  readonly declare?: boolean;
  readonly computed?: boolean;
  readonly exportKind?: string;
  readonly importKind?: string;
  readonly loc: { readonly start: { readonly line: number } };
  readonly id?: Node;
  readonly local?: Node;
  readonly source?: Node;
  readonly imported?: Node;
  readonly exported?: Node;
  readonly property?: Node;
  readonly declaration?: Node;
  readonly declarations?: readonly Node[];
  readonly specifiers?: readonly Node[];
  readonly body?: readonly Node[];
}

interface Path {
  readonly key: string | number;
  readonly node: Node;
  readonly parent: Node;
  readonly scope: { getBinding(name: string): { readonly referencePaths: readonly Path[] } | undefined };
  findParent(test: (path: Path) => boolean): Path | null;
  isTSType(): boolean;
}

const ERASED = /^TS(Interface|TypeAlias|TypeParameter|Declare|ImportEquals|ClassImplements|IndexSignature)/;
const COMPUTES = ["BinaryExpression", "UnaryExpression", "TemplateLiteral"];

const nameOf = (node: Node | undefined): string => node?.name ?? node?.value ?? "default";
const isTypeOnly = (node: Node): boolean => node.exportKind === "type" || node.importKind === "type";

function isErased(use: Path): boolean {
  const erases = (path: Path): boolean =>
    path.isTSType() || ERASED.test(path.node.type) || path.node.declare === true || isTypeOnly(path.node);
  return use.findParent(erases) !== null;
}

function usesOf(program: Path, from: string, specifier: Node): Import[] {
  const references = program.scope.getBinding(nameOf(specifier.local))?.referencePaths ?? [];
  const imported = { from, name: nameOf(specifier.imported), line: specifier.loc.start.line };
  return references.flatMap((reference): Import | [] => {
    const { key, parent } = reference;
    if (reference.node.type !== "Identifier" || isErased(reference)) return [];
    if (specifier.type === "ImportNamespaceSpecifier")
      return key === "object" && !parent.computed ? { ...imported, name: nameOf(parent.property), use: "member" } : [];
    if (parent.type.startsWith("Export")) return { ...imported, use: "passed", as: nameOf(parent.exported) };
    return { ...imported, use: key === "callee" || COMPUTES.includes(parent.type) ? "operand" : "value" };
  });
}

function note(program: Path, statement: Node, declared: Declared): void {
  const { type, source, declaration, specifiers = [] } = statement;
  if (!/^(Import|Export)/.test(type)) return;
  const from = source?.value;
  declared.isModule = true;
  if (type === "ExportAllDeclaration") declared.stars.push(from as string);
  else if (type === "ExportDefaultDeclaration") declared.names.add("default");
  else if (declaration)
    for (const { id } of declaration.declarations ?? [declaration]) declared.names.add(id?.name ?? "");
  for (const specifier of specifiers) {
    const { exported, local, loc } = specifier;
    if (exported) declared.names.add(nameOf(exported));
    if (from === undefined || isTypeOnly(statement) || isTypeOnly(specifier)) continue;
    if (!exported) for (const use of usesOf(program, from, specifier)) declared.imports.push(use);
    else if (specifier.type === "ExportSpecifier")
      declared.imports.push({ from, name: nameOf(local), line: loc.start.line, use: "passed", as: nameOf(exported) });
  }
}

/** A Babel plug-in, and the record that it fills in. */
export function collecting(source: string): { plugin: object; declared: Declared } {
  const declared: Declared = { source, imports: [], names: new Set(), stars: [], isModule: false };
  const pre = ({ path }: { path: Path }): void => {
    for (const statement of path.node.body ?? []) note(path, statement, declared);
  };
  return { plugin: { pre, visitor: {} }, declared };
}
