// Builds dist/cjs/, for loaders that cannot `require` an ES module, such as Jest's. Node and bundlers take
// the ES module both ways. Every other way in leads through dist/cjs/index.cjs, so that `import` and `require`
// always give one instance. In package.json, "node-addons" stands for Node itself: Jest takes "module-sync" for
// `import` even where it cannot for `require`.
import { rmSync, writeFileSync } from "node:fs";
import { isAbsolute } from "node:path";
import { build } from "rolldown";

const ENTRY = `// Node's own \`require\` gives the instance that its \`import\` does. Any other loader gets one in its own realm.
const isNode = process.features.require_module && require.extensions?.[".js"] !== undefined;
module.exports = isNode ? require("../harness/index.js") : require("./harness/index.cjs");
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
const { exports: names } = output.find(({ isEntry }) => isEntry);
writeFileSync("dist/cjs/index.cjs", ENTRY);
writeFileSync("dist/cjs/index.mjs", `import api from "./index.cjs";\nexport const { ${names.join(", ")} } = api;\n`);
