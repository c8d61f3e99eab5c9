import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin } from "vitest/config";

const ROOT = fileURLToPath(new URL(".", import.meta.url));
const BROWSER_TESTS = "harness/**/*.browser.test.ts";

/** Gives the tests the files in dist/, which Node then runs itself: as users get them, and a third faster. */
const built: Plugin = {
  name: "built",
  enforce: "pre",
  async resolveId(name, importer) {
    const source = (await this.resolve(name, importer))?.id ?? "";
    const file = join(ROOT, "dist", relative(ROOT, source)).replace(/\.tsx?$/, ".js");
    return /\.tsx?$/.test(source) && existsSync(file) ? file : undefined;
  },
};

export default defineConfig(({ mode }) => ({
  plugins: mode === "built" ? [built] : [],
  resolve: { alias: { schedfuzz: join(ROOT, "harness/index.ts") } },
  test: {
    include: [mode === "browser-tests" ? BROWSER_TESTS : "{harness,algorithms,adversaries,docs}/**/*.test.ts"],
    exclude: mode === "browser-tests" ? [] : [BROWSER_TESTS],
    server: { deps: { external: [/\/dist\//] } },
    isolate: false,
    maxWorkers: "100%",
    testTimeout: 120_000,
    coverage: {
      include: ["{harness,algorithms,adversaries}/**/*.{ts,tsx}"],
      exclude: ["harness/bench/**", "**/*.testing.ts", "**/fixtures/**"],
      reporter: ["text-summary"],
    },
  },
}));
