// .ci/package runs this under each loader: `import` and `require` must give the same package.
import assert from "node:assert";
import { createRequire } from "node:module";
import * as imported from "schedfuzz";

function check() {
  const required = createRequire(import.meta.url)("schedfuzz");
  const names = Object.keys(required).filter((name) => name !== "__esModule");
  assert.strictEqual(names.sort().join(), Object.keys(imported).sort().join());
  for (const [name, value] of Object.entries(imported)) assert.strictEqual(value, required[name], name);
}

if (globalThis.test) test("import and require give one instance", check);
else check();
