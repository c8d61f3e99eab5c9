// Node refuses to import a name that is not exported. Compiled to CommonJS, it would be undefined instead, and a
// loop up to it would never run.
import { existsSync } from "node:fs";
import { suggest } from "../model/basics/errors.ts";
import type { Declared, Import } from "./declared.ts";
import { shortPath } from "./site.ts";

/** What an import gave. Only the user's own files are `linked`. */
export interface Target {
  readonly exports: unknown;
  readonly linked?: Linked;
}

export interface Linked {
  readonly file: string;
  readonly declared: Declared;
  /** By what the file calls them. */
  readonly targets: Map<string, Target>;
}

const isTyped = (file: string): boolean => /ts$/i.test(file);

function isEsModule({ exports, linked }: Target): boolean {
  const bag = Object(exports);
  if (Object.getOwnPropertyDescriptor(bag, "__esModule")?.value || bag[Symbol.toStringTag] === "Module") return true;
  // One that exports types alone is not marked.
  return linked?.declared.isModule === true && typeof exports === "object" && Object.keys(bag).length === 0;
}

function provides(target: Target, { from, name, use }: Import): boolean {
  const { exports, linked } = target;
  const bag = Object(exports);
  if (Object.hasOwn(bag, name)) return true;
  // The whole of a package stands in for its default export, which serves as long as it is used as a namespace.
  if (name === "default") return !isEsModule(target) || (!linked && use !== "operand");
  if (from === "schedfuzz" || (linked && isEsModule(target))) return false;
  // CommonJS may inherit an export, or assign it later.
  return (
    name in bag ||
    bag[name] !== undefined ||
    (linked?.declared.source.match(/\bexports\.[\w$]+/g)?.includes(`exports.${name}`) ?? false)
  );
}

/** Only the user's own files are read, so any name may be a type of a package. */
function mayBeType(target: Target | undefined, name: string, seen = new Set<Linked>()): boolean {
  const linked = target?.linked;
  if (linked === undefined) return true;
  if (seen.has(linked)) return false;
  seen.add(linked);
  const { file, declared, targets } = linked;
  if (
    !isTyped(file) &&
    (existsSync(file.replace(/\.([cm]?)js$/i, ".d.$1ts")) || /@(typedef|callback)/.test(declared.source))
  )
    return true;
  return declared.names.has(name) || declared.stars.some((from) => mayBeType(targets.get(from), name, seen));
}

function complaint({ file }: Linked, { from, name, line }: Import, { exports, linked }: Target): string {
  const names = Object.keys(Object(exports)).filter((key) => key !== "__esModule");
  const head = `at ${shortPath(file)}:${line}: ${from} has no`;
  if (name === "default") return `${head} default export. Import by name, in braces. ${suggest("", names)}`;
  if (linked?.declared.names.has(name)) return `${head} value "${name}", only a type of that name`;
  const mend = names.join() === "default" ? "It has a default export: leave out the braces." : suggest(name, names);
  return `${head} export "${name}". ${mend}`;
}

/** The fault of the file that passes on `name` without having got it, if one does. */
function hollow(linked: Linked | undefined, name: string, seen: Set<string>): string | undefined {
  if (linked === undefined) return undefined;
  const { imports, names, stars } = linked.declared;
  const passed = imports.find(({ as }) => as === name);
  if (passed) return faultOf(linked, { ...passed, use: "value" }, seen);
  if (names.has(name)) return undefined;
  const sources = stars.map((from): Import => ({ from, name, line: 0, use: "member" }));
  return sources.map((source) => faultOf(linked, source, seen)).find(Boolean);
}

function faultOf(linked: Linked, wanted: Import, seen: Set<string>): string | undefined {
  const target = linked.targets.get(wanted.from);
  const key = JSON.stringify([linked.file, wanted.from, wanted.name]);
  if (target === undefined || seen.has(key)) return undefined;
  seen.add(key);
  if (wanted.use === "passed" && isTyped(linked.file) && mayBeType(target, wanted.name)) return undefined;
  if (wanted.use === "member" || provides(target, wanted)) return hollow(target.linked, wanted.name, seen);
  return complaint(linked, wanted, target);
}

/** The first name that a file imports in vain, as a message with its line. */
export function missingImport(linked: Linked): string | undefined {
  for (const wanted of linked.declared.imports) {
    const fault = faultOf(linked, wanted, new Set());
    if (fault !== undefined) return fault;
  }
  return undefined;
}
