// The layout. Each folder's entry file says what the folder may import, and this test holds it to that.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

const ROOT = new URL("..", import.meta.url);
const LAYERS = ["model", "compile", "run", "oracles", "search", "corpus", "report", "library", "cli", "bench"];

const texts = new Map(
  ["harness", "algorithms", "adversaries"]
    .flatMap((top) => readdirSync(new URL(top, ROOT), { recursive: true }).map((file) => `${top}/${file}`))
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => /(?<!\.test|\.testing)\.tsx?$/.test(file) && !file.includes("/fixtures/"))
    .map((file) => [file, readFileSync(new URL(file, ROOT), "utf8")]),
);
const files = [...texts.keys()];
const folders = [...new Set(files.map(posix.dirname))];
const filesIn = (folder) => files.filter((file) => posix.dirname(file) === folder);
const isWithin = (path, folder) => `${path}/`.startsWith(`${folder}/`);

/** Type imports and lazy ones too. */
const importsOf = (file) =>
  [...texts.get(file).matchAll(/(?:from |import\(|^import )"(\.[^"]+\.tsx?)"/gm)].map(([, path]) =>
    posix.join(posix.dirname(file), path),
  );

/** The first circle in a graph, as a list of its members. */
function circleIn(nodes, next) {
  const cleared = new Set();
  function visit(node, path) {
    if (path.includes(node)) return path.slice(path.indexOf(node));
    if (cleared.has(node)) return undefined;
    for (const other of next(node)) {
      const circle = visit(other, [...path, node]);
      if (circle) return circle;
    }
    cleared.add(node);
    return undefined;
  }
  return nodes.map((node) => visit(node, [])).find(Boolean);
}

/** A paper's claims/ and parts/ go by the entry file of the paper. */
const governing = (folder) => (folder.startsWith("algorithms/") ? folder.split("/", 2).join("/") : folder);

function allowedIn(folder) {
  const entries = filesIn(folder).filter((file) => texts.get(file).includes(`// ${folder}/: `));
  expect(entries, `the entry file of ${folder}`).toHaveLength(1);
  const [, list] = /^\/\/ May import: ([^.]*)\./m.exec(texts.get(entries[0]));
  return list.replaceAll("\n//", "").split(", ");
}

function allows(name, from, to) {
  if (name === "the public API") return to === "harness";
  const named = ["algorithms", "adversaries"].includes(name) ? name : `harness/${name}`;
  // Naming a folder takes in those below it, but for the siblings of the one that imports.
  return from !== named && isWithin(from, named) && named !== "algorithms" ? to === named : isWithin(to, named);
}

test("a circle is found where there is one", () => {
  const graph = { a: ["b"], b: ["c", "d"], c: [], d: ["b"] };
  expect(circleIn(Object.keys(graph), (node) => graph[node])).toEqual(["b", "d"]);
});

test("no files import each other in a circle", () => {
  expect(circleIn(files, importsOf)).toBeUndefined();
});

test("no folders of the harness import each other in a circle", () => {
  const inner = folders.filter((folder) => folder.startsWith("harness/"));
  const next = (folder) =>
    filesIn(folder)
      .flatMap(importsOf)
      .map(posix.dirname)
      .filter((other) => other !== folder && inner.includes(other));
  expect(circleIn(inner, next)).toBeUndefined();
});

test("no folder has over 16 source files", () => {
  expect(folders.filter((folder) => filesIn(folder).length > 16)).toEqual([]);
});

test.each(folders)("%s imports only what its entry file says", (folder) => {
  const allowed = allowedIn(governing(folder));
  const strays = filesIn(folder)
    .flatMap(importsOf)
    .filter((file) => posix.dirname(file) !== folder)
    .filter((file) => !allowed.some((name) => allows(name, folder, posix.dirname(file))));
  expect([...new Set(strays)]).toEqual([]);
});

test.each(LAYERS.slice(0, -2))("%s imports neither a later layer nor a built-in algorithm", (layer) => {
  const allowed = LAYERS.slice(0, LAYERS.indexOf(layer) + 1).map((name) => `harness/${name}`);
  if (layer === "library") allowed.push("adversaries");
  const imports = files.filter((file) => isWithin(file, `harness/${layer}`)).flatMap(importsOf);
  expect(imports.filter((path) => !allowed.some((folder) => isWithin(path, folder)))).toEqual([]);
});
