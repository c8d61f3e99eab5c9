// Builds dist/cjs/, for loaders that cannot `require` an ES module, such as Jest's, and the two ways into the package.
// Conditions in "exports" cannot keep it to one instance, since Jest claims all of Node's for `import` and not for
// `require`. So whichever way is taken first in a realm leaves its instance for the other.
import { rmSync, writeFileSync } from "node:fs";
import { isAbsolute } from "node:path";
import { build } from "rolldown";

const shared = (folder) => `globalThis[Symbol.for("schedfuzz at " + ${folder})]`;

const FOR_REQUIRE = `const isNode = process.features.require_module && require.extensions?.[".js"] !== undefined;
module.exports = ${shared("__dirname")} ??= isNode ? require("./harness/index.js") : require("./cjs/harness/index.cjs");
`;

const forImport = (names) => `import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import * as own from "./harness/index.js";
export const { ${names.join(", ")} } = (${shared("dirname(fileURLToPath(import.meta.url))")} ??= own);
`;

rmSync("dist/cjs", { recursive: true, force: true });
const { output } = await build({
  input: "dist/harness/index.js",
  platform: "node",
  external: (id) => !id.startsWith(".") && !isAbsolute(id),
  output: {
    dir: "dist/cjs",
    format: "cjs",
    strict: true,
    // The harness tells its own frames from the user's by their folders.
    preserveModules: true,
    preserveModulesRoot: "dist",
    entryFileNames: "[name].cjs",
    dynamicImportInCjs: false,
  },
});
writeFileSync("dist/index.cjs", FOR_REQUIRE);
writeFileSync("dist/index.mjs", forImport(output.find(({ isEntry }) => isEntry).exports));
